from host_tests.nmea.streams import Listener, gga


def group(talker, numbers, signal="", snr=40):
    parts = [numbers[at : at + 4] for at in range(0, len(numbers), 4)] or [[]]
    return [
        f"{talker}GSV,{len(parts)},{index},{len(numbers):02}"
        + "".join(f",{number:02},45,180,{snr}" for number in part)
        + (signal and f",{signal}")
        for index, part in enumerate(parts, 1)
    ]


def names(listener, used=False):
    return [f"{sat[0]} {sat[1]}" for sat in listener.sky.satellites() if sat[5] or not used]


def test_values_and_gaps():
    listener = Listener().hear("GPGSV,1,1,03,12,40,083,46,13,-3,000,,14,,,")
    assert [sat[1:5] for sat in listener.sky.satellites()] == [
        (12, 40, 83, 46),
        (13, -3, 0, None),
        (14, None, None, None),
    ]


def test_each_satellite_once_over_signals_with_the_first_signals_strength():
    listener = Listener().hear(*group("GB", [1, 2], "1", 41), *group("GB", [2, 3], "B", 30))
    assert [(sat[1], sat[4]) for sat in listener.sky.satellites()] == [(1, 41), (2, 41), (3, 30)]


def test_makers_numberings_mean_the_same_satellites():
    listener = Listener().hear(
        *group("GP", [5, 46, 193]), *group("GL", [66]), *group("GA", [305]), *group("BD", [207])
    )
    listener.hear(*group("QZ", [1]), *group("GB", [7]), "GNGSA,A,3,66,,,,,,,,,,,,1.0,1.0,1.0")
    listener.hear("GNGSA,A,3,05,,,,,,,,,,,,1.0,1.0,1.0,3")
    assert names(listener) == ["GPS 5", "GLONASS 2", "Galileo 5", "BeiDou 7", "QZSS 1", "SBAS 133"]
    assert names(listener, used=True) == ["GLONASS 2", "Galileo 5"]


def test_a_group_per_system_under_one_talker():
    listener = Listener().hear(*[*group("GN", [1, 2]), *group("GN", [65])] * 3)
    assert names(listener) == ["GPS 1", "GPS 2", "GLONASS 1"]


def test_the_view_follows_the_latest_groups():
    listener = Listener().hear(*group("GP", list(range(1, 10))), *group("GL", [65]), *group("GP", [1, 2]))
    assert names(listener) == ["GPS 1", "GPS 2", "GLONASS 1"]
    assert names(listener.hear(*group("GP", []))) == ["GLONASS 1"]


def test_the_view_is_whole_in_mid_group():
    bodies = group("GP", list(range(1, 10)))
    assert len(Listener().hear(*bodies, bodies[0]).sky) == 9


def test_used_is_of_the_latest_epoch():
    listener = Listener().hear(*group("GP", [1, 2]))
    for second in (1, 2):
        listener.hear(gga(f"12000{second}"), f"GPGSA,A,3,{second},,,,,,,,,,,,1.0,1.0,1.0")
    assert names(listener, used=True) == ["GPS 2"]


def test_64_satellites_on_two_signals_fit_and_more_is_counted():
    listener = Listener()
    for talker in ("GP", "GL", "GA", "GB"):
        for signal in "15":
            listener.hear(*group(talker, list(range(1, 17)), signal))
    satellites, missing = listener.sky.survey()
    assert (len(satellites), missing) == (64, 0)
    assert listener.hear(*group("GQ", [1])).sky.survey()[1] == 1
