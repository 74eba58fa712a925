"""Which sentences make a fix, when it comes, and its date."""

from datetime import date
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox.dates import date_of, day_of
from host_tests.nmea.streams import PLACE, Listener, column, decode, gga, rmc


def epoch(n, order):
    """Every value tells which epoch it is from."""
    time = f"12{n // 60:02}{n % 60:02}.00"
    bodies = {
        "GGA": gga(time, hdop=f"{n + 1}.0", alt=n),
        "RMC": rmc(time, speed=n),
        "GSA": f"GPGSA,A,3,04,,,,,,,,,,,,{n}.0,{n + 1}.0,1.0",
        "VTG": f"GPVTG,{n},T,,M,{n},N,,K,A",
        "GST": f"GPGST,{time},1,,,,{n},1,1",
        "GSV": "GPGSV,1,1,01,04,40,083,46",
    }
    return [bodies[name] for name in order]


def origins(fix):
    """The epochs that a fix has values from; None for a missing one."""
    scaled = (("alt_mm", 1000), ("pdop_e2", 100), ("course_e2", 100))
    return {fix["time_ms"] // 1000 % 3600} | {fix[name] and fix[name] // unit for name, unit in scaled}


ORDERS = list(permutations(["GGA", "RMC", "GSA", "VTG", "GST"]))


def test_any_order_gives_one_whole_fix_with_the_last_sentence():
    for order in ORDERS:
        listener = Listener().hear(*epoch(0, order))
        for n in range(1, 5):
            *early, last = epoch(n, order)
            assert len(listener.hear(*early).fixes) == n, order
            assert len(listener.hear(last).fixes) == n + 1, order
        listener.flush()
        assert [origins(fix) for fix in listener.fixes] == [{n} for n in range(5)], order


def test_input_that_starts_in_mid_epoch_soon_gets_in_step():
    for order in ORDERS:
        for cut in range(1, len(order)):
            bodies = [body for n in range(10) for body in epoch(n, order)]
            fixes = decode(*bodies[cut:])
            assert [origins(fix) for fix in fixes[-3:]] == [{7}, {8}, {9}], (order, cut)


def test_a_lost_sentence_never_mixes_epochs():
    for order in ORDERS:
        for lost in range(len(order)):
            bodies = [body for n in range(8) for body in epoch(n, order)]
            del bodies[3 * len(order) + lost]
            fixes = decode(*bodies)
            assert [origins(fix) - {None} for fix in fixes] == [{n} for n in range(8)], (order, lost)
            assert all(None not in origins(fix) for fix in fixes[4:]), (order, lost)


def test_a_sentence_that_comes_every_fifth_epoch_is_only_awaited_then():
    listener = Listener()
    for n in range(30):
        listener.hear(*epoch(n, ["RMC", "GGA", "GSA", "GSV"] if n % 5 == 0 else ["RMC", "GGA"]))
        if n >= 10:
            assert len(listener.fixes) == n + 1
            assert listener.fixes[-1]["pdop_e2"] == (None if n % 5 else 100 * n)


def test_a_sentence_that_stops_is_soon_not_awaited():
    listener = Listener()
    for n in range(9):
        listener.hear(*epoch(n, ["RMC", "GGA", "VTG"] if n < 5 else ["RMC", "GGA"]))
    assert column(listener.fixes, "course_e2")[4:] == [400, None, None, None, None]


def test_without_eagerness_a_surprising_sentence_is_still_part_of_its_fix():
    bodies = [*epoch(0, ["RMC"]), *epoch(1, ["RMC"]), *epoch(2, ["RMC", "GGA"])]
    assert column(decode(*bodies), "alt_mm") == [None, None, None]
    assert column(decode(*bodies, eager=False), "alt_mm") == [None, None, 2000]


def test_a_first_rmc_that_ends_its_epoch_still_gives_its_date():
    bodies = [body for n in range(12) for body in epoch(n, ["GGA", "RMC"] if n >= 9 else ["GGA"])]
    listener = Listener().hear(*bodies)
    assert column(listener.fixes, "date") == [None] * 9 + ["2025-06-15"] * 3


def test_a_receiver_that_sends_no_date_is_not_awaited_for_ever():
    assert len(Listener().hear(*(epoch(n, ["GGA"])[0] for n in range(101))).fixes) == 101


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_an_itrax_has_three_times_for_one_fix(order):
    bodies = []
    for second in (32, 33, 34):
        three = [gga(f"0857{second}.34"), rmc(f"0857{second}.348"), f"GPZDA,0857{second}.80,15062025,00,00"]
        bodies += [three[index] for index in order]
    fixes = decode(*bodies)
    assert column(fixes, "time") == ["08:57:32.348", "08:57:33.348", "08:57:34.348"]
    assert all(fix["alt_mm"] and fix["speed_mm_s"] for fix in fixes)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    "times",
    [
        [("155959", "235959", "311216"), ("160000", "000000", "010117"), ("160001", "000001", "010117")],
        [("235958", "075958", "010117"), ("235959", "075959", "010117"), ("235960", "075960", "010117")],
    ],
)
def test_a_cirocomms_rmc_is_eight_hours_ahead(times, step):
    bodies = [body for utc, local, day in times for body in [gga(utc), rmc(local, date=day)][::step]]
    fixes = decode(*bodies)
    assert [fix["time"][:8].replace(":", "") for fix in fixes] == [utc for utc, _, _ in times]
    assert set(column(fixes, "date")) == {"2016-12-31"}


