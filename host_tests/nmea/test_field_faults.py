"""Faults that users have met in other decoders."""

from host_tests.nmea.streams import Listener, column, decode, gga, rmc


def test_too_few_fields():
    (fix,) = decode(rmc(), b"$GPGSA,A,1,,,,,,,,,,,25.5,25.5,25.5*02\r\n")
    assert (fix["dimensions"], fix["pdop_e2"], fix["hdop_e2"], fix["vdop_e2"]) == (1, 2550, 2550, 2550)


def test_an_empty_course_is_unknown_and_not_the_last_one():
    fixes = decode(
        rmc("115959", course="90"), b"$GPRMC,120000.00,A,4807.0380,N,01131.0000,E,0.1,,150625,,,A*75\r\n"
    )
    assert [(fix["valid"], fix["course_e2"]) for fix in fixes] == [(True, 9000), (True, None)]


def test_a_damaged_field_under_a_good_checksum_refuses_the_sentence():
    listener = Listener().hear(rmc(), gga(hdop="0.x"))
    listener.flush()
    assert (listener.faults, listener.fixes) == ({"bad_value": 1}, decode(rmc()))


def test_nearby_longitudes_differ():
    fixes = decode(gga("120000", "0100.0,N,17231.00001,W"), gga("120001", "0100.0,N,17231.00009,W"))
    assert column(fixes, "lon_e7") == [-1725166668, -1725166682]


def test_a_signal_id_is_no_satellite():
    assert Listener().hear(b"$GPGSV,1,1,01,12,40,083,46,1*5B\r\n").sky.satellites() == [
        ("GPS", 12, 40, 83, 46, False)
    ]


def test_groups_per_signal_and_system_with_several_gsa_give_the_union():
    listener = Listener().hear(
        gga(),
        "GNGSA,A,3,12,,,,,,,,,,,,1.0,1.0,1.0,1",
        "GNGSA,A,3,12,,,,,,,,,,,,1.0,1.0,1.0,3",
        "GPGSV,1,1,02,12,40,083,46,13,10,100,20,1",
        "GPGSV,1,1,01,12,40,083,41,8",
        "GAGSV,1,1,01,12,50,200,44,7",
    )
    found = [(sat[0], sat[1], sat[5]) for sat in listener.sky.satellites()]
    assert found == [("GPS", 12, True), ("GPS", 13, False), ("Galileo", 12, True)]


def test_an_empty_rmc_has_no_time():
    (fix,) = decode(b"$GPRMC,,V,,,,,,,,,,N*53\r\n")
    assert (fix["valid"], fix["time"], fix["date"]) == (False, None, None)


def test_the_power_on_date_is_no_fix():
    assert column(decode(b"$GPRMC,235948.800,V,,,,,0.00,0.00,050180,,,N*48\r\n"), "valid") == [False]


def test_rollover():
    assert column(decode(rmc(date="301005"), not_before=(2020, 1, 1)), "date") == ["2025-06-15"]


def test_an_epoch_without_a_date_after_midnight():
    assert column(decode(rmc("235959"), gga("000000")), "date") == ["2025-06-15", "2025-06-16"]


def test_a_megabyte_with_no_line_end():
    listener = Listener().hear(b"$GPGGA," + b"1" * 2**20, gga())
    assert (listener.sentences, listener.dropped["too_long"]) == (1, 1)
