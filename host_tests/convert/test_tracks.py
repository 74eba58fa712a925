import csv
import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gpsbox_tools.convert import source
from host_tests.convert.samples import TRACK

HEADER, *ROWS = TRACK.splitlines(keepends=True)
NUMBERS = ("lat", "lon", "alt", "speed", "course", "hdop")


def resaved(separator=",", quoting=csv.QUOTE_MINIMAL, numbers=str, **changes):
    out = io.StringIO()
    rows = list(csv.DictReader(io.StringIO(TRACK)))
    writer = csv.DictWriter(out, rows[0], delimiter=separator, quoting=quoting)
    writer.writeheader()
    changes = dict.fromkeys(NUMBERS, numbers) | changes
    for row in rows:
        writer.writerow({key: cell and changes.get(key, str)(cell) for key, cell in row.items()})
    return out.getvalue()


def german(cell):
    return f"{float(cell):,.7f}".rstrip("0").rstrip(".").translate(str.maketrans(",.", ".,"))


def dated(date):
    return resaved(utc_date=lambda _: date)


def twelve_hours(time):
    return f"{int(time[:2]) - 12}{time[2:]} PM"


SAVED_AS = {
    "as it is": TRACK,
    "no last line end": TRACK.rstrip(),
    "CR": TRACK.replace("\n", "\r"),
    "UTF-8 mark": TRACK.encode("utf-8-sig"),
    "UTF-16 with tabs": resaved("\t").encode("utf-16"),
    "UTF-16 unmarked": TRACK.encode("utf-16-le"),
    "German": resaved(";", numbers=german, utc_date=lambda _: "01.02.2026"),
    "decimal commas in quotes": resaved(numbers=lambda cell: cell.replace(".", ",")),
    "thousands": resaved(numbers=lambda cell: f"{float(cell):,}"),
    "all quoted": resaved(quoting=csv.QUOTE_ALL),
    "exponents": resaved(numbers=lambda cell: f"{float(cell):.10E}"),
    "typeset minus": resaved(numbers=lambda cell: cell.replace("-", "\u2212")),
    "title and empty rows": "sep=,\nMy trip,,\n\n" + TRACK.replace("\n", "\n,,,\n"),
    "header retyped": TRACK.replace("utc_date,utc_time,lat", "UTC Date, UTC Time, Lat"),
    "empty cells trimmed": re.sub(",+\n", "\n", TRACK),
    "mended by the box": TRACK.replace("gnss,,\n", "gnss,,      \n   \n"),
    "twelve hours": resaved(utc_time=twelve_hours),
    "share of a day": resaved(
        utc_time=lambda t: (int(t[:2]) * 3600 + int(t[3:5]) * 60 + float(t[6:])) / 86400
    ),
} | {
    date: dated(date)
    for date in (
        "2026/2/1",
        "1-Feb-26",
        "Sunday, February 1, 2026",
        "20260201",
        "46054",
        "2026-02-01 00:00:00",
    )
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_however_it_was_saved_the_track_is_the_same(convert, form):
    result = convert(SAVED_AS[form])
    assert (result.status, result.out, result.remarks) == (0, TRACK, "")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_chunks_may_end_anywhere(convert, monkeypatch, end):
    for size in range(len(HEADER) - 1, len(HEADER) + 3):
        monkeypatch.setattr(source, "CHUNK", size)
        result = convert((TRACK + "junk\n").replace("\n", end))
        assert result.out == TRACK and "line 6" in result.err


@pytest.mark.parametrize("padding", [b"", b"\0" * 300, b"\xff" * 300], ids=["cut", "zeros", "erased"])
def test_a_row_torn_anywhere_is_left_out(convert, padding):
    whole = HEADER + ROWS[0]
    last = ROWS[1].encode()
    for length in range(1, len(last) - 1, 3 if padding else 1):
        result = convert(whole.encode() + last[:length] + padding)
        assert (result.status, result.out) == (0, whole), length
        assert "line 3: it is the last, and torn" in result.err


def test_a_last_row_that_lacks_only_its_line_end_is_whole(convert):
    whole = HEADER + ROWS[0] + ROWS[1]
    result = convert(whole[:-1])
    assert (result.out, result.remarks) == (whole, "")


def test_a_log_that_is_joined_to_a_torn_one_keeps_its_rows(convert):
    for length in range(1, len(ROWS[1]), 4):
        result = convert(HEADER + ROWS[0] + ROWS[1][:length] + HEADER + ROWS[0])
        assert len(result.column("lat")) == 2 + (length == len(ROWS[1]) - 1), length
    assert len(convert(HEADER + ROWS[0][:-1] + HEADER + ROWS[0]).column("lat")) == 2


def test_a_torn_last_cell_is_not_taken_for_a_shorter_number(convert):
    result = convert("utc_date,utc_time,lat,lon\n,,48.1062183,-1.6436950\n,,48.1062183,-1.64")
    assert result.column("lon") == ["-1.6436950"]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (ROWS[0][:42] + "\n", "cut short"),
        (ROWS[0][:42] + ROWS[0], "more cells"),
        (ROWS[0].replace("48.1062183", "481.062.183"), "lat '481.062.183' is not a number"),
        (ROWS[0].replace("48.1062183", "91"), "lat '91' is out of range"),
        (ROWS[0].replace("48.1062183", ""), "no position"),
        (ROWS[0].replace("42.2", "#VALUE!"), "alt '#VALUE!' is not a number"),
        (ROWS[0].replace("02-01", "02-30"), "is not a date"),
        (ROWS[0].replace(":58.", ":60."), "is not a time"),
        ('"' + "x" * 300_000 + "\n", "cut short"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_damaged_row_is_named_and_the_rest_are_read(convert, row, reason):
    result = convert(HEADER + row + "".join(ROWS))
    assert (result.status, result.out) == (0, TRACK)
    assert "left out 1 row (line 2: " in result.err and reason in result.err


def test_an_ambiguous_date_is_named_with_the_option_that_settles_it(convert):
    result = convert(dated("01/02/2026"))
    assert (result.status, result.out) == (1, "")
    assert "line 2" in result.err
    assert "--date-order dmy (2026-02-01) or --date-order mdy (2026-01-02)" in result.err
    assert convert(dated("01/02/2026"), "--date-order", "dmy").out == TRACK
    assert convert(dated("2/1/26"), "--date-order", "mdy").out == TRACK


@pytest.mark.parametrize(
    ("dates", "meant"),
    [
        (["12/02/2026", "13/02/2026"], ["2026-02-12", "2026-02-13"]),
        (["1/31/2026", "2/1/2026"], ["2026-01-31", "2026-02-01"]),
        (["05/05/2026"], ["2026-05-05"]),
    ],
)
def test_the_other_dates_of_a_file_settle_the_order(convert, dates, meant):
    assert convert(HEADER + "".join(date + ROWS[0][10:] for date in dates)).column("utc_date") == meant


def test_times_that_excel_cut_need_their_first_hour(convert):
    cut = resaved(utc_time=lambda time: time[3:-2])
    assert convert(cut).status == 1
    assert "line 2: the time 59:58.7" in convert(cut).err and "--start-hour" in convert(cut).err
    assert convert(cut, "--start-hour", "14").out == TRACK


def test_times_without_seconds_are_remarked_on(convert):
    assert "seconds were not saved" in convert(resaved(utc_time=lambda time: time[:5])).err


def test_a_code_page_has_to_be_named(convert):
    assert "line 3" in convert(TRACK.encode("cp1252")).err
    assert convert(TRACK.encode("cp1252"), "--encoding", "cp1252").out == TRACK


def test_joined_logs_keep_their_segments_apart(convert):
    assert convert(TRACK + "\ufeff" + TRACK).column("segment") == list("11223344")


def test_a_leap_second_and_a_rolled_over_date(convert):
    result = convert(HEADER + "1997-05-17,23:59:60.500" + ROWS[0][23:], "--not-before", "2010-01-01")
    assert result.out.splitlines()[1].startswith("2016-12-31,23:59:60.500,")


CELLS = (
    st.text(max_size=6) | st.text("0123456789.,:-/e ²٣", max_size=12) | st.sampled_from(["1e99", '"', "nan"])
)


@settings(max_examples=150)
@given(
    st.dictionaries(st.integers(0, 15), CELLS, max_size=3), st.sampled_from(["csv", "gpx", "kml", "geojson"])
)
def test_any_cells_give_a_track_or_a_message(convert, changes, form):
    row = ",".join(changes.get(index, cell) for index, cell in enumerate(ROWS[0].split(",")))
    result = convert(HEADER + row + "\n" + ROWS[3], to=form)
    assert "179.9999999" in result.out if result.status == 0 else result.err
    if form == "csv" and result.status == 0:
        again = convert(result.out)
        assert again[:2] == (0, result.out)
        assert all("no date" in remark for remark in again.remarks.splitlines())
