"""Receivers that stretch the standard, or send defaults as if they were measurements."""

import pytest

from host_tests.nmea.streams import PLACE, Listener, column, decode, gga, rmc

ZERO = "0000.0000,N,00000.0000,E"


def zda(time, date="15,06,2025"):
    return f"GPZDA,{time},{date},00,00"


def gll(n):
    return f"GPGLL,4807.{n:04},N,01131.0000,E"


@pytest.mark.parametrize("form", [rmc(status="{}", mode=""), f"GPGLL,{PLACE},120000,{{}}"])
@pytest.mark.parametrize(
    ("status", "valid", "source"),
    [
        ("D", True, "dgps"),
        ("R", True, "rtk"),
        ("F", True, "float"),
        ("P", True, "pps"),
        ("E", False, "estimated"),
        ("M", False, "manual"),
        ("S", False, "simulated"),
        ("N", False, None),
    ],
)
def test_a_status_may_be_a_mode_letter(form, status, valid, source):
    (fix,) = decode(form.format(status))
    assert (fix["valid"], fix["source"], fix["time"]) == (valid, source, "12:00:00.000")


@pytest.mark.parametrize("step", [1, -1])
def test_the_satellites_are_not_capped_by_gga(step):
    gns = f"GNGNS,120000.00,{PLACE},AAAN,20,0.9,545.4,46.9,,,V"
    one_system = "GLGNS,120000.00,,,,,,06,,,,,"
    bodies = [gga(talker="GN").replace(",08,", ",12,"), gns, one_system]
    assert column(decode(*bodies[::step]), "sats") == [20]


@pytest.mark.parametrize("not_before", [None, (2020, 1, 1)])
@pytest.mark.parametrize(
    "dated", [rmc(date="060180"), rmc(date="310180"), zda("120000", "06,01,1980"), zda("120000", "05011980")]
)
def test_a_power_on_date_is_no_date_and_no_time(dated, not_before):
    fixes = decode(gga(), dated, gga("120001"), rmc("120002"), gga("120003"), not_before=not_before)
    assert [(fix["valid"], fix["date"], fix["time"]) for fix in fixes] == [
        (True, None, None),
        (True, None, None),
        (True, "2025-06-15", "12:00:02.000"),
        (True, "2025-06-15", "12:00:03.000"),
    ]


def test_a_power_on_date_is_not_carried_into_february():
    assert column(decode(rmc("235959", date="310180"), gga("000000")), "date") == [None, None]


def test_a_power_on_date_without_a_time_is_no_date():
    assert column(decode(rmc("", "V", date="060180", mode="N")), "date") == [None]


@pytest.mark.parametrize("zero", [ZERO, "0000.0,S,00000.0,W", "0,N,0,E"])
def test_zero_zero_is_no_position_and_is_counted_once_an_epoch(zero):
    listener = Listener().hear(rmc(), rmc("120001", place=zero), gga("120001", zero), rmc("120002"))
    listener.flush()
    assert column(listener.fixes, "valid") == [True, False, True]
    nowhere = listener.fixes[1]
    assert (nowhere["lat_e7"], nowhere["alt_mm"], nowhere["time"]) == (None, None, "12:00:01.000")
    assert (listener.faults, listener.damaged) == ({"zero_position": 1}, 0)


def test_zero_zero_without_a_fix_is_not_counted():
    listener = Listener().hear(rmc(status="V", place=ZERO, mode="N"))
    listener.flush()
    assert (column(listener.fixes, "valid"), listener.faults) == ([False], {})


def test_zero_zero_gives_way_to_another_sentences_position():
    assert column(decode(gga(place=ZERO), rmc()), "lat_e7") == [481173000]


@pytest.mark.parametrize("place", ["0000.0,N,01131.0,E", "4807.0,N,00000.0,E", "0000.0001,N,00000.0,E"])
def test_the_equator_and_greenwich_are_places(place):
    assert column(decode(gga(place=place)), "valid") == [True]


def test_a_surveyed_place_is_not_valid_but_has_its_time():
    (fix,) = decode(rmc(mode="M"), gga(quality="7"))
    assert (fix["valid"], fix["source"]) == (False, "manual")
    assert (fix["date"], fix["time"]) == ("2025-06-15", "12:00:00.000")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("eager", "pauses"), [(False, False), (True, False), (True, True)])
def test_an_epoch_without_a_time_has_the_zdas(step, eager, pauses):
    times = [("235958", 15), ("235959", 15), ("000000", 16), ("000001", 16)]
    listener = Listener(eager=eager)
    for n, (time, day) in enumerate(times):
        listener.hear(*[zda(time, f"{day},06,2025"), gll(6 * n)][::step])
        if pauses:
            listener.flush()
    listener.flush()
    assert [(fix["date"], fix["time"][:8].replace(":", ""), fix["lat_e7"]) for fix in listener.fixes] == [
        (f"2025-06-{day}", time, 481166667 + 100 * n) for n, (time, day) in enumerate(times)
    ]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("lost", "seconds"), [(0, [0, 1, None, 3, 4]), (1, [0, 1, 3, 4])])
def test_a_lost_line_gives_no_position_anothers_zda(step, lost, seconds):
    epochs = [[zda(f"12000{n}"), gll(n)] for n in range(5)]
    del epochs[2][lost]
    fixes = decode(*(body for epoch in epochs for body in epoch[::step]))
    assert [fix["time_ms"] and fix["time_ms"] // 1000 % 60 for fix in fixes] == seconds
