import bz2
import csv
import gzip
import random
import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpsbox_tools.convert import source
from host_tests.convert.samples import CAPTURE, epoch, gpsbox, sentence

LINES = CAPTURE.splitlines()
NOISE = random.Random(1).randbytes(40)


def each(form):
    return "".join(form.format(line) for line in LINES)


SAVED_AS = {
    "LF": each("{}\n"),
    "CR": each("{}\r"),
    "CR CR LF": each("{}\r\r\n"),
    "no line ends": each("{}"),
    "no last line end": CAPTURE.rstrip(),
    "gzip": gzip.compress(CAPTURE.encode("utf-16")),
    "UTF-8 mark": CAPTURE.encode("utf-8-sig"),
    "UTF-16": CAPTURE.encode("utf-16"),
    "UTF-16 big": ("\ufeff" + CAPTURE).encode("utf-16-be"),
    "UTF-16 unmarked": CAPTURE.encode("utf-16-le"),
    "UTF-16 big unmarked": CAPTURE.encode("utf-16-be"),
    "UTF-16 cut": CAPTURE.encode("utf-16")[:-1],
    "UTF-32": CAPTURE.encode("utf-32"),
    "noise like a mark": b"\xff\xfe\0" + CAPTURE.encode(),
    "banner": "=~=~= PuTTY log 2025.06.15 =~=~=\r\npi@pi:~ $ cat /dev/serial0\r\n" + CAPTURE,
    "time before": each("[2025-06-15 12:00:00.123] {}\n"),
    "time after": each("NMEA,{},1749988800123\n"),
    "quoted": each('{{"line": "{}"}}\n'),
    "coloured": each("\x1b[32m{}\x1b[0m\n"),
    "binary between": b"".join(b"\xb5\x62" + NOISE + line.encode() for line in LINES),
    "a megabyte without a line end": "$" + "x" * 2**20 + CAPTURE,
}


def test_a_clean_capture_gives_its_values_and_no_remarks(convert):
    result = convert(CAPTURE)
    assert (result.status, result.remarks, len(result.rows)) == (0, "", 20)
    assert result.out.splitlines()[7].startswith(
        "2025-06-15,12:00:06.000,48.1166767,-11.5166667,42.2,0.514,90.0,"
    )


@pytest.mark.parametrize("form", SAVED_AS)
def test_however_it_was_saved_the_track_is_the_same(convert, form):
    assert convert(SAVED_AS[form])[:2] == convert(CAPTURE)[:2]


@pytest.mark.parametrize("form", ["time after", "UTF-16", "no line ends"])
@pytest.mark.parametrize("size", [37, 41])
def test_chunks_may_end_anywhere(convert, monkeypatch, form, size):
    clean = convert(CAPTURE)
    monkeypatch.setattr(source, "CHUNK", size)
    assert convert(SAVED_AS[form]).out == clean.out


def test_every_real_capture_gives_the_expected_fixes(shared):
    def by_time(rows):
        found = {}
        for row in filter(lambda row: row["utc_time"], rows):
            hours, minutes, seconds = map(float, row["utc_time"].split(":"))
            found.setdefault(round(hours * 3600 + minutes * 60 + seconds, 3), []).append(row)
        return found

    def agrees(got, want):
        limits = {"lat": 1.5e-7, "lon": 1.5e-7, "alt": 0.011}
        return want["utc_date"] in ("", got["utc_date"]) and all(
            got[key] and abs(float(got[key]) - float(want[key])) <= limit
            for key, limit in limits.items()
            if want[key]
        )

    captures = sorted((shared / "captures").glob("*.nmea"))
    assert captures
    for capture in captures:
        expected = by_time(csv.DictReader(capture.with_suffix(".expected.csv").read_text().splitlines()))
        got = by_time(gpsbox("convert", capture, "--to", "csv").rows)
        assert got.keys() <= expected.keys(), capture.name
        for time, (*_, want) in expected.items():
            rows = got.get(time, [])
            assert want["verdict"] != "fix" or any(agrees(row, want) for row in rows), (capture.name, want)
            assert all(one != other for one, other in pairwise(rows)), (capture.name, want)


def test_a_lost_fix_a_silence_and_a_step_back_each_start_a_segment(convert):
    seconds = [(0, "A"), (1, "A"), (2, "N"), (3, "A"), (4, "A"), (60, "A"), (61, "A"), (10, "A")]
    result = convert("".join(epoch(*each) for each in seconds))
    assert result.column("segment") == list("1122334")
    assert "left out 1 epoch without a fix" in result.err


def test_estimated_positions_stay_out_unless_asked_for(convert):
    capture = epoch(0) + epoch(1, "E") + epoch(2)
    assert len(convert(capture).rows) == 2
    assert "--keep-estimated" in convert(capture).err
    assert convert(capture, "--keep-estimated").column("source") == ["gnss", "estimated", "gnss"]


