"""What the web server's routes give."""

import csv
import shutil
from pathlib import Path

import pytest

from gpsbox.jobs import Job
from gpsbox.network import reports
from gpsbox.rows import HEADER
from host_tests.needs import ROOT
from host_tests.network.routes import report, steps, text
from host_tests.rig import Rig

NO_TRACK = {"name": None, "segments": []}


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path)
    rig.run_until(lambda: rig.box.logger.backlog.saved > 3)
    return rig


def row(lat, lon, segment=1, name=""):
    return (
        f"2026-12-21,12:00:00.000,{lat},{lon},42.2,0.00,266.5,3d,10,1.1,{segment},,,gnss,{name},\n".encode()
    )


def outline_of(rig, rows):
    Path(rig.box.logger.path).write_bytes(HEADER + b"".join(rows))
    return report(rig, reports.track)["segments"]


def put(card, *names):
    for name in names:
        (card / name).parent.mkdir(parents=True, exist_ok=True)
        (card / name).write_text(name)


def test_the_page_comes_whole(rig):
    assert text(rig, reports.page) == (ROOT / "firmware/gpsbox/tables/page.html").read_text()


def test_status_and_sky_are_the_shells(rig):
    status, sky = report(rig, reports.status), report(rig, reports.sky)
    assert sky["satellites"] and sky == rig.report("sky")
    shells = rig.report("status")
    assert status["ok"] == shells["ok"] and status["log"]["path"] == shells["log"]["path"]
    assert {name: set(entry) for name, entry in status.items() if name != "ok"} == {
        name: set(entry) for name, entry in shells.items() if name != "ok"
    }


def test_the_sky_waits_for_the_rest_of_an_epochs_sentences(tmp_path):
    def used():
        return sum(satellite[-1] for satellite in rig.box.decoder.sky.satellites())

    rig = Rig(tmp_path, "ublox10")
    rig.run(20.5)
    every = used()
    rig.run_until(lambda: used() < every)
    job, pieces = Job(reports.sky(rig.box)), []
    while not job.done:
        pieces.append(job.step() or "")
        rig.step()
    assert "".join(pieces).count('"used": true') == every


def test_a_short_track_has_every_row(rig):
    track = report(rig, reports.track)
    with open(rig.card / track["name"]) as file:
        assert track["segments"] == [[[float(row["lat"]), float(row["lon"])] for row in csv.DictReader(file)]]


def test_a_long_track_is_sampled_from_end_to_end_with_its_breaks(rig):
    rows = [row(f"{-n / 1000:.7f}", "-179.9999999", 1 + n // 20000) for n in range(50000)]
    segments = outline_of(rig, rows)
    latitudes = [lat for segment in segments for lat, _ in segment]
    assert 80 <= len(latitudes) <= 161 and len(steps(rig, reports.track)) < 340
    assert latitudes == sorted(latitudes, reverse=True) and (latitudes[0], latitudes[-1]) == (0, -49.999)
    assert [{int(-lat // 20) for lat, _ in segment} for segment in segments] == [{0}, {1}, {2}]


def test_the_outline_stays_still_while_the_log_grows(rig):
    rows = [row(f"{n / 1000:.7f}", "1.0") for n in range(3000)]
    (before,), (after,) = outline_of(rig, rows[:2900]), outline_of(rig, rows)
    assert after[: len(before) - 1] == before[:-1]


def test_spoilt_rows_are_left_out_of_the_outline(rig):
    spoilt = [
        row("", ""),
        row("nan", "1.0"),
        row("91.0", "1.0"),
        row('1.0"]', "1.0"),
        b"\xff\0" * 500 + b"\n",
    ]
    rows = [row("01.5", "-0.5", name='"Gate, north"'), *spoilt, row("2.5", "3.5"), row("9.0", "9.0")[:40]]
    assert outline_of(rig, rows) == [[[1.5, -0.5], [2.5, 3.5]]]
    assert outline_of(rig, []) == []
    Path(rig.box.logger.path).unlink()
    assert report(rig, reports.track) == NO_TRACK


def test_every_kind_of_download_is_listed_and_nothing_else(rig):
    names = ["logs/raw/000000/000001.nmea", "logs/receiver/000000/000001.csv", 'events/000000/000001_"é.csv']
    put(rig.card, *names, "traces/000000/000001.txt", "gpsbox.ini", "logs/000000/._000001.csv")
    listed = report(rig, reports.files)
    on_card = list(rig.card.rglob("0*.*"))
    assert len(on_card) == 6 and listed["folders"] == []
    assert {file["name"]: file["size"] for file in listed["files"]} == {
        path.relative_to(rig.card).as_posix(): path.stat().st_size for path in on_card
    }


def test_of_thousands_of_logs_the_newest_are_listed_and_the_rest_by_folder(rig):
    names = [f"logs/{n - n % 100:06}/{n:06}_undated_track.csv" for n in range(100, 2003)]
    put(rig.card, *names)
    listed = report(rig, reports.files)
    assert [file["name"] for file in listed["files"]] == names[-12:]
    assert listed["folders"] == [f"logs/{n:06}" for n in range(0, 2001, 100)]
    assert len(steps(rig, reports.files)) < 70
    assert sorted(file["name"] for file in report(rig, reports.files, "logs/000100")["files"]) == names[:100]


@pytest.mark.parametrize("folder", ["logs", "logs/000500", "logs/..", "../flash", "logs/raw/../000000"])
def test_only_a_folder_of_downloads_can_be_listed(rig, folder):
    put(rig.flash, "000001.txt")
    assert report(rig, reports.files, folder) == {"files": [], "folders": []}


def test_all_work_with_no_clock_no_logger_and_no_card(tmp_path):
    rig = Rig(tmp_path, settings={"timing": "off", "logger": "off"})
    shutil.rmtree(rig.card)
    rig.run(5)
    status = report(rig, reports.status)
    assert (status["time"]["summary"], status["log"]["summary"]) == ("off", "switched off")
    assert status["card"]["problem"] and report(rig, reports.sky)["satellites"]
    assert report(rig, reports.track) == NO_TRACK
    assert report(rig, reports.files) == {"files": [], "folders": []}
