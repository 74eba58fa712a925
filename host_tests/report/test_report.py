import io
import os
import random
import subprocess
import sys

import numpy as np
import pytest
from geographiclib.geodesic import Geodesic
from hypothesis import given, settings
from hypothesis import strategies as st

from gpsbox_tools import amounts
from gpsbox_tools.convert.point import Notes, Options
from gpsbox_tools.convert.source import open_source
from gpsbox_tools.errors import UserError
from gpsbox_tools.report import draw
from gpsbox_tools.report.eventlog import EventLog
from gpsbox_tools.report.events import find_beat
from host_tests.convert.samples import CAPTURE, TRACK, epoch, gpsbox
from host_tests.report.samples import EVENTS, event, two_inputs

HEADER = "utc_date,utc_time,lat,lon,alt,speed,segment,name\n"
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("report") / "input"


@pytest.fixture(scope="module")
def page_of(path):
    def page(text):
        path.write_text(text, "utf-8")
        with open_source(str(path)) as source:
            return draw(source, Options(), Notes("report"))

    return page


def curve(page, panel, index=0):
    return page.panels[panel].lines[index].get_xydata().T


@pytest.mark.parametrize("start", [(46, 7), (-17, 179.99), (89.99, 0)], ids=["Alps", "date line", "pole"])
def test_a_track_shows_its_route_distance_height_speed_and_gap(page_of, start):
    rows = HEADER
    for second in [*range(40), *range(50, 60)]:
        at = Geodesic.WGS84.Direct(*start, 60, 100 * second)
        place = f"{at['lat2']:.7f},{at['lon2']:.7f}"
        rows += f"2026-06-01,12:00:{second:02d},{place},{second},100,{1 + second // 50},\n"
    page = page_of(rows)
    assert page.summary == "2026-06-01, 5.9 km in 59 s, up to 360 km/h, 50 points, 1 gap (11 s)"
    assert curve(page, "route", 1).ravel() == pytest.approx([5.9 * 0.866, 5.9 * 0.5], rel=0.005)
    assert curve(page, "height")[1, 39:42] == pytest.approx([39, np.nan, 50], nan_ok=True)
    assert curve(page, "distance")[1, -1] == pytest.approx(5.9, rel=0.002)


@pytest.mark.parametrize(
    ("text", "summary"),
    [
        (HEADER + ",,1,2,,,1,$\\x$ 東京\n", "0 m, 1 point, no gaps"),
        (HEADER + ",23:59:59,1,2,,,1,\n,00:00:01,1,2,,,1,\n", "0 m in 2 s, 2 points, no gaps"),
        (HEADER + ",23:59:59,1,2,,,1,\n2026-01-01,00:00:01,1,2,,0,2,\n", "2025-12-31, 0 m in 2 s"),
        (epoch(30) + epoch(31) + epoch(0), "3 points, 1 gap"),
        (TRACK, "16 fixes lost"),
        (EVENTS + event(5), "1 event, median"),
        ("# gpsbox trace 1 capture=soft\n5.0 pps\n", "1 pulse, 0 used"),
    ],
    ids=["one point", "no dates", "late date", "backwards", "losses", "one event", "one pulse"],
)
def test_thin_files_are_drawn(path, tmp_path, text, summary):
    path.write_text(text, "utf-8")
    result = gpsbox("report", path, "-o", tmp_path / "out.png")
    assert summary in result.out
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def walk(metres_north, speed, name=""):
    """A row a second, for each distance from the start."""
    return HEADER + "".join(
        f"2026-06-01,12:{at // 60:02d}:{at % 60:02d},{46 + metres / 111_151:.7f},7,,{speed},1,{name}\n"
        for at, metres in enumerate(metres_north)
    )


@pytest.mark.parametrize(
    ("metres_north", "speed", "fact"),
    [
        (range(11), "", "10 m in 10 s"),
        ([0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0], 1, "10 m in 10 s"),
        ([0, 25, 50.1, 75], "", "75 m in 3 s"),
        ([0, 4, -3, 5, -4] * 20 + [0], 0.1, "0 m in 1 min 40 s"),
        ([0, 5, 1_000_000], 5, "5 m in 2 s"),
    ],
    ids=["short walk", "there and back", "a stride and a half", "standing", "jump"],
)
def test_the_distance_counts_a_short_walk_but_not_wander(page_of, metres_north, speed, fact):
    assert f", {fact}," in page_of(walk(metres_north, speed)).summary


