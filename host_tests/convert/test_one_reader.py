"""What `convert`, `report` and `demo --capture` share: several files, gzip, --date, and the refusals."""

import csv
import gzip
import io
import random
import subprocess
import sys
from pathlib import Path

import pytest

from gpsbox_tools.convert import quick, source
from gpsbox_tools.convert.point import Notes, Options
from gpsbox_tools.convert.source import open_sources
from gpsbox_tools.desktop.playback import recording
from host_tests.convert.samples import CAPTURE, TRACK, epoch, gpsbox, sentence
from host_tests.convert.test_gpx import GPX, POINTS, document, point

LINES = CAPTURE.splitlines()
PHONE = "".join(f"Raw,1749988800000{',1.5' * 99}\nNMEA,{line},1749988800000\n" for line in LINES)


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*contents):
        names = list("abcdef"[: len(contents)])
        for name, data in zip(names, contents, strict=True):
            Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
        return names

    return write


def undated(*times):
    return "".join(sentence(f"GPGGA,{time},4807.0,N,01131.0,E,1,08,1,4,M,,M,,") for time in times)


def played(names, needs_fix=True, **options):
    with open_sources(names, None) as sources:
        return recording(sources, Options(**options), Notes("demo"), needs_fix)


def test_files_of_every_kind_make_one_track(files):
    names = files(gzip.compress(CAPTURE.encode()), TRACK, epoch(0, "N"), "", GPX[:-9])
    result = gpsbox("convert", *names, "--to", "csv")
    assert result.column("segment") == list("1" * 20 + "2233444")
    assert [line.removeprefix("gpsbox convert: ")[:16] for line in result.remarks.splitlines()] == [
        "c has no fixes: ",
        "d is empty",
        "e: the GPX is cu",
    ]
    assert result.err.endswith(
        "wrote 27 points in 4 segments and 3 waypoints, from 2025-06-15 12:00:00 to 2026-02-01 15:00:31 UTC\n"
    )
    assert "27 points" in gpsbox("report", *names, "-o", "out.svg").out


def test_the_summary_of_one_point_and_of_none_with_a_date(convert):
    assert convert(epoch(0)).err == "gpsbox convert: wrote 1 point in 1 segment, at 2025-06-15 12:00:00 UTC\n"
    assert convert(undated("120000", "120001")).err.endswith("from 12:00:00 to 12:00:01 UTC\n")
    assert convert(undated("120000", "120001"), to="gpx").err.endswith("1 segment, without times\n")


@pytest.mark.parametrize(
    "contents",
    [
        [""],
        ["Dear diary"],
        [epoch(0, "N")],
        [CAPTURE, b"PK\3\4"],
        ["", document("")],
        [TRACK.encode("cp1252")],
    ],
    ids=["empty", "text", "no fix", "one of two", "both of two", "code page"],
)
def test_all_three_give_the_same_refusal(files, contents):
    names = files(*contents)
    refusal = gpsbox("convert", *names, "-o", "out.csv")
    assert refusal.status == 1 and refusal.err
    for command, *words in (["report", *names], ["demo", "--capture", *names]):
        assert gpsbox(command, *words) == (1, "", refusal.err.replace("gpsbox convert", f"gpsbox {command}"))
    assert sorted(path.name for path in Path().iterdir()) == names


def test_no_input_is_overwritten(files):
    names = files(CAPTURE, TRACK)
    Path("b.png").hardlink_to("b")
    assert "b is an input" in gpsbox("convert", *names, "--to", "gpx", "-o", "b").err
    assert "b.png is an input" in gpsbox("report", *names, "-o", "b.png").err
    with Path("b").open("ab") as out:
        command = [sys.executable, "-m", "gpsbox_tools", "convert", *names, "--to", "csv"]
        assert b"is an input" in subprocess.run(command, stdout=out, stderr=subprocess.PIPE).stderr
    assert Path("b").read_text("utf-8") == TRACK


def test_a_gzip_file_that_is_cut_short_gives_what_it_has(convert):
    result = convert(gzip.compress(CAPTURE.encode())[:-60])
    assert 10 < len(result.rows) < 20 and "gzip data is cut short" in result.err


