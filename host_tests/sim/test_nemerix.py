import pytest

from host_tests.sim.host import Host, examples, only, signed


def report(host):
    return [fields[2:] for fields in only("PNMRX603", host.ask("$PNMRX603*6C"))]


def test_example_commands_are_taken_without_a_word(shared):
    manual = examples(shared, "rikaline-nemerix")
    for line in (545, 569, 573, 575, 593, 595, 597, 599, 645, 646, 666, 668, 720, 722, 745, 760, 773):
        host = Host("nemerix")
        assert host.tell(manual[line][1:-3]) == [] and not host.rx.ignored, manual[line]


def test_sentences_have_the_manuals_fields(shared):
    manual, host = examples(shared, "rikaline-nemerix"), Host("nemerix")
    lines = host.send(signed("PNMRX103,ALL,1"), 3)
    for line in (325, 360, 379, 445, 468):
        assert len(only(manual[line][1:6], lines)[-1]) == manual[line].count(",") + 1


def test_the_report_shows_changes_and_a_bad_command_changes_nothing():
    host = Host("nemerix")
    assert host.ask("$PNMRX603*00") == []
    for command in ("110,4,35,0,-2:30", "110,5,10,4,99", "106,0,500,-1,2,3,8257224,8137000"):
        host.tell(f"PNMRX{command}")
    host.rx.power_cycle()
    parts = report(host)
    assert [len(part) for part in parts] == [16, 12, 7, 5, 7]
    assert parts[1][-2:] == ["-2", "30"] and parts[2][3:5] == ["35.0", "5.0"]
    assert parts[4] == ["0", "500", "-1", "2", "3", "8257224", "8137000"] and host.rx.flash_writes == 2
    host.tell("PNMRX111,FACTORY")
    assert report(host)[4][:2] == ["1", "216"]


def test_sequence_and_periods():
    host = Host("nemerix")
    host.send("$PNMRX108,GGA,RMC,GSV,GSA*6a")
    host.tell("PNMRX103,GSV,0,GSA,2")
    kinds = "".join(line[3:6] for line in host.listen(4))
    assert "GGARMCGSAGGARMCGGA" in kinds and "VTG" not in kinds


def test_orbits_go_out_and_back_in():
    source, empty = Host("nemerix"), Host("nemerix", antenna=False)
    saved = source.tell("PNMRX107,ALL,1", 10)
    assert len(only("PNMRX300", saved)) == 32 and len(only("PNMRX301", saved)) % 3 == 0
    assert {line[6:9] for line in saved} == {"300", "301", "302", "303", "304"}
    empty.send(saved[0])
    assert empty.tell("PNMRX107,ALL,1") == []
    empty.tell("PNMRX113")
    assert not empty.raw(3)
    for line in saved:
        empty.send(line, 0.1)
    empty.tell("PNMRX111")
    assert empty.tell("PNMRX107,ALL,1", 10) == saved


def test_the_sticky_bit_clears_at_every_reset():
    host = Host("nemerix")
    host.tell(f"PNMRX111,{0x82}", 4)
    assert host.tell("PNMRX107,300,1", 6)
    host.rx.antenna = False
    host.tell("PNMRX111")
    assert not host.tell("PNMRX107,300,1")


def test_the_alternative_prefix_is_sent_and_both_are_heard():
    host = Host("nemerix", prefix="RIKA")
    assert host.tell("PNMRX600") == host.tell("PRIKA600") and only("PRIKA603", host.tell("PNMRX603"))


@pytest.mark.parametrize(("command", "recovers"), [("PNMRX601", True), ("PNMRX100,1,9600,0", False)])
def test_leaving_nmea(command, recovers):
    host = Host("nemerix")
    host.tell(command)
    assert not only("GP", host.listen(3)) and not report(host)
    host.rx.power_cycle()
    assert bool(report(host)) == recovers


def test_baud_and_low_power():
    host = Host("nemerix")
    host.send("$PNMRX100,0,57600,0*70")
    host.baud = 57600
    host.tell("PNMRX112,1,5")
    assert len(only("GPGGA", host.listen(18))) == 3


def test_aiding_shortens_a_cold_start():
    host = Host("nemerix", cold_start_s=60)
    assert only("GPRMC", host.listen(5))[-1][2] == "V"
    assert only("GPRMC", host.send(signed("PNMRX104,4633.48,N,00750.10,E,820"), 4))[-1][2] == "A"
