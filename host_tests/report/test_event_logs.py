"""An event log gives the same events however it was saved."""

import gzip
from datetime import UTC, datetime

import numpy as np
import pytest

from gpsbox_tools.convert.source import open_source
from gpsbox_tools.errors import UserError
from gpsbox_tools.report.eventlog import EventLog, is_event_log
from host_tests.convert.samples import gpsbox

LOG = """utc,bound_us,state,lost,channel
,,unsynchronised,0,A
2025-06-15T23:59:59.249999646Z,1250.5,holdover,0,A
2025-06-16T00:00:00.000000001Z,2.1,locked,3,B
"""
MIDNIGHT = int(datetime(2025, 6, 16, tzinfo=UTC).timestamp()) * 10**9


@pytest.fixture
def read(tmp_path):
    def log_of(content, date_order=None):
        (tmp_path / "log").write_bytes(content.encode() if isinstance(content, str) else content)
        with open_source(str(tmp_path / "log")) as source:
            assert is_event_log(source.head)
            return EventLog(source, date_order)

    return log_of


def dated(first, second, zone="Z"):
    return LOG.replace("2025-06-15T23:59", first).replace("2025-06-16T00:00", second).replace("Z", zone)


def by_cell(change, separator=","):
    return "".join(separator.join(change(line.split(","))) + "\n" for line in LOG.splitlines())


FORMS = {
    "the box's own": LOG,
    "columns reversed": by_cell(reversed),
    "another column": by_cell(lambda cells: ["remark", *cells]),
    "quoted": by_cell(lambda cells: [f'"{cell}"' for cell in cells], ", "),
    "tabs": LOG.replace(",", "\t"),
    "decimal commas": LOG.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
    "capitals": LOG.upper(),
    "small letters": LOG.lower(),
    "spaces in the header": LOG.replace("bound_us", "Bound us"),
    "a title and empty rows": "Shutter test,,\n\n" + LOG.replace("\n", "\r\n,,,,\r\n"),
    "no last line end": LOG.strip(),
    "byte-order mark": LOG.encode("utf-8-sig"),
    "UTF-16": LOG.encode("utf-16"),
    "gzip": gzip.compress(LOG.encode(), mtime=0),
    "+00:00": LOG.replace("Z", "+00:00"),
    "east": dated("2025-06-16 05:29", "2025-06-16 05:30", "+0530"),
    "west": dated("2025-06-15T15:59", "2025-06-15T16:00", " -08"),
    "day first": dated("15.06.2025 23:59", "16.06.2025 0:00", " UTC"),
    "month first": dated("6/15/2025 23:59", "6/16/2025 0:00", ""),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_events(read, form):
    log = read(FORMS[form])
    assert list(log.ns - MIDNIGHT) == [-750_000_354, 1]
    assert list(log.bound) == pytest.approx([1250.5e-6, 2.1e-6])
    assert (list(log.state), list(log.channel)) == ([3, 2], [0, 1])
    assert (log.untimed, log.lost, log.remarks()) == (1, 3, [])


@pytest.mark.parametrize("line", ["7.25 chB", "7,25;CHB;", '"7.250000000000"\t"chb"'])
def test_timelabs_form_is_read_however_it_is_spelt(read, line):
    log = read(f"# a remark\n{line}\n")
    assert (list(log.ns), list(log.channel), log.remarks()) == ([7_250_000_000], [1], [])


@pytest.mark.parametrize(
    "times",
    [
        ["2016-12-31T23:59:59.5Z", "2016-12-31T23:59:60.5Z", "2017-01-01T00:00:00.5Z"],
        ["2017-01-01T00:59:59.5+01:00", "2017-01-01T00:59:60.5+01:00", "2017-01-01T01:00:00.5+01:00"],
    ],
)
def test_a_leap_second_is_one_beat(read, times):
    log = read("utc,bound_us,state\n" + "".join(f"{time},1.0,locked\n" for time in times))
    assert list(np.diff(log.ns)) == [10**9] * 2


def test_an_ambiguous_date_needs_its_order(read):
    text = dated("06/07/2025 23:58", "06/07/2025 23:59")
    with pytest.raises(UserError, match="line 3: the date 06/07/2025 is ambiguous"):
        read(text)
    assert read(text, "mdy").ns[0] // 10**9 == datetime(2025, 6, 7, 23, 58, 59, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    ("row", "remark"),
    [
        ("2025-06-31T00:00:01Z,2.1,locked,0,A", "line 5: utc '2025-06-31T00:00:01Z' is not a date"),
        ("00:01.3,2.1,locked,0,A", "is not a date and a time"),
        ("9999-06-16T00:00:01Z,2.1,locked,0,A", "is out of range"),
        ("2025-06-16T00:00:01Z,-2.1,locked,0,A", "bound_us '-2.1' is out of range"),
        ("2025-06-16T00:00:01Z,,locked,0,A", "is missing"),
        ("2025-06-16T00:00:01Z,2.1,lost,0,A", "is not a state"),
        ("2025-06-16T00:00:01Z,2.1,locked,0,C", "is neither A nor B"),
        ("2025-06-16T00:00:01Z,2.1,locked,0", "cut short"),
    ],
)
def test_a_bad_row_is_left_out_with_its_reason(read, row, remark):
    log = read(f"{LOG}{row}\n")
    assert len(log.ns) == 2 and remark in log.remarks()[0]


@pytest.mark.parametrize("time", ["2025-06-15 12:00:00.000", "6/15/2025 12:00", "45823.5"])
def test_times_that_a_spreadsheet_rounded_are_drawn_with_a_warning(read, time):
    log = read(f"utc,bound_us,state\n{time},2.1,locked\n")
    assert list(log.ns) == [MIDNIGHT - 12 * 3600 * 10**9] and "lost decimals" in log.remarks()[0]


@pytest.mark.parametrize("header", ["utc,state", "UTC;bound_us", "state,bound_us"])
def test_a_missing_column_is_explained(read, header):
    with pytest.raises(UserError, match="lacks a column"):
        read(header + "\n")


def test_rows_out_of_order_are_remarked_on(read):
    header, *rows = LOG.splitlines(keepends=True)
    assert read(header + "".join(reversed(rows))).remarks() == ["the time goes back in 1 place"]


def test_a_gzipped_trace_is_replayed(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(b"# gpsbox trace 1 capture=pio\n5.0 event\n"))
    assert gpsbox("timing", tmp_path / "a.gz").out == "utc,bound_us,state\n,,unsynchronised\n"
