"""Each sentence's values, in every form."""

import csv
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.nmea.streams import PLACE, Listener, decode, gga, line, rmc

VOID = rmc(status="V", mode="N")

CASES = [
    (
        [gga()],
        dict(
            valid=True,
            time="12:00:00.000",
            date=None,
            lat_e7=481173000,
            lon_e7=115166667,
            sats=8,
            hdop_e2=90,
            alt_mm=545400,
            geoid_mm=46900,
            speed_mm_s=None,
            dimensions=None,
            source="gnss",
        ),
    ),
    ([gga(alt="-0.4", quality="4")], dict(alt_mm=-400, source="rtk")),
    ([gga(alt="")], dict(valid=True, alt_mm=None)),
    (
        [rmc("235959.999", speed="22.4", course="084.4")],
        dict(time="23:59:59.999", date="2025-06-15", speed_mm_s=11524, course_e2=8440, alt_mm=None),
    ),
    ([rmc(course="360.0")], dict(course_e2=0)),
    ([rmc(speed="15000")], dict(speed_mm_s=7716667)),
    ([rmc(mode="D,V")], dict(valid=True, source="dgps")),
    ([f"GPRMC,120000,A,{PLACE},1,2,150625,"], dict(valid=True, course_e2=200)),
    ([f"GNGLL,{PLACE},120000.5,A,A"], dict(valid=True, time="12:00:00.500")),
    ([f"GPGLL,{PLACE},"], dict(valid=True, time=None)),
    (
        [f"GNGNS,120000,{PLACE},NAN,14,0.8,10.5,-3.5,,,V"],
        dict(valid=True, sats=14, alt_mm=10500, geoid_mm=-3500),
    ),
    ([f"GNGNS,120000,{PLACE},NNN,00,,,,,,V"], dict(valid=False, lat_e7=None)),
    ([gga(), "GPVTG,54.7,T,34.4,M,5.5,N,10.2,K,A"], dict(speed_mm_s=2829, course_e2=5470)),
    ([gga(), "GPVTG,54.7,T,,,,N,36,K"], dict(speed_mm_s=10000)),
    ([gga(), "GPVTG,054.7,034.4,005.5,010.2"], dict(speed_mm_s=2829, course_e2=5470)),
    ([gga(), "GPVTG,54.7,T,5.5,N,10.2,K,N"], dict(valid=True, speed_mm_s=2829, antenna="open")),
    ([gga(), "GPVTG,54.7,T,5.5,N,10.2,K,S"], dict(valid=True, antenna="shorted")),
    ([gga(), "GPVTG,,T,,M,0.0,N,0.0,K,N"], dict(valid=True, speed_mm_s=None)),
    ([gga(), "GPZDA,120000.46,17,04,2003,-05,00"], dict(date="2003-04-17", time="12:00:00.000")),
    ([gga(), "GPZDA,120000.46,17042003"], dict(date="2003-04-17")),
    ([gga(), "GPGST,120000.00,11,,,,0.70,0.49,3750000"], dict(lat_error_mm=700, lon_error_mm=490)),
    ([gga(), "PFST,FOM,13"], dict(merit_mm=13000)),
    ([gga(), "PFST,FOM,-1"], dict(merit_mm=None)),
    (
        [rmc(), "GPGSA,A,3,04,05,,09,,,,,,,,,2.5,1.3,2.1,1"],
        dict(dimensions=3, pdop_e2=250, hdop_e2=130, vdop_e2=210),
    ),
    (
        [rmc(), "GPGSA,A,2,04,05,09,,,,,,,,,,,13,"],
        dict(dimensions=2, pdop_e2=None, hdop_e2=1300, vdop_e2=None),
    ),
    ([rmc(), "GPGSA,A,3,05,07,18,2.2,1.3,1.7"], dict(pdop_e2=220, hdop_e2=130, vdop_e2=170)),
    ([rmc(), "GPGSA,A,3,05,07,18,,,,,,,,,2.2,1.3,"], dict(pdop_e2=220, hdop_e2=130, vdop_e2=None)),
    ([rmc(), "GPGSA,A,3,05" + "," * 24 + "2.2,1.3,1.7"], dict(pdop_e2=220, vdop_e2=170)),
    ([rmc(), "GPGSA,A,1,,,,,,,,,,,,,,,", "GLGSA,A,3,65,,,,,,,,,,,,2,1,2"], dict(dimensions=3)),
    ([rmc(status="V"), gga()], dict(valid=False, lat_e7=None, alt_mm=None)),
    ([rmc(mode="N")], dict(valid=False, lat_e7=None, speed_mm_s=None)),
    ([gga(quality="0")], dict(valid=False, lat_e7=None, sats=8)),
    ([gga(quality="")], dict(valid=False)),
    ([gga(quality="0", talker="GL"), gga(alt="1")], dict(valid=True, alt_mm=1000)),
    ([gga(alt="1"), gga(alt="2", talker="GN")], dict(alt_mm=2000)),
    ([gga(place="8960.0000,N,00000.0000,E", quality="0")], dict(valid=False)),
    ([gga(quality="6")], dict(valid=False, source="estimated", lat_e7=481173000)),
    ([gga(quality="7")], dict(valid=False, source="manual")),
    ([rmc(status="V", mode="S"), gga(quality="8")], dict(valid=False, source="simulated")),
    ([rmc(mode="E"), gga()], dict(valid=False, source="estimated")),
    ([gga(place="0000.0060,S,00000.0060,W")], dict(lat_e7=-1000, lon_e7=-1000)),
    ([gga(place="9000.0000,S,18000.0000,W")], dict(lat_e7=-900000000, lon_e7=-1800000000)),
]


