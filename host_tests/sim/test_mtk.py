import pytest

from gpsbox_tools.sim import Route
from host_tests.sim.host import Host, examples, only, signed

OPTION = "PMTK390,{},1,{},0,1,0,1,1,1,0,0,0,2,9600"
EXCHANGES = {
    499: 503,
    519: 523,
    578: 584,
    662: 667,
    687: 691,
    739: 747,
    753: 747,
    783: 789,
    817: 823,
    853: 859,
    879: 885,
    1078: 1082,
    1102: 1106,
    1148: 1152,
}


@pytest.mark.parametrize(("command", "reply"), EXCHANGES.items())
def test_replies_match_the_manual(shared, command, reply):
    manual = examples(shared, "it500-mtk")
    assert Host("mtk").ask(manual[command]) == [manual[reply]]


def test_power_up():
    lines = Host("mtk").first
    assert lines[:2] == ["$PMTK011,MTKGPS*08", "$PMTK010,001*2E"]
    assert [(rmc[2], rmc[9]) for rmc in only("GPRMC", lines)[:2]] == [("V", "060180"), ("A", "201226")]


@pytest.mark.parametrize(
    ("command", "query", "reply"),
    [
        ("300,200,0,0,0,0", 400, "500,200,0,0,0.0,0.0"),
        ("301,2", 401, "501,2"),
        ("313,1", 413, "513,1"),
        ("314,0,2" + ",0" * 16 + ",1", 414, "514,0,2" + ",0" * 16 + ",1"),
        ("330,1", 430, "530,1"),
    ],
)
@pytest.mark.parametrize("battery", [False, True])
def test_settings_read_back_and_need_the_battery(command, query, reply, battery):
    host = Host("mtk", battery=battery)
    host.tell(f"PMTK{command}")
    assert host.tell(f"PMTK{query}", 3) == [signed(f"PMTK{reply}")]
    host.rx.power_cycle()
    assert (host.tell(f"PMTK{query}")[-1] == signed(f"PMTK{reply}")) == battery


def test_bad_commands():
    host = Host("mtk")
    assert host.ask("$PMTK605") == host.ask("$PMTK605*00") == []
    assert host.tell("PMTK604") == ["$PMTK001,604,1*30"]
    assert host.tell("PMTK313,2") == [signed("PMTK001,313,0")]


def test_the_chips_differ():
    old, new = Host("mtk"), Host("mtk", chip="MT3339")
    assert old.tell("PMTK605") == ["$PMTK705,AXN_1.30,0145,Fastrax IT500,*67"]
    assert old.tell("PMTK386,0.5") + new.tell("PMTK397,0.5") == [signed(f"PMTK001,{n},1") for n in (386, 397)]
    assert new.tell("PMTK220,1000") == ["$PMTK001,220,3,1000*1D"]


def test_220_alone_repeats_fixes():
    host = Host("mtk", baud=115200)
    for command, distinct in (("PMTK220,200", 3), ("PMTK300,200,0,0,0,0", 10)):
        host.tell(command)
        positions = [tuple(gga[2:6]) for gga in only("GPGGA", host.listen(2))]
        assert (len(positions), len(set(positions))) == (10, distinct)


def test_baud_change_survives_a_cold_start_but_not_a_full_one():
    host = Host("mtk")
    assert host.tell("PMTK251,38400") == []
    host.baud = 38400
    assert host.tell("PMTK103") == ["$PMTK011,MTKGPS*08", "$PMTK010,001*2E"] and host.rx.baud == 38400
    host.tell("PMTK104")
    assert host.rx.baud == 9600


def test_eight_writes():
    host = Host("mtk")
    flags = [only("PMTK001", host.tell(OPTION.format(0, 4800)))[0][2] for _ in range(9)]
    assert flags == [*"333333332"] and host.rx.flash_writes == 8
    assert only("PMTK590", host.tell("PMTK490"))[0][1:4] == ["0", "1", "4800"]
    host.rx.power_cycle()
    assert host.rx.baud == 4800


def test_the_lock_bit_kills_it():
    host = Host("mtk")
    host.tell(OPTION.format(1, 9600))
    host.rx.power_cycle()
    assert host.rx.locked and not host.send(signed("PMTK605"), 5)


def test_ephemeris_mask_names_the_satellites_in_use():
    host = Host("mtk")
    used = {int(number) for number in only("GPGSA", host.first)[-1][3:15] if number}
    mask = int(only("PMTK001,660,3", host.tell("PMTK660,1800"))[0][3], 16)
    assert {bit + 1 for bit in range(32) if mask >> bit & 1} == used != set()


def test_every_example_command_is_carried_out(shared):
    replies = ("001", "010", "530", "590", "705", "707")
    commands = [
        s for s in examples(shared, "it500-mtk").values() if s[:5] == "$PMTK" and s[5:8] not in replies
    ]
    assert len(commands) > 30
    for command in commands:
        answers = Host("mtk", acks_everything=True).ask(command)
        assert answers and all(ack[2] == "3" for ack in only("PMTK001", answers)), command


@pytest.mark.parametrize(("height", "fixes"), [(9000, "111"), (35000, "010"), (81000, "000")])
def test_the_height_limit_goes_by_the_mode_which_a_power_cycle_loses(height, fixes):
    host = Host("mt3339", route=Route.fixed(60, 25, height))
    qualities = [only("GPGGA", host.listen(3))[-1][6]]
    assert host.tell("PMTK886,3")[0].startswith("$PMTK001,886,3")
    qualities.append(only("GPGGA", host.listen(3))[-1][6])
    host.rx.power_cycle()
    qualities.append(only("GPGGA", host.listen(4))[-1][6])
    assert "".join(qualities) == fixes


def test_any_byte_ends_standby():
    host = Host("mt3339")
    assert host.ask("$PMTK161,0*28")[0].startswith("$PMTK001,161,3")
    assert host.listen(30) == []
    assert host.ask("x") == ["$PMTK010,002*2D"] and only("GPGGA", host.listen(2))