def test_a_wrongly_assumed_zone_is_unlearned():
    listener = Listener()
    listener.rmc_ahead = True
    listener.hear(rmc("030000"), gga("030000")).flush()
    assert [(fix["date"], fix["time"]) for fix in listener.fixes] == [("2025-06-15", "03:00:00.000")]
    assert not listener.rmc_ahead


def test_ten_fixes_a_second_stay_apart():
    fixes = decode(*(body for n in range(10) for body in (gga(f"120000.{n}", alt=n), rmc(f"120000.{n}0"))))
    assert column(fixes, "alt_mm") == list(range(0, 10000, 1000))


def test_a_repeated_fix_comes_once():
    assert len(decode(*[gga(), rmc(), f"GPGLL,{PLACE},120000.00,A"] * 3)) == 1


def test_a_fix_lost_with_the_time_frozen_is_reported():
    assert column(decode(rmc(), rmc(status="V", mode="N")), "valid") == [True, False]


def test_a_first_fix_does_not_join_an_epoch_that_had_no_time():
    assert column(decode("GPGGA,,,,,,0,00,,,,,,,", rmc(), gga()), "valid") == [False, True]


def test_a_leap_second_and_new_year():
    fixes = decode(rmc("235959", date="311216"), gga("235960.5"), gga("000000"))
    assert [(fix["date"], fix["time"]) for fix in fixes] == [
        ("2016-12-31", "23:59:59.000"),
        ("2016-12-31", "23:59:60.500"),
        ("2017-01-01", "00:00:00.000"),
    ]


def test_a_zda_sent_after_midnight_does_not_move_the_fix_before_it():
    assert column(decode("GPZDA,000000.30,16,06,2025,,", gga("235959.80")), "date") == ["2025-06-15"]


@pytest.mark.parametrize("dated", [rmc("000040", "V", date="060180", mode="N"), rmc("130000")])
def test_a_date_is_not_carried_over_a_jump_in_time(dated):
    assert decode(dated, gga("120000"))[-1]["date"] is None


@pytest.mark.parametrize(
    ("sent", "corrected"), [("010120", "2020-01-01"), ("311219", "2039-08-16"), ("160386", "2025-06-15")]
)
def test_week_rollover(sent, corrected):
    fixes = decode(rmc(date=sent), gga("120001"), not_before=(2020, 1, 1))
    assert column(fixes, "date") == [corrected] * 2


def test_a_fix_keeps_the_stamp_of_its_first_timed_sentence():
    listener = Listener()
    for stamp, body in enumerate(epoch(0, ["GSA", "GGA", "RMC"])):
        listener.stamp(1000 + stamp, stamp)
        listener.hear(body)
    listener.flush()
    assert (listener.fix.stamp_us, listener.fix.slack_us) == (1001, 1)


@given(st.dates(date(1970, 1, 1)))
def test_the_calendar_agrees_with_cpythons(day):
    number = (day - date(1970, 1, 1)).days
    assert day_of(day.year, day.month, day.day) == number
    assert date_of(number) == int(day.strftime("%Y%m%d"))
