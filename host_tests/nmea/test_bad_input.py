"""What is damaged is dropped whole, counted by cause, and changes nothing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from host_tests.nmea.streams import Listener, column, decode, gga, line, rmc, stream

LATER = "120001.00"
IMPOSSIBLE = [
    *(
        gga(time=time)
        for time in ("126100", "240000", "120061", "120060", "075960", "12000", "1200000", "12x000")
    ),
    *(
        gga(LATER, f"{lat},N,01131.0,E")
        for lat in ("9100.0", "9000.1", "4860.0", "48O7.0", "-4807.0", "48.07.1", ".")
    ),
    *(gga(LATER, place) for place in ("4807.0,N,18000.1,E", "4807.0,E,01131.0,N", "4807.0,,01131.0,E")),
    gga(LATER, "4807.0,NN,01131.0,E"),
    gga(LATER, "4807.0,N,4294968427.0,E"),
    *(gga(LATER, alt=alt) for alt in ("5x", "1e3", "-", "5 4", "1000000", "5*4")),
    *(gga(LATER, quality=quality) for quality in ("A", "10", "1.5")),
    gga(LATER).replace(",M,", ",F,", 1),
    gga(LATER) + ",,,,,,9",
    "GPGGA,120001.00,4807.0380,N",
    *(rmc(LATER, date=date) for date in ("300225", "290225", "151325", "000000", "15062", "2208-1")),
    rmc(LATER, status="X"),
    rmc(LATER, course="361"),
    rmc(LATER, speed="-1"),
    "GPZDA,120001,31,06,2025,,",
    "GPGSA,A,4,01,,,,,,,,,,,,1.0,1.0,1.0",
    "GPGSA,A,3,0x,,,,,,,,,,,,1.0,1.0,1.0",
    "GPGSV,1,1,02,05,40,083,46,07,91,083,46",
    "GPGSV,1,1,02,05,40,083,46,07,40,361,46",
    "GPGSV,1,1,02,05,40,083,46,A,40,083,46",
    "GPGSV,1,1,02,05,40,083,46,07,40",
    "GPVTG,,,,,1x,N,,K",
]
DAMAGE = [
    (b"\xb5\x62\x01\x07\x00\xff", {"noise": 6}),
    (line(gga(LATER))[:30], {"cut": 1}),
    (line(gga(LATER))[:-3], {"cut": 1}),
    (line(gga(LATER))[:-2].replace(b"545", b"546"), {"cut": 1}),
    (b"Hello! C:\\logs\r\n", {"noise": 14}),
    (b"!\x00\\\xff!", {"noise": 5}),
    (b"!AIVDM,1,1,,A,13aG,0*00\r\n", {"bad_checksum": 1}),
    (line(gga(LATER))[:30] + b"\x00" + line(gga(LATER))[30:], {"cut": 1, "noise": len(line(gga())) - 32}),
    (line(gga(LATER))[:-5] + b"\r\n", {"no_checksum": 1}),
    (line(gga(LATER))[:-3] + b"\r\n", {"no_checksum": 1}),
    (line(gga(LATER)).replace(b"545", b"546"), {"bad_checksum": 1}),
    (line("PXXX," + "1" * 247), {"too_long": 1}),
    *((line(body), {"bad_value": 1}) for body in IMPOSSIBLE),
]


@pytest.mark.parametrize(("damage", "faults"), DAMAGE, ids=[repr(case[0][:70]) for case in DAMAGE])
def test_damage(damage, faults):
    before, after = (rmc(), "GPGSV,1,1,01,12,40,083,46"), (gga(), rmc("120002.00"))
    damaged, clean = Listener().hear(*before, damage, *after), Listener().hear(*before, *after)
    damaged.flush()
    clean.flush()
    assert damaged.faults == faults
    assert damaged.fixes == clean.fixes
    assert damaged.sky.satellites() == clean.sky.satellites()


def test_a_line_of_255_bytes_is_read():
    data = line("PXXX," + "1" * 246)
    assert len(data.rstrip()) == 255
    assert Listener().hear(data).sentences == 1


@pytest.mark.parametrize("end", [b"\n", b"\r", b"  \r\n", b""])
def test_line_ends(end):
    assert column(decode(line(gga()).rstrip() + end), "valid") == [True]


def test_a_checksum_may_be_in_lower_case():
    assert Listener().hear(b"$PNMRX108,GGA,RMC,GSV,GSA*6a\r\n").sentences == 1


def test_a_setting_admits_missing_checksums_but_not_wrong_ones():
    wrong = line(gga(LATER)).replace(b"545", b"546")
    assert column(decode(f"${gga()}\r\n".encode(), wrong, checksums=False), "time") == ["12:00:00.000"]


@pytest.mark.parametrize("n", [-1, 0, 10**6])
def test_a_count_outside_the_buffer_is_kept_inside_it(n):
    listener = Listener()
    listener.feed(line(gga()), n)
    assert listener.sentences == (n > 0)


@given(st.lists(st.binary(max_size=300) | st.text("$*,.-0189ANVGP\r\n", max_size=80).map(str.encode)))
def test_any_bytes_raise_nothing_and_the_next_sentence_is_read(chunks):
    fixes = decode(*chunks, b"\n", gga("010203"), checksums=False)
    assert fixes[-1]["time"] == "01:02:03.000"


@given(st.data())
def test_any_cutting_gives_the_same_fixes(shared, data):
    name = data.draw(st.sampled_from(["com-1289", "ac12_binary", "gp-320fw-2019-04-07-coldboot", "sl869"]))
    capture = stream((shared / f"captures/{name}.nmea").read_bytes()[:3000])
    cuts = sorted(data.draw(st.lists(st.integers(0, len(capture)), max_size=60)))
    pieces, whole = Listener(), Listener().hear(capture)
    for start, end in zip([0, *cuts], [*cuts, len(capture)], strict=True):
        pieces.feed(capture[start:end] + b"$junk", end - start)
    assert whole.fixes
    assert (pieces.fixes, pieces.dropped) == (whole.fixes, whole.dropped)
