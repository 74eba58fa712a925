"""`gpsbox timing`."""

import tracemalloc
from datetime import UTC, datetime
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpsbox_tools.cli import main
from gpsbox_tools.errors import UserError
from gpsbox_tools.timing.replay import replay
from gpsbox_tools.timing.trace import read_trace
from host_tests.interpreters import micropython
from host_tests.needs import ROOT
from host_tests.timing.scenario import Scenario, sentence, text_ns

HEADER = "# gpsbox trace 1 capture=pio\n"


@pytest.fixture
def timing(tmp_path, capsys):
    def run(trace, *options):
        path = tmp_path / "a.trace"
        path.write_bytes(trace.encode() if isinstance(trace, str) else trace)
        status = main(["timing", str(path), *options])
        output = capsys.readouterr()
        return status, output.out.splitlines(), output.err

    return run


def test_the_sample_against_its_truth(timing, shared):
    status, (header, *rows), _ = timing((shared / "timing/sample.trace").read_bytes())
    truth = (shared / "timing/sample.truth.csv").read_text().split()[1:]
    assert (status, header, len(rows)) == (0, "utc,bound_us,state", len(truth))
    assert rows[:3] == [",,unsynchronised"] * 3
    for row, true in zip(rows[5:], truth[5:], strict=True):
        utc, bound_us, state = row.split(",")
        assert state == "locked"
        assert abs(text_ns(utc) - text_ns(true)) < 3000 < 1000 * float(bound_us) < 60_000


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n\n# a remark\n"])
def test_any_line_ends_and_byte_order_mark(timing, line_end, encoding):
    trace = Scenario(seconds=12).text()
    plain = timing(trace)
    assert plain[1][-1].endswith("locked")
    assert timing(trace.strip().replace("\n", line_end).encode(encoding)) == plain


def test_dates_move_on_only_with_not_before(timing):
    trace = Scenario(seconds=12, start=datetime(2005, 10, 30, 12, tzinfo=UTC)).text()
    assert timing(trace)[1][-1].startswith("2005-10-30T12:00:11.")
    assert timing(trace, "--not-before", "2020-01-01")[1][-1].startswith("2025-06-15T12:00:11.")
    assert "--not-before must be a date" in timing(trace, "--not-before", "soon")[2]


def test_a_step_is_reported_apart_from_the_rows(timing):
    status, rows, remarks = timing(Scenario(wrong_by_s=lambda t: 2 * (t < 30)).text())
    assert (status, len(rows), remarks) == (0, 61, "the receiver's time stepped by -2.000 s\n")


def test_a_handlers_noted_delay_is_in_the_events_bound(timing):
    trace = Scenario("soft", 30).text()
    plain, noted = (timing(text)[1][-1] for text in (trace, trace.replace("\n", "\n# late_us=9000\n", 1)))
    assert float(noted.split(",")[1]) - float(plain.split(",")[1]) == pytest.approx(9000)


@pytest.mark.parametrize(
    ("trace", "message"),
    [
        ("", "line 1: a trace starts with"),
        ("1.000 pps\n", "line 1: a trace starts with"),
        ("# gpsbox trace 3 capture=pio\n", "line 1: this gpsbox reads versions 1 and 2"),
        (HEADER + "1.000 event2\n", "line 2: event2 needs version 2"),
        ("# gpsbox trace 2 capture=pio\n1.000 event3\n", "line 2: expected"),
        ("# gpsbox trace 1 capture=dma\n", "line 1: capture must be"),
        (HEADER + "1.000 pps\n\nsoon pps\n", "line 4: expected microseconds"),
        (HEADER + "1.000 pulse\n", "line 2: expected"),
        (HEADER + "# leap_count=4\n", "line 2: leap_count must be 0 to 3"),
        (HEADER + "#leap_second = -1\n", "line 2: leap_second must be 0 to 2"),
        (HEADER + "# leap_day=2027-01-01\n", "line 2: leap_day must be"),
        (HEADER + "nan pps\n", "line 2: expected"),
        (HEADER + "1.000 pps pps\n", "line 2: expected"),
        (HEADER + "2000000.000 pps\n1000000.000 pps\n", "line 3: its time is earlier"),
        (HEADER + "1.000 rx " + "x" * 5000, "line 2: it is longer"),
    ],
)
def test_a_malformed_trace_gets_its_line_number(timing, trace, message):
    status, _, error = timing(trace)
    assert status == 1
    assert message in error


def test_a_gap_of_years_is_quick_and_ends_the_time(timing):
    assert timing(Scenario(seconds=12).text() + f"{10**17}.000 event\n")[1][-1] == ",,unsynchronised"


def test_memory_does_not_grow_with_the_trace(tmp_path):
    def peak(seconds):
        path = tmp_path / "a.trace"
        path.write_text(Scenario(seconds=seconds).text())
        tracemalloc.start()
        try:
            assert sum(1 for _ in replay(*read_trace(path), None, print)) == seconds
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(600) < peak(60) + 10_000


fields = st.lists(st.sampled_from(["", "0", "9", "-5", "+1", "604799", "9" * 8, "9" * 30, "x"]), max_size=6)
lines = st.one_of(
    st.sampled_from([b"pps", b"event", b"rx"]),
    fields.map(lambda values: b"rx " + sentence(",".join(["PFST,PPS", *values]))),
    st.sampled_from(["235960", "000000", "120000.5"]).map(
        lambda time: b"rx " + sentence(f"GPRMC,{time},A,6016.3072,N,02458.3772,E,0.0,0.0,311279,,,A")
    ),
    st.binary(max_size=20).map(lambda noise: b"rx " + noise),
)
LOCKED = Scenario(seconds=8).text().encode()


@settings(max_examples=60)
@given(st.lists(st.tuples(st.sampled_from([0, 1, 300_000, 1_000_000, 10**8]), lines), max_size=20))
def test_any_lines_give_rows_or_a_message(tmp_path_factory, tail):
    path = tmp_path_factory.getbasetemp() / "fuzzed.trace"
    us = int(LOCKED.splitlines()[-1].split(b".")[0]) + 1
    path.write_bytes(LOCKED + b"".join(b"%d %s\n" % (us := us + gap, line) for gap, line in tail))
    try:
        rows = list(replay(*read_trace(path), None, lambda text: None))
    except UserError as error:
        assert ", line " in str(error)
    else:
        assert len(rows) == 8 + sum(line == b"event" for _, line in tail)


@pytest.mark.parametrize("kind", ["pio", "hard", "soft"])
def test_micropython_gives_the_same_rows(timing, tmp_path, kind):
    scenario = Scenario(kind, 300, start=datetime(2026, 12, 31, 23, 59, tzinfo=UTC), leap_at=60)
    scenario.false_pulses = scenario.missing_pulses = 0.05
    scenario.pulses = lambda t: [0] * (20 < t < 200)
    scenario.wrong_by_s = lambda t: -2 * (t > 150)
    scenario.gps_minus_utc = 18
    rows = timing(scenario.text())[1][1:]
    assert len({row.split(",")[2] for row in rows}) == 4
    script = Path(__file__).parent / "scripts/replay.py"
    assert micropython(script, ROOT / "tools", tmp_path / "a.trace").splitlines() == rows
