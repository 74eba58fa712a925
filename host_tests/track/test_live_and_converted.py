"""Dates, losses and segments: the box, given a capture live, and `convert` write the same right rows."""

import re
from datetime import datetime, timedelta

import pytest

from gpsbox_tools.sim.replay import Replay
from host_tests.convert.samples import gpsbox, sentence
from host_tests.rig import Rig
from host_tests.track import logs

NOON = datetime(2025, 6, 15, 12)
BEFORE_MIDNIGHT = datetime(2025, 12, 31, 23, 59, 57)


def place(second):
    return f"4807.{int(second * 10) % 10000:04d},N,01131.0000,E"


def gga(second, start=NOON):
    time = f"{start + timedelta(seconds=second):%H%M%S.%f}"[:9]
    return sentence(f"GPGGA,{time},{place(second)},1,08,1.1,42.2,M,18.6,M,,")


def rmc(second, start=NOON, status="A"):
    when = start + timedelta(seconds=second)
    return sentence(f"GPRMC,{f'{when:%H%M%S.%f}'[:9]},{status},{place(second)},1.0,90.0,{when:%d%m%y},,")


def damaged(second):
    return rmc(second).replace("90.0", "90.1")


def rmcs(*seconds):
    return "".join(map(rmc, seconds))


def play(folder, data, **settings):
    """A box that has been sent all of `data`."""
    receiver = Replay(data)
    rig = Rig(folder, receiver, {"timing": "off", "baud": 9600, "baud_search": "off"} | settings)
    rig.run_until(lambda: receiver.finished, 300)
    rig.run(1)
    return rig


def both(folder, text):
    """The rows, once they are seen to be the same."""
    data = text.encode() if isinstance(text, str) else text
    rig = play(folder, data)
    rig.command("log stop")
    (folder / "capture").write_bytes(data)
    rows = gpsbox("convert", folder / "capture", "--to", "csv").rows
    assert logs.rows(logs.tree(rig.card)) == rows, folder.name
    assert rig.report("log info")["lost"] == sum(int(row["lost"] or 0) for row in rows)
    return rows


def cells(rows, column):
    return "".join(row[column] or "." for row in rows)


SENSOR = "$GSENSOR,0,0,976\r\n"
PACES = {  # a capture, and its `lost` and `segment` cells
    "every third damaged": (
        "".join(rmc(s) if s % 3 < 2 else damaged(s) for s in range(8)),
        "..1.1.",
        "111111",
    ),
    "from the second on": ("".join(damaged(s) if s % 3 == 1 else rmc(s) for s in range(7)), ".1.1.", "11111"),
    "every other": (rmcs(0, 1) + "".join(damaged(s) + rmc(s + 1) for s in (2, 4, 6, 8)), "..1111", "111111"),
    "gone without a trace": (rmcs(0, 1, 2, 4, 5, 8, 9), "...1.2.", "1111111"),
    "two gaps in a row": (rmcs(0, 1, 2, 4, 6, 7), "...11.", "111111"),
    "a gap at the end": (rmcs(0, 1, 2, 4), "...1", "1111"),
    "at 5 Hz": (rmcs(0, 0.2, 0.4, 1.0, 1.2), "...2.", "11111"),
    "a burst of damage": (rmcs(0, 1) + "".join(map(damaged, range(2, 10))) + rmcs(10, 11), "..8.", "1122"),
    "a slower rate": (rmcs(0, 1, 2, 4, 6, 8, 10, 14, 16), ".......1.", "111111111"),
    "a slower rate, in step with the minute": (rmcs(0, 1, 2, 5, 10, 15, 20), ".......", "1111111"),
    "a much slower rate": (rmcs(0, 1, 2, 32, 62, 92), "......", "111222"),
    "a faster rate": (rmcs(0, 1, 2, 2.2, 2.4, 2.6), "......", "111111"),
    "a new rate among private lines": (SENSOR.join(map(rmc, (0, 1, 2, 4, 6, 8, 10))), ".......", "1111111"),
    "4 Hz in tenths": (rmcs(0, 0.2, 0.5, 0.7, 1, 1.2, 1.5), ".......", "1111111"),
    "one odd step": (rmcs(0, 1, 2, 2.05, 3.05), ".....", "11111"),
    "a slow receiver": (rmcs(0, 60, 120, 300, 360), "...2.", "11111"),
    "a silence": (rmcs(0, 1, 2) + "$GPRMC,12\r\n" + rmcs(60, 61), ".....", "11122"),
    "a lost fix": (rmcs(0, 1, 2) + rmc(3, status="V") + rmcs(6, 7), ".....", "11122"),
    "a command": (rmcs(0, 1, 2) + sentence("PMTK001,161,3") + rmcs(6, 7), ".....", "11111"),
    "steps back": (rmcs(900, 902, 904, 903, 0, 1), "......", "111233"),
    "a step back at once": (rmcs(10, 9, 8), "...", "123"),
    "a step back by a day": (rmcs(0, 1, 2 - 86400, 3 - 86400), "....", "1122"),
}