def test_a_receiver_without_checksums_needs_the_flag(convert):
    bare = re.sub(r"\*..", "", CAPTURE)
    assert convert(bare).status == 1 and "--no-checksums" in convert(bare).err
    assert convert(bare, "--no-checksums") == convert(CAPTURE)


def test_dates_stay_as_sent_unless_a_not_before_date_is_given(convert):
    old = epoch(0, date="301005")
    assert convert(old).column("utc_date") == ["2005-10-30"]
    assert convert(old, "--not-before", "2020-01-01").column("utc_date") == ["2025-06-15"]


def test_what_was_dropped_is_summed_up(convert):
    bad = LINES[0].replace("42.2", "42.3") + "\n" + sentence("GPGLL,9100.0,N,01131.0,E") * 2 + "junk$GPGGA,12"
    assert convert(bad + CAPTURE).remarks.splitlines() == [
        "gpsbox convert: dropped 1 line with a wrong checksum (GGA), 2 lines with an impossible value (GLL), "
        "1 line cut short (GGA)",
        "gpsbox convert: skipped 4 bytes between sentences",
    ]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "is empty"),
        (epoch(0, "N") + epoch(1, "N"), "never reported a measured position; left out 2 epochs"),
        (sentence("GPGSV,1,1,00"), "no GGA, RMC, GLL or GNS in its 1 good sentence\n"),
        (CAPTURE.replace("4807", "4808"), "40 lines with a wrong checksum"),
        ("Dear diary", "is not an NMEA capture, a track CSV or GPX"),
        (random.Random(2).randbytes(5000), "baud rate"),
        (bz2.compress(CAPTURE.encode()), "compressed"),
        (b"PK\x03\x04", "workbook"),
        (b"\xb5\x62\x01\x07\x5c\0", "u-blox"),
        ('<?xml version="1.0"?>\n<gpx version="1.1">', "is GPX, but has no points"),
        ('<?xml version="1.0"?>\n<kml>', "only writes"),
        (b"\0\0\0\x20ftypisom", "video"),
        (bytes(5000), "is blank"),
        ("# Fix,Provider,LatitudeDegrees\nFix,GPS,1.0\n", "GnssLogger file without NMEA"),
        ("echo $PATH, $SHELL,", "is not an NMEA capture"),
        ("utc,bound_us,state,lost\n", "event log"),
        ("Latitude;Longitude\n1;2\n", "without the header"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_file_without_fixes_is_refused_with_the_reason(convert, data, reason):
    result = convert(data, to="gpx")
    assert (result.status, result.out) == (1, "")
    assert reason in result.err


@pytest.mark.parametrize(
    ("statement", "frame"),
    [
        ("GPDTM,999,,0.08,N,0.07,E,-47.7,W84", "999"),
        ("PGRMM,Ord Srvy GB", "OrdSrvyGB"),
        ("PFST,DATUM,300", "iTrax 300"),
        ("PMTK530,2", "MediaTek 2"),
        ("PNMRX603,4,0,12,1,2,3,4,5", "Nemerix 12"),
        ("GNDTM,W84,,0.0,N,0.0,E,0.0,W84", ""),
        ("PGRMM,WGS 84", ""),
        ("PGRMM,NAD83", ""),
        ("PFST,DATUM,-1", ""),
    ],
)
def test_another_datum_is_named_in_csv_and_refused_elsewhere(convert, statement, frame):
    capture = sentence(statement) + epoch(0) + epoch(1)
    assert convert(capture).column("frame") == [frame] * 2
    for form in ("gpx", "kml", "geojson"):
        result = convert(capture, to=form)
        assert (result.status, "datum" in result.err and not result.out) == (
            (1, True) if frame else (0, False)
        )


def test_fixes_beside_a_change_of_datum_do_not_pass_for_wgs84(convert):
    local, wgs84 = sentence("GPDTM,999,,0.08,N,0.07,E,-47.7,W84"), sentence("GPDTM,W84,,0,N,0,E,0,W84")
    capture = epoch(0) + epoch(1) + local + epoch(2) + wgs84 + epoch(3) + wgs84 + epoch(4)
    assert convert(capture).column("frame") == ["999", "999", "999", "", ""]
    result = convert(capture, to="gpx")
    assert result.out.count("<trkpt") == 2 and "left out 3 positions" in result.err


@settings(max_examples=80)
@given(st.lists(st.binary(max_size=20) | st.sampled_from([line.encode() for line in LINES] + [b"\0", b"*"])))
def test_any_bytes_give_fixes_that_were_sent_or_a_message(convert, parts):
    result = convert(b"".join(parts))
    assert result.status == 0 or (result.err and not result.out)
    assert set(result.column("lat")) <= {f"{48 + (7 + second / 1e4) / 60:.7f}" for second in range(20)}
