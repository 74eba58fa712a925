from datetime import UTC, datetime, timedelta
from itertools import pairwise
from random import Random

import pytest
from geographiclib.geodesic import Geodesic

from gpsbox_tools.sim import FAMILIES, Replay, Route, make_receiver
from host_tests.sim.host import SECOND, START, Host, only, signed

each_family = pytest.mark.parametrize("family", FAMILIES)


def degrees(angle, side):
    point = angle.index(".")
    return (int(angle[: point - 2]) + float(angle[point - 2 :]) / 60) * (-1 if side in "SW" else 1)


@each_family
@pytest.mark.parametrize("place", [(0.0001, -0.0001), (-45.5, 179.999), (78.2, 170)])
def test_epochs_hold_what_the_sentences_print(family, place):
    epochs = []
    lines = Host(family, 20, route=Route.drive(*place), on_epoch=epochs.append).first
    assert all(line == signed(line[1:-3]) for line in lines)
    fixes = [fields for fields in only("GPGGA", lines) + only("GNGGA", lines) if fields[6] == "1"]
    assert len(fixes) >= 17
    for fields, epoch in zip(fixes, (epoch for epoch in epochs if epoch.valid), strict=False):
        assert epoch.utc.strftime("%H%M%S.%f").startswith(fields[1])
        assert round(degrees(*fields[2:4]) * 1e7) == epoch.lat_e7
        assert round(degrees(*fields[4:6]) * 1e7) == epoch.lon_e7
        assert float(fields[9]) == epoch.alt


@pytest.mark.parametrize("host_baud", [9600, 4800, 115200])
def test_bytes_do_not_depend_on_how_time_is_cut(host_baud):
    whole, cut = (make_receiver("generic", START, noise=0.01) for _ in range(2))
    whole.advance(3 * SECOND)
    parts = []
    for t in [*sorted(Random(1).sample(range(3 * SECOND), 500)), 3 * SECOND]:
        cut.advance(t)
        parts.append(cut.read(host_baud))
    assert b"".join(parts) == whole.read(host_baud) != b""


def test_next_activity_steps_byte_by_byte_and_misses_nothing():
    rx, times = make_receiver("generic", START), []
    while rx.now < 2 * SECOND:
        due = rx.next_activity()
        rx.advance(due - 1)
        assert not rx.read(9600) and not rx.pulses()
        rx.advance(due)
        times += [due] * len(rx.read(9600))
        assert rx.pulses() in ([], [due])
    assert times[0] == 810_000_000 + 1_041_667
    assert min(b - a for a, b in pairwise(times)) == 10 * SECOND // 9600


@pytest.mark.parametrize("baud", [1200, 4800, 14400, 19200, 115200])
def test_a_wrong_baud_rate_garbles_both_ways(baud):
    host = Host("mtk")
    host.baud = baud
    host.rx.write(b"$PMTK605*31\r\n", baud)
    heard = host.raw(3)
    assert heard and b"$GP" not in heard and not host.rx.commands


def test_pulses_are_on_the_second_and_need_the_antenna():
    host = Host("generic")
    host.listen(2)
    assert host.rx.pulses() == [3_750_000_000, 4_750_000_000]
    host.rx.antenna = False
    assert only("GPRMC", host.listen(3))[-1][2] == "V"
    assert not host.rx.pulses()


def test_four_constellations_at_10_hz_all_but_fill_115200_baud():
    host = Host("generic", baud=115200, rate_hz=10, constellations=4)
    data = host.raw(10)
    assert 0.93 < len(data) / 115200 < 1 and not host.rx.dropped_sentences
    assert {fields[-1] for fields in only("GNGSA", data.decode().split("\r\n")[1:-1])} == set("1234")


def test_a_saturated_link_is_late_and_drops_whole_sentences():
    host = Host("generic", 30, rate_hz=10)
    assert all(line == signed(line[1:-3]) for line in host.first) and host.rx.dropped_sentences
    assert 2 * SECOND < host.rx.idle_at() - host.rx.now < 2.2 * SECOND


def test_three_hertz_keeps_a_fix_on_the_second():
    lines = Host("generic", 4, baud=115200, rate_hz=3).first
    assert {fields[1][-3:] for fields in only("GPGGA", lines)} == {"000", "333", "666"}