@pytest.mark.parametrize("case", PACES)
def test_losses_and_segments(tmp_path, case):
    capture, lost, segments = PACES[case]
    rows = both(tmp_path, capture)
    assert (cells(rows, "lost"), cells(rows, "segment")) == (lost, segments)


@pytest.mark.parametrize("late", [1, 5, 9])
def test_a_date_carries_backwards_over_midnight(tmp_path, late):
    capture = "".join(rmc(s, BEFORE_MIDNIGHT) * (s >= late) + gga(s, BEFORE_MIDNIGHT) for s in range(12))
    assert [row["utc_date"] for row in both(tmp_path, capture)] == ["2025-12-31"] * 3 + ["2026-01-01"] * 9
    assert min(logs.tree(tmp_path / "card")) == "logs/000000/000001_2025-12-31_235957_track.csv"


@pytest.mark.parametrize("epochs", [6, 9])
def test_a_first_rmc_that_ends_its_epoch_is_used(tmp_path, epochs):
    rows = both(tmp_path, "".join(gga(s) + rmc(s) * (s >= 5) for s in range(epochs)))
    assert [row["utc_date"] for row in rows] == ["2025-06-15"] * epochs
    assert [row["speed"] for row in rows[4:6]] == ["", "0.514"]


def test_a_date_does_not_carry_over_a_jump_in_time(tmp_path):
    rows = both(tmp_path, gga(7200) + gga(7201) + gga(0) + rmc(1) + gga(1))
    assert [row["utc_date"] for row in rows] == ["", "", "2025-06-15", "2025-06-15"]


def test_180_degrees_east_is_west_in_gpx(tmp_path):
    lons = ("17959.9999,E", "18000.0000,E", "18000.0000,W", "01800.0000,E")
    both(tmp_path, "".join(sentence(f"GPRMC,12000{s},A,1700.0,S,{lons[s]},1,9,150625,,") for s in range(4)))
    files = logs.tree(tmp_path / "card")
    for gpx in (files[max(files)], gpsbox("convert", tmp_path / "capture", "--to", "gpx").out):
        assert re.findall('lon="(.*?)"', gpx) == ["179.9999983", "-180.0000000", "-180.0000000", "18.0000000"]


def test_every_field_capture(shared, tmp_path):
    captures = [path for path in (shared / "field").glob("*.nmea") if path.stem != "gnsslogger-suffix"]
    rows = {path.stem: both(tmp_path / path.stem, path.read_bytes()) for path in sorted(captures)}
    assert cells(rows["one-in-three-damaged"], "lost") == ".." + "1." * 9
    assert cells(rows["step-back-same-segment"], "segment") == "111123333"
    assert cells(rows["boat-two-talkers"], "segment") == "1" * 30
    assert cells(rows["phone-dtm-p90"], "frame") == "." * 10
    for name in ("starts-mid-epoch", "date-comes-late", "zda-gll-no-time"):
        assert [row["utc_date"] for row in rows[name]] == ["2025-06-15"] * 10, name
