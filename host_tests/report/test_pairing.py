"""Which edge on B belongs to which on A. The box pairs them as they come, and the report all at once."""

import random
from types import SimpleNamespace

import pytest

from gpsbox.timing.clock import Clock
from gpsbox.timing.meters import IntervalMeter
from gpsbox_tools.convert.source import open_source
from gpsbox_tools.report.eventlog import EventLog
from gpsbox_tools.report.intervals import pair_edges
from host_tests.report.samples import two_inputs


def report_us(edges, folder):
    (folder / "events.csv").write_text(two_inputs(edges))
    with open_source(str(folder / "events.csv")) as source:
        return [round(seconds * 1e6) for seconds in pair_edges(EventLog(source))[1]]


def box_us(edges):
    """Each interval that `measure interval` would take into its mean."""
    intervals = []
    meter = IntervalMeter(SimpleNamespace(capture=SimpleNamespace(lost=0), clock=Clock("pio", 0, 250, print)))
    meter._add = lambda ns: intervals.append(ns // 1000)
    for word in edges.split():
        if word.startswith("!"):
            meter.on_loss()
        meter.on_event(1 if "A" in word else 2, int(word.strip("!AB")), 0)
    meter.finish()
    return intervals


@pytest.mark.parametrize(
    ("edges", "expected_us"),
    [
        ("B0 A5 B7 B9 A20 A30 B33", [2, 3]),
        ("A0 B1 B999 A1000 B1998 A2000 A3000 B3000", [1, -1, -2, 0]),
        ("A0 B100 A101", [-1]),
        ("A0 B99 A100", [99]),
        ("A0 B998 B999 A1000", [998, -1]),
        ("A0 B999 !B1999 A2000", []),
        ("A0 !B5 A10 B12", [2]),
        ("A0 B1 B999 !A1000", [1]),
        ("A0 ?B5 B6 ?A10 B12", []),
    ],
)
def test_edges_are_paired(tmp_path, edges, expected_us):
    assert report_us(edges, tmp_path) == expected_us


def test_the_report_pairs_edges_as_the_box_does(tmp_path):
    chance, us, words = random.Random(1), 0, []
    for _ in range(5000):
        us += chance.choice([0, 1, 2, 99, 100, 101, 10_000])  # on both sides of "100 times nearer"
        words.append(f"{'!' * (chance.random() < 0.1)}{chance.choice('AB')}{us}")
    intervals = box_us(" ".join(words))
    assert report_us(" ".join(words), tmp_path) == intervals
    assert min(intervals) < 0 < max(intervals) and len(intervals) > 500
