"""The simulated Airoha, with pynmeagps as the outside reader of its answers."""

import pytest
from pynmeagps import NMEAReader

from gpsbox_tools.sim import Route
from host_tests.sim.host import Host, only, signed


def test_it_announces_its_start_and_answers_the_probe():
    host = Host("airoha")
    assert (host.baud, host.first[0]) == (115200, "$PAIR011,001*27")
    acknowledgement, version = host.ask("$PAIR021*39")
    assert acknowledgement == "$PAIR001,021,0*38"
    assert version.startswith("$PAIR021,AG3352Q_V") and "##" in version and len(version) > 140


def test_it_refuses_mediatek_commands_and_ignores_a_wrong_checksum():
    host = Host("airoha")
    assert host.tell("PMTK605") == [signed("PMTK605,ERROR,3")]
    assert not host.ask("$PAIR021*00") and not host.ask("$PAIR021")


@pytest.mark.parametrize(
    ("query", "name", "value"),
    [
        ("PAIR051", "time", 1000),
        ("PAIR063,4", "rate", 1),
        ("PAIR067", "bdsEnabled", 1),
        ("PAIR073", "degree", 5),
        ("PAIR081", "navMode", 0),
        ("PAIR401", "mode", 2),
        ("PAIR865,0,0", "baudrate", 115200),
    ],
)
def test_pynmeagps_reads_its_answers(query, name, value):
    acknowledgement, answer = map(NMEAReader.parse, Host("airoha").tell(query))
    assert (acknowledgement.result, getattr(answer, name)) == (0, value)


@pytest.mark.parametrize(
    ("board", "results", "starts", "rate_hz"),
    [("LC76G", ["1", "0"], 1, 5), ("LC29HAA", ["1", "0"], 0, 1), ("LC29HDA", ["4"], 0, 1)],
)
def test_each_board_takes_a_new_rate_in_its_own_way(board, results, starts, rate_hz):
    host = Host("airoha", board=board)
    answers = host.tell("PAIR050,200")
    assert [fields[2] for fields in only("PAIR001", answers)] == results
    assert len(only("PAIR011", answers)) == starts
    assert len(only("GNGGA", host.listen(2))) == 2 * rate_hz


def test_a_baud_rate_waits_for_the_power_up_and_outlives_a_factory_reset():
    host = Host("airoha")
    host.tell("PAIR864,0,0,9600")
    host.tell("PAIR007")
    assert host.rx.baud == 115200
    host.rx.power_cycle()
    assert host.rx.baud == 9600


def test_only_the_balloon_mode_has_a_fix_at_height_and_a_power_cycle_loses_it():
    host = Host("airoha", route=Route.fixed(46, 7, 20_000))
    assert only("GNRMC", host.first)[-1][2] == "V"
    assert only("GNRMC", host.send(signed("PAIR080,3")))[-1][2] == "A"
    host.rx.power_cycle()
    assert only("GNRMC", host.listen(4))[-1][2] == "V"


@pytest.mark.parametrize("locked", [0, 1])
def test_with_gnss_off_it_hears_only_if_its_sleep_is_locked(locked):
    host = Host("airoha")
    host.tell(f"PAIR382,{locked}")
    host.tell("PAIR003")
    assert not host.listen(2)
    assert bool(host.tell("PAIR002")) == bool(locked)