def test_amounts_are_rounded_for_a_person():
    lengths = [0, 0.44, 9.96, 999.6, 8474, 42_195, 1_234_567]
    assert ", ".join(map(amounts.length, lengths)) == "0 m, 0.4 m, 10 m, 1 km, 8.47 km, 42.2 km, 1,235 km"
    durations = ", ".join(map(amounts.duration, [0, 0.25, 2.54, 59.6, 567, 3599, 5430.5, 200_000]))
    assert durations == "0 s, 250 ms, 2.5 s, 1 min, 9 min 27 s, 1 h, 1 h 31 min, 2 d 8 h"
    assert amounts.time_text(999.7e-9) == "1,000 ns"


def test_crowded_names_cover_neither_the_route_nor_each_other(page_of):
    page = page_of(walk(range(0, 400, 2), 2, "a $^$ bench"))
    page.figure.draw_without_rendering()
    *names, remark = page.panels["route"].texts
    route = page.panels["route"].transData.transform(curve(page, "route", 2).T)  # every point is a waypoint
    boxes = [name.get_window_extent() for name in names]
    assert len(names) > 10 and remark.get_text() == f"Names are shown for {len(names)} of 200 waypoints"
    assert all(box.count_overlaps(boxes) == 1 and not box.count_contains(route) for box in boxes)


def test_an_ascii_locale_takes_any_name(tmp_path):
    (tmp_path / "événements $^$.csv").write_text(EVENTS + event(5))
    ascii_only = os.environ | {"LC_ALL": "POSIX", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "gpsbox_tools", "report", "événements $^$.csv", "-o", "é.svg"]
    result = subprocess.run(command, cwd=tmp_path, env=ascii_only, capture_output=True, check=True)
    assert result.stdout.decode() == "é.svg: 2026-06-01, 1 event, median bound 1.5 us\n"
    assert "événements $^$.csv" in (tmp_path / "é.svg").read_text("utf-8")


def test_a_trace_shows_the_oscillator_and_a_holdover(page_of):
    noise = random.Random(1)
    lines = ["# gpsbox trace 1 capture=pio"]
    for second in range(400):
        us = 5e6 + second * (1e6 + 25)
        lines += [] if 300 <= second < 340 else [f"{us + noise.gauss(0, 0.1):.3f} pps"]
        lines += [f"{us + 2e5 + 7e4 * n:.3f} rx {line}" for n, line in enumerate(epoch(second).split())]
    page = page_of("\n".join(lines))
    assert "360 pulses" in page.summary and "oscillator +25.00 ppm" in page.summary
    assert (
        "holdover: the crystal keeps time without PPS" in page.panels["error"].get_legend_handles_labels()[1]
    )
    assert 0.1 < np.std(curve(page, "error", 2)[1]) < 0.2
    taus, deviations = curve(page, "allan")
    assert deviations * taus == pytest.approx(3**0.5 * 1e-7, rel=0.2)  # white phase noise of 100 ns


def test_the_sample_trace_is_drawn(shared, tmp_path):
    result = gpsbox("report", shared / "timing/sample.trace", "-o", tmp_path / "out.svg")
    assert "200 pulses" in result.out and "<svg" in (tmp_path / "out.svg").read_text("utf-8")


@pytest.mark.parametrize("plain", [False, True], ids=["CSV", "TimeLab"])
def test_steady_events_show_their_error_frequency_and_deviation(page_of, plain):
    noise = random.Random(2)
    times = [
        5000 + beat * (10**8 + 300) + round(noise.gauss(0, 100)) for beat in range(600) if beat % 100 != 7
    ]
    times = sorted([*times, 1_040_000_000])  # a stray edge
    rows = [f"{43200 + ns // 10**9}.{ns % 10**9:09d} chA\n" for ns in times] if plain else map(event, times)
    page = page_of(EVENTS * (not plain) + "".join(rows))
    assert "10 Hz -3.000 ppm" in page.summary and "not on the beat" in page.summary
    assert curve(page, "error")[1, [0, -1]] == pytest.approx([5, 5 + 599 * 0.3], abs=0.4)
    assert curve(page, "frequency", 1)[1] == pytest.approx(-3, abs=0.5)
    taus, deviations = curve(page, "allan")
    assert taus[0] == 0.1 and deviations * taus == pytest.approx(3**0.5 * 1e-7, rel=0.2)


