import csv
import io
from decimal import Decimal
from xml.etree import ElementTree

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from gpsbox import labels, rows
from gpsbox_tools.convert.formats import write_gpx
from gpsbox_tools.convert.point import Point
from host_tests.track.logs import GPX
from host_tests.track.test_distance import fix_at

VALUES = st.none() | st.integers(-999_999_999, 999_999_999)


def row(fix, **more):
    buf = bytearray(rows.MAX_ROW)
    return buf[: rows.write_row(buf, fix, **more)].decode()


def cells(fix, **more):
    return next(csv.DictReader([rows.HEADER.decode(), row(fix, **more)]))


def gpx_of(point, title=""):
    out = io.BytesIO()
    write_gpx(iter([point]), out, title)
    return out.getvalue()


def test_the_documented_row():
    values = {"alt_mm": 42200, "speed_mm_s": 0, "course_e2": 26650, "sats": 10, "hdop_e2": 110}
    fix = fix_at(481062183, -16436950, day=13798, time_ms=52668770, dimensions=3, source="gnss", **values)
    assert row(fix) == "2007-10-12,14:37:48.770,48.1062183,-1.6436950,42.2,0.00,266.5,3d,10,1.1,1,,,gnss,,\n"


@pytest.mark.parametrize(
    ("source", "dimensions", "kind"),
    [("rtk", 3, "dgps"), ("float", 2, "dgps"), ("pps", 3, "pps"), ("gnss", 2, "2d"), ("gnss", 1, "")],
)
def test_the_kind_of_fix(source, dimensions, kind):
    assert cells(fix_at(0, 0, source=source, dimensions=dimensions))["fix"] == kind


@given(st.integers(-9 * 10**8, 9 * 10**8), st.integers(-18 * 10**8, 18 * 10**8), VALUES, VALUES)
@example(-1, -(10**7), -1, 5)
def test_numbers_are_exact(lat, lon, alt, hdop):
    got = cells(fix_at(lat, lon, alt_mm=alt, hdop_e2=hdop))
    for name, value, places in (("lat", lat, 7), ("lon", lon, 7), ("alt", alt, 3), ("hdop", hdop, 2)):
        assert (Decimal(got[name]).scaleb(places) if got[name] else None) == value


@given(st.text().map(lambda text: text.encode()) | st.binary(), st.text())
@example(b"=cmd|' /C calc'!A0", "=1+1")
@example(b'\t@a;=b,"c"\n]]></name>', "<")
@example(b'"' * 99, "x" * 99)
def test_a_name_stays_text_in_the_longest_row(name, datum):
    most = dict.fromkeys(["alt_mm", "speed_mm_s", "course_e2", "hdop_e2"], -999_999_999)
    fix = fix_at(-(9 * 10**8), -(18 * 10**8), day=0, time_ms=0, sats=999, source="simulated", **most)
    got = cells(fix, name=name, datum=datum, segment=10**9, lost=10**9)
    plain = labels.plain(name).decode()
    assert (got["name"].removeprefix("'"), got["format_1"]) == (plain, "")
    assert ";" not in got["name"]
    assert not {got["name"][:1], got["frame"][:1]} & set("=+-@\t\r")
    assert labels.name_of(labels.name_cell(name)).decode() == plain
    text = name.decode(errors="replace")
    point = Point(0, 0, -(9 * 10**8), -(18 * 10**8), sats=999, lost=10**9, name=text, **most)
    root = ElementTree.fromstring(gpx_of(point, text))
    plain = labels.plain(text.encode()).decode()
    assert {element.text or "" for element in root.iter(GPX + "name")} == {plain}


def test_a_leap_second_and_a_missing_date():
    leap = Point(17166, 86_400_500, 0, 0)
    assert row(leap).startswith("2016-12-31,23:59:60.500,")
    assert b"<time>2016-12-31T23:59:59.999Z</time>" in gpx_of(leap)
    assert b"<time>" not in gpx_of(Point(None, 5, 0, 0))