@pytest.mark.parametrize(("bodies", "expected"), CASES, ids=[case[0][-1] for case in CASES])
def test_values(bodies, expected):
    listener = Listener().hear(*bodies)
    listener.flush()
    (fix,) = listener.fixes
    assert {name: fix[name] for name in expected} == expected
    assert not listener.faults


@given(st.integers(0, 179), st.integers(0, 60 * 10**9 - 1), st.sampled_from("EW"))
def test_longitude_is_rounded_to_the_nearest_1e7(degrees, nanominutes, side):
    text = f"{degrees:03}{nanominutes // 10**9:02}.{nanominutes % 10**9:09}"
    (fix,) = decode(gga(place=f"0100.0,N,{text},{side}"))
    exact = (degrees + Fraction(nanominutes, 60 * 10**9)) * 10**7 * (-1 if side == "W" else 1)
    assert abs(fix["lon_e7"] - exact) <= Fraction(1, 2)


def test_other_sentences_go_to_the_handler_and_all_to_the_tap():
    others, lines = [], []
    listener = Listener()
    listener.on_other = lambda buf, n: others.append(bytes(buf[:n]))
    listener.on_line = lambda buf, n: lines.append(bytes(buf[: n + 3]) + b"\r\n")
    bodies = ["PFST", "PFST,OK", "PGRMC,A", "PMTK001,220,3", "GPTXT,01,01,02,u-blox #1!", VOID, "PFST,FOM,1"]
    listener.hear(*bodies, gga(time="126100"))
    assert others == [b"$" + body.encode() for body in bodies[:5]]
    assert lines == [line(body) for body in bodies]
    assert listener.sentences == len(bodies)


def test_the_manuals_examples_are_read(shared):
    with open(shared / "manuals/examples.tsv") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    examples = [
        row["repaired"] or row["sentence"]
        for row in rows
        if row["printed_checksum"] == "ok" or row["repaired"]
    ]
    examples = [text for text in examples if text.startswith(("$GP", "$PFST,FOM"))]
    listener = Listener().hear("\n".join([*examples, ""]).encode())
    assert listener.sentences == len(examples) > 70
