"""Dates over a whole capture, datums that are overruled, and what is said of the lines that gave no point."""

import re
import subprocess
import sys

import pytest

from gpsbox_tools.convert import source
from host_tests.convert.samples import CAPTURE, TRACK, epoch, sentence

LINES = CAPTURE.splitlines(keepends=True)
PHONE = sentence("GNDTM,P90,,0000.000020,S,00000.000002,E,0.900,W84")
FAR = sentence("GPDTM,999,,0.08,N,0.07,E,-47.7,W84")


def with_rmcs(change):
    return "".join(change(line) if "RMC" in line else line for line in LINES)


def test_a_date_carries_back_over_days_on_standard_input():
    hours = [
        sentence(f"GPGGA,{hour % 24:02d}0000,48{hour:02d}.0,N,01131.0,E,1,08,1,4,M,,M,,")
        for hour in range(60)
    ]
    command = [sys.executable, "-m", "gpsbox_tools", "convert", "-", "--to", "csv"]
    done = subprocess.run(
        command, input="".join(hours) + epoch(0), capture_output=True, text=True, check=True
    )
    dates = [line[:10] for line in done.stdout.splitlines()[1:]]
    assert dates == ["2025-06-13"] * 24 + ["2025-06-14"] * 24 + ["2025-06-15"] * 13
    assert "no date" not in done.stderr


def test_a_loss_is_in_its_row_wherever_a_chunk_ends(convert, monkeypatch):
    monkeypatch.setattr(source, "CHUNK", 41)
    result = convert("".join(map(epoch, (0, 1, 2, 4, 7, 8))))
    assert result.column("lost") == ["", "", "", "1", "2", ""]
    assert "3 fixes missing" in result.err


@pytest.mark.parametrize(
    ("capture", "advised"),
    [
        (with_rmcs(lambda line: line + "$GSENSOR,0,0,976\r\n"), False),
        (with_rmcs(lambda line: line + "$GPGSV,1,1,00\r\n"), False),
        (with_rmcs(lambda line: line[:-5] + "\r\n"), False),
        (re.sub(r"\*..", "", epoch(0, "N") + epoch(1, "N")), False),
        (re.sub(r"\*..", "", CAPTURE) + sentence("GPGSV,1,1,00") * 900, True),
        (CAPTURE + re.sub(r"\*..", "", "".join(map(epoch, range(20, 30)))), True),
    ],
    ids=["private", "satellites", "the same fixes", "no fixes", "all fixes", "some fixes"],
)
def test_no_checksums_is_advised_only_where_it_adds_fixes(convert, capture, advised):
    assert ("--no-checksums" in convert(capture).err) == advised
    assert (len(convert(capture, "--no-checksums").rows) > len(convert(capture).rows)) == advised


@pytest.mark.parametrize(
    ("change", "remark"),
    [
        (lambda line: line.replace("90.0", "90.1"), "include 20 RMCs with a wrong checksum"),
        (lambda line: line[:-5] + "\r\n", "include 20 RMCs without a checksum"),
        (lambda line: "$GPZDA,120000,15,06,2025,,*00\r\n", "include 20 ZDAs with a wrong checksum"),
        (lambda line: "$GPGSV,1,1,00*00\r\n", "the receiver gave no date for 20 fixes"),
    ],
)
def test_a_missing_date_is_put_down_to_its_cause(convert, change, remark):
    err = convert(with_rmcs(change)).err
    assert remark in err and err.count("no date") == 1


def test_ais_is_no_noise(convert):
    ais = sentence("AIVDM,1,1,,B,15M67FC000G?ufbE`FepT@3n00Sa,0").replace("$", "!")
    result = convert(with_rmcs(lambda line: line + ais))
    assert (result.out, result.remarks) == (
        convert(CAPTURE).out,
        "gpsbox convert: passed over 20 other sentences (AIS)\n",
    )


def test_zero_positions_are_counted_once(convert):
    zero = sentence("GPRMC,120001.00,A,0000.0000,N,00000.0000,E,1.0,90.0,150625,,,A")
    assert (
        convert(epoch(0) + zero + epoch(2)).remarks == "gpsbox convert: left out 1 position of exactly 0, 0\n"
    )


def test_echoes_are_counted(convert):
    echoes = [sentence(f"IIRMC,1200{s:02d}.00,A,4807.{s:04d},N,01131.0000,W,1.0,90.0,,,,A") for s in range(9)]
    result = convert(epoch(0) + epoch(1) + "".join(epoch(s + 2) + echoes[s] for s in range(9)))
    assert result.column("segment") == ["1"] * 11
    assert "left out 9 sentences that echoed an earlier fix" in result.err


def test_a_datum_within_two_metres_is_wgs84(convert):
    assert convert(PHONE + CAPTURE, to="gpx") == convert(CAPTURE, to="gpx")


@pytest.mark.parametrize("name", ["WGS84", "wgs 84", "WGS-84"])
def test_the_option_overrules_a_datum(convert, name):
    assert "--datum WGS84" in convert(FAR + CAPTURE, to="gpx").err
    assert convert(epoch(0) + FAR + CAPTURE, "--datum", name, to="gpx").out.count("<trkpt") == 20
    assert convert(TRACK.replace(",,gnss", ",Tokyo,gnss"), "--datum", name) == convert(TRACK)


def test_the_option_names_a_datum_that_the_file_does_not(convert):
    for data in (CAPTURE, TRACK):
        assert set(convert(data, "--datum", "ED50").column("frame")) == {"ED50"}
        assert convert(data, "--datum", "ED50", to="gpx").status == 1