def test_the_date_runs_on_over_midnight_a_night_and_files(files):
    names = files(undated("235959", "000000", "122145", "120000", "180000"), undated("080000"))
    assert "give the first day with --date" in gpsbox("convert", *names, "--to", "csv").err
    result = gpsbox("convert", *names, "--to", "csv", "--date", "2025-12-31")
    assert result.column("utc_date") == ["2025-12-31", *["2026-01-01"] * 4, "2026-01-02"]
    assert "date" not in result.err


def test_the_date_is_advised_and_used_only_where_it_helps(convert):
    assert "--date" not in convert(undated("")).err
    result = convert(CAPTURE, "--date", "2020-01-01")
    assert result.out == convert(CAPTURE).out and "--date was not used" in result.err


def test_dropped_sentences_are_named_by_kind(convert):
    extra = "$GPGSV,1,1,00*00\r\n" * 2 + "$PMTK001,0,3*00\r\n$GSENSOR,0,0,976\r\n$GP\r\n$5\r\n"
    kinds = (
        "3 lines with a wrong checksum (2 GSV, 1 PMTK001), 2 lines without a checksum (1 GSENSOR, 1 unknown)"
    )
    assert kinds in convert(CAPTURE + extra).err


@pytest.mark.parametrize(
    "filler", [random.Random(3).randbytes(1 << 16), b"\0", b"It is $5, or $HOME, now!\n"], ids=len
)
def test_garbage_is_not_decoded_and_a_capture_after_it_is_whole(convert, monkeypatch, filler):
    sizes, read = [], quick.QuickDecoder.read
    monkeypatch.setattr(
        quick.QuickDecoder, "read", lambda self, data: read(self, sizes.append(len(data)) or data)
    )
    garbage = (filler * (20 * source.CHUNK // len(filler) + 1))[: 20 * source.CHUNK - 3]
    assert convert(garbage).status == 1 and sum(sizes) < len(garbage) / 50
    assert convert(garbage + CAPTURE.encode()).out == convert(CAPTURE).out


def test_the_demo_plays_a_capture_as_it_is_but_not_the_bulk_round_it(files):
    assert (
        played(files(gzip.compress(("junk" + CAPTURE).encode("utf-16")))).strip()
        == b"junk" + CAPTURE.strip().encode()
    )
    assert played(files(PHONE)).strip() == CAPTURE.strip().encode()
    assert played(files(epoch(0, "N")), needs_fix=False).startswith(b"$GPGGA")


def test_the_demo_gives_a_capture_its_date_and_a_route_its_times(files, convert):
    assert convert(played(files(undated("120000")), date=(2025, 1, 2))).column("utc_date") == ["2025-01-02"]
    route = '<gpx><rte><rtept lat="1" lon="2"/><rtept lat="1" lon="2"/></rte></gpx>'
    assert len(set(convert(played(files(route))).column("utc_time"))) == 2


def test_the_demo_logs_the_points_of_a_track(files):
    names = files(TRACK, GPX)
    command = [sys.executable, "-m", "gpsbox_tools", "demo", "--card", "card", "--capture", "-", names[1]]
    subprocess.run(command, input=TRACK.encode(), capture_output=True, check=True, timeout=100)
    (log,) = Path("card").glob("logs/*/*.csv")
    got, sent = csv.DictReader(io.StringIO(log.read_text())), gpsbox("convert", *names, "--to", "csv").rows
    columns = ("utc_date", "utc_time", "lat", "lon", "alt", "speed", "course", "sats", "hdop", "segment")
    assert [[row[name] for name in columns] for row in got] == [
        [row[name] for name in columns] for row in sent
    ]


def test_the_demo_misses_nothing_of_a_sparse_capture(files):
    names = files("".join(epoch(60 * minute) for minute in range(6)))
    command = [sys.executable, "-m", "gpsbox_tools", "demo", "--card", "card", "--capture", *names]
    subprocess.run(command, input=b"", capture_output=True, check=True, timeout=100)
    (log,) = Path("card").glob("logs/*/*.csv")
    assert len(log.read_text().splitlines()) == 1 + 6


def test_a_report_names_the_waypoints_that_are_near_the_track(files):
    near, far = point(2, "<name>Bench</name>", "wpt"), point(30, "<name>Hut</name>", "wpt")
    result = gpsbox("report", *files(document(POINTS, near + far)), "-o", "out.svg")
    assert "left out 1 waypoint far from the track" in result.err
    assert "Bench" in Path("out.svg").read_text("utf-8")


def test_a_report_of_waypoints_alone_has_no_distance(files):
    places = point(0, "<name>Bench</name>", "wpt") + point(30, "<name>Hut</name>", "wpt")
    assert (
        gpsbox("report", *files(document("", places)), "-o", "o.svg").out == "o.svg: 2 waypoints, no track\n"
    )
    assert "Hut" in Path("o.svg").read_text("utf-8")


def test_an_output_without_its_option_gets_a_hint(files):
    (name,) = files(CAPTURE)
    assert "to write out.kml, put -o before it" in gpsbox("convert", name, "out.kml").err
    Path("second.gpx").write_text(GPX, "utf-8")
    assert "as in -o track.gpx" in gpsbox("convert", name, "second.gpx").err  # no advice to overwrite it


def test_a_power_on_date_is_no_case_for_the_date_option(convert):
    remarks = convert(epoch(0, date="070180") + epoch(1), "--date", "2025-06-15").remarks
    assert "no usable time or date for 1 fix" in remarks and "without a time cannot take a date" in remarks


def test_a_name_that_the_locale_cannot_decode_keeps_its_utf8(files):
    name = b"Z\xc3\xbcrich\xff.nmea".decode("ascii", "surrogateescape")
    Path(name).write_text(CAPTURE)
    assert "<name>Zürich?</name>" in gpsbox("convert", name, "--to", "gpx").out


def demo(*words):
    command = [sys.executable, "-m", "gpsbox_tools", "demo", "--card", "card", "--capture", *words]
    return subprocess.run(command, input="", capture_output=True, text=True, check=True, timeout=100)


def logged():
    logs = sorted(Path("card").glob("logs/*/*.csv"), key=lambda log: log.name)
    return [row for log in logs for row in csv.DictReader(io.StringIO(log.read_text()))]


def test_the_demo_takes_no_file_for_an_echo_of_the_one_before(files):
    other = "".join(sentence(line[1:-3].replace("GP", "GN")) for line in LINES[:20])
    assert "cannot play" not in demo(*files(CAPTURE, other, CAPTURE)).stderr
    assert [(row["segment"], row["lost"]) for row in logged()] == [
        (segment, "") for segment in "1" * 20 + "2" * 10 + "3" * 20
    ]


def test_the_demo_counts_what_it_cannot_play(files):
    assert "cannot play 1 of 21 points" in demo(*files(CAPTURE + epoch(20, "E")), "--keep-estimated").stderr
    assert len(logged()) == 20


def test_the_demo_keeps_a_year_that_rmc_cannot_hold(files):
    dates = ["1970-01-01", "1980-01-06", "2085-03-04"]
    points = "".join(
        f'<trkpt lat="1.00{second}" lon="2"><time>{date}T12:00:0{second}Z</time></trkpt>'
        for date in dates
        for second in range(2)
    )
    assert "log 2 points without a time" in demo(*files(document(points))).stderr
    assert [row["utc_date"] for row in logged()] == [dates[0]] * 2 + [""] * 2 + [dates[2]] * 2


@pytest.mark.parametrize(
    ("capture", "answer"),
    [
        (CAPTURE + epoch(20).replace("4807", "4907") * 3 + epoch(21), "Needs attention: damage"),
        ("".join(sentence(f"GPZDA,1200{n:02},15,06,2025,,") for n in range(9)), "no sentence has a position"),
        (undated("115957", "115958", "115959") + epoch(0), "All is well"),
    ],
    ids=["damage", "no position", "date at last"],
)
def test_a_closing_status_judges_the_whole_capture(files, capture, answer):
    assert answer in demo(*files(capture), "-c", "status").stdout


def test_other_commands_do_not_wait_for_the_end_of_the_capture(files):
    demo(*files(CAPTURE), "-c", "log stop", "-c", "status")
    assert len(logged()) < 10