def test_random_events_get_no_allan_deviation(page_of):
    noise = random.Random(3)
    rows = "".join(map(event, sorted(noise.randrange(10**11) for _ in range(200))))
    page = page_of(EVENTS + ",,unsynchronised,3\n" + rows + "2026-06-01T12:0")
    assert page.summary.endswith("median bound 1.5 µs, 1 without a time, 3 lost")
    assert "no steady beat" in page.panels["allan"].get_title("left")


@pytest.mark.parametrize("form", ["CSV", "replay", "TimeLab"])
def test_two_inputs_show_their_interval_histogram_and_deviation(page_of, form):
    noise = random.Random(4)
    delays = [round(noise.gauss(0, 100)) for _ in range(400)]
    edges = [(0, "B"), (1, "A")]
    for beat, delay in enumerate(delays, 1):
        edges += sorted([(beat * 10**8, "A"), (beat * 10**8 + delay, "B")])
    text = two_inputs(" ".join(f"{channel}{ns / 1000}" for ns, channel in edges))
    if form == "replay":
        text = text.replace(",lost,", ",").replace(",0,", ",")
    elif form == "TimeLab":
        text = "".join(f"{ns / 1e9:.9f} ch{channel}\n" for ns, channel in edges)
    page = page_of(text)
    assert "400 pairs" in page.summary and "2 unpaired" in page.summary
    assert curve(page, "interval")[1] == pytest.approx(delays)
    assert sum(bar.get_height() for bar in page.panels["spread"].patches) == 400
    taus, deviations = curve(page, "allan")
    assert taus[0] == 0.1 and deviations * taus == pytest.approx(3**0.5 * 1e-7, rel=0.2)


@pytest.mark.parametrize(
    ("edges", "fact"),
    [("B0 B5", "median bound"), ("B0 A5", "0 pairs"), ("A0 B5", "1 pair, A to B 5.000 µs")],
)
def test_thin_logs_of_two_inputs_are_drawn(page_of, edges, fact):
    assert fact in page_of(two_inputs(edges)).summary


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (epoch(0, "N"), "has no fixes"),
        (EVENTS + ",,unsynchronised,0\n", "no time for its 1 event"),
        ("# gpsbox trace 1 capture=pio\n5 event\n", "has no pulses"),
        ("# gpsbox trace 1 capture=pio\nfive\n", "line 2"),
    ],
)
def test_nothing_to_draw_is_explained(page_of, text, reason):
    with pytest.raises(UserError, match=reason):
        page_of(text)


def test_the_picture_is_named_after_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trip.nmea").write_text(CAPTURE)
    assert gpsbox("report", "trip.nmea").out.startswith("trip-report.png: 2025-06-15")
    assert (tmp_path / "trip-report.png").exists()
    assert ".png, .svg" in gpsbox("report", "trip.nmea", "-o", "trip.doc").err


def test_without_matplotlib_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = gpsbox("report", "any")
    assert result.status == 1 and "pip install matplotlib" in result.err


@settings(max_examples=100)
@given(
    st.lists(
        st.integers(0, 40).map(lambda n: event(n * 5e8)) | st.text("0126-:T.Z, chAlocked\n", max_size=40)
    )
)
def test_any_event_log_is_read_or_counted(path, lines):
    path.write_text(EVENTS + "".join(lines))
    with open_source(str(path)) as source:
        log = EventLog(source)
    beat = find_beat(log.ns, np.arange(len(log.ns)))
    assert len(log.ns) + log.untimed + log.left_out.count <= len(io.StringIO("".join(lines)).readlines())
    assert beat is None or (beat.period > 0 and np.isfinite(beat.error).all())