def test_rollover_and_midnight():
    lines = Host("generic", 3, datetime(2026, 12, 31, 23, 59, 58, tzinfo=UTC), weeks_back=1024).first
    eve = datetime(2026, 12, 31) - timedelta(weeks=1024)
    assert [fields[9] for fields in only("GPRMC", lines)] == [f"{eve:%d%m%y}", f"{eve + timedelta(1):%d%m%y}"]


@each_family
def test_silence_and_the_reset_pin(family):
    host = Host(family, silent=True)
    assert not host.first
    host.rx.silent = False
    host.rx.set_pin("reset", 0)
    assert not host.raw(3)
    host.rx.set_pin("reset", 1)
    lines = host.listen(4)
    assert (only("GPRMC", lines) + only("GNRMC", lines))[-1][2] == "A"


def test_dropped_and_late_answers():
    host = Host("mtk", drop_answers=1)
    assert host.tell("PMTK313,1") == []
    host.rx.answer_delay_ms = 3000
    assert host.tell("PMTK413") == []
    assert only("PMTK", host.listen(2)) == [["$PMTK513", "1"]]
    assert host.rx.commands == [signed("PMTK313,1"), signed("PMTK413")]


@each_family
def test_no_command_raises(family):
    random, host = Random(1), Host(family, 0)
    names = "START STOP NMEA CONF FIXRATE PPSMODE PPSPOS INITAID LOGGET LOGINFO LOGSETTING DEBUG ALTAID"
    heads = [f"PFST,{name}" for name in names.split()] + ["PFST", "", "CIRO"]
    heads += [f"PMTK{code}" for code in (220, 300, 314, 331, 335, 390, 660, "")]
    heads += [f"PNMRX{code}" for code in (101, 103, 104, 106, 107, 108, 110, 112, 113, 300, 301, 304, 603)]
    for _ in range(1500):
        fields = random.choices(
            ["", "0", "1", "5", "-1", "1.5", "x", "ALL", "99999999999"], k=random.randrange(4)
        )
        host.send(signed(",".join([random.choice(heads), *fields])), 0.02)
    assert len(host.rx.commands) == 1500


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="itrax"):
        make_receiver("sirf", START)
    with pytest.raises(ValueError, match="time zone"):
        make_receiver("mtk", datetime(2026, 1, 1))
    with pytest.raises(TypeError, match="no knob"):
        make_receiver("mtk", START, rate_hz=5)


def test_the_drive_has_hills_and_a_stop_and_its_speed_matches_its_path():
    route = Route()
    places = [route.at(second) for second in range(601)]
    assert places[0] == places[-1] and min(place.speed for place in places) == 0
    assert max(place.alt for place in places) - min(place.alt for place in places) > 50
    for here, there in pairwise(places):
        leg = Geodesic.WGS84.Inverse(*here[:2], *there[:2])
        assert here.speed == pytest.approx(leg["s12"], abs=0.01)
        assert here.speed < 1 or here.course == pytest.approx(leg["azi1"] % 360, abs=0.01)


def test_a_route_takes_the_short_way_over_the_date_line():
    route = Route.through([(0, 179.99, 0), (0, -179.99, 0)], speed=10)
    assert route.at(100).lon > 179.99 and route.at(120).lon < -179.99
    assert route.at(100)[3:] == pytest.approx((10, 90)) and route.at(1000).speed == 0


@pytest.mark.parametrize("family", ["generic", "cirocomm"])
def test_replay_takes_a_second_an_epoch(family):
    data = Host(family, 0).raw(10.7)
    replay = Replay(data)
    replay.advance(int(8.9 * SECOND))
    early = replay.read(9600)
    assert early.count(b"GGA") == 9
    assert not replay.finished
    replay.advance(12 * SECOND)
    assert early + replay.read(9600) == data and replay.finished and not replay.pulses()


def test_replay_caps_gaps_and_passes_any_bytes():
    data = b"\xff\x00$GPGGA,120000,\r\n$GPGGA,123000,\r\n$GPGGA,110000,"
    replay = Replay(data)
    replay.advance(5 * SECOND)
    assert replay.read(9600) == data and replay.finished
