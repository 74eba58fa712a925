import json
import pkgutil
import random
import re

import pytest

from gpsbox import tables
from gpsbox.shell import commands
from gpsbox.shell.commands import sky
from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig

UP, DOWN, LEFT, HOME, DELETE = "\x1b[A", "\x1b[B", "\x1b[D", "\x1b[H", "\x1b[3~"
COMMANDS = list(tables.rows("commands"))
ANSWER = "watchdog = on"


@pytest.fixture
def rig(tmp_path):
    rig = Rig(tmp_path)
    rig.screen()
    return rig


def test_it_greets(tmp_path):
    assert Rig(tmp_path).screen().endswith("help.\ngpsbox> ")


@pytest.mark.parametrize("end", ["\r", "\n", "\r\n", "\r\0"])
def test_any_line_end_runs_each_line_once(rig, end):
    screen = rig.type(f"get watchdog{end}GET  watchdog {end}")
    assert screen.count(ANSWER) == screen.count("gpsbox> ") == 2


@pytest.mark.parametrize(
    "keys",
    [
        "get watchdox\x7fg",
        "get watchdogé\x08",
        f"get watchdg{LEFT}o",
        f"xget watchdog{HOME}{DELETE}",
        "nonsense\x15get watchdog",
        "ge\twatc\t",
        f"get watchdog\rget baud\r{UP}{UP}{UP}{DOWN}{UP}",
        "get \x1b[1;5Cwatchdog",
    ],
)
def test_editing(rig, keys):
    rig.type(keys)
    assert ANSWER in rig.type("\r")


def test_tab_lists_the_choices(rig):
    assert "status  sky  set  save" in rig.type("s\t")
    assert "watch status" not in rig.type("\x15watch s\t")
    assert rig.type("t\t").endswith("atus ")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stauts", "there is no command stauts; did you mean status?"),
        ("log strat", "did you mean start?"),
        ("sky 3", "usage: sky"),
        ("watch me", "usage: watch [status|sky]"),
        ("set baud", "usage: set KEY VALUE"),
        ("set buad 1", "did you mean baud?"),
        ('set log_name "a', "a quote is not closed"),
        ("x" * 5000, "over 300 characters"),
        (b"get \xff", "not UTF-8"),
    ],
)
def test_a_mistake_gets_one_clear_line(rig, line, message):
    rig.port.keys += line.encode() if isinstance(line, str) else line
    rig.run(3)
    rig.run_until(lambda: not rig.box.console.waiting)
    rig.port.screen.clear()
    _, answer, prompt = rig.type("\r").split("\n")
    assert answer.startswith("error: ")
    assert message in answer
    assert prompt == "gpsbox> "


def test_the_table_keeps_the_rules_that_it_states():
    names = [command["name"].split() for command in COMMANDS]
    assert not [name for name in names if len(name) > 2 or (len(name) == 2 and name[:1] in names)]
    assert not [command for command in COMMANDS if re.search(r"\][^[]* [^[]", command["usage"])]


def test_the_table_and_the_topics_have_the_same_commands():
    modules = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    coded = [(topic, name) for topic in modules for name in commands.topic(topic).COMMANDS]
    listed = {(command["topic"], command["name"]) for command in COMMANDS}
    served = {(topic, name if (topic, name) in coded else name.split()[0]) for topic, name in listed}
    assert sorted(coded) == sorted(served)


@pytest.mark.parametrize("line", ["status", "sky", "help", "get", "journal", "time", "log list", "nonsense"])
def test_json_is_an_object_per_line(rig, line):
    rig.run(3)
    lines = rig.command(line + " --json").splitlines()
    assert lines
    assert all(isinstance(json.loads(text), dict) for text in lines)


def test_status_fits_one_screen_when_well_and_when_not(tmp_path):
    well = Rig(tmp_path / "well")
    well.run(15)
    dead = make_receiver("generic", START, silent=True, antenna=False)
    unwell = Rig(tmp_path / "unwell", dead, {"buad": 1, "events": "on", "ntp": "maybe"})
    unwell.card.rename(tmp_path / "pulled")
    unwell.run(40)
    for rig, first in ((well, "All is well."), (unwell, "Needs attention: receiver")):
        lines = rig.command("status").splitlines()
        assert lines[0].startswith(first)
        assert len(lines) < 24
        assert max(map(len, lines)) < 80


def test_sky_draws_every_satellite_within_a_screen(tmp_path):
    rig = Rig(
        tmp_path,
        make_receiver("generic", START, constellations=4, satellites=12, baud=115200),
        {"baud": 115200},
    )
    rig.run(4)
    text = rig.command("sky")
    assert text.startswith("48 in view")
    assert len(text.splitlines()) < 24
    assert max(map(len, text.splitlines())) < 80
    for satellite in rig.report("sky")["satellites"]:
        assert f"{satellite['number']:02} {satellite['snr']:2} " in text


def test_sky_lists_64_satellites(tmp_path):
    crowded = make_receiver("generic", START, constellations=4, satellites=16, baud=115200)
    rig = Rig(tmp_path, crowded, {"baud": 115200})
    rig.run(4)
    assert len(set(re.findall(r"[a-zA-Z]\d\d(?= \d\d [#-])", rig.command("sky")))) == 64
    assert len(rig.report("sky")["satellites"]) == 64


def test_no_sentence_lands_inside_a_long_line_of_json(tmp_path):
    rig = Rig(tmp_path, settings={"nmea": "on"})
    rig.run(3)
    rig.screen()
    lines = []
    while rig.seconds < 8:
        lines += rig.command("status --json").splitlines()
    assert all(json.loads(line)["box"]["ok"] for line in lines if not line.startswith("$"))
    assert "$GPRMC" in rig.type("", 2)


def test_what_is_typed_after_a_tab_or_a_mistake_is_kept(rig):
    screen = rig.type("x" * 301 + "\rge\twatc\t\rnonsense\rget watchdog\r", 2)
    assert (screen.count("error: "), screen.count(ANSWER), screen.count("gpsbox> ")) == (2, 2, 4)


def test_half_a_line_and_the_history_outlast_a_long_pause(rig):
    rig.type("get watch", 70)
    assert ANSWER in rig.type("dog\r", 70)
    assert ANSWER in rig.type(UP + "\r")


def test_watch_refreshes_until_a_key(rig):
    assert rig.type("watch\r\n", 3.5).count("Any key ends this.") == 4
    assert rig.type("q") == "gpsbox> "


def test_the_box_goes_on_while_the_host_does_not_read(rig):
    rig.run(3)
    rig.port.host_reads = False
    rig.port.keys += b"get\r" * 3 + b"half a li"
    rig.run(10)
    assert rig.box.decoder.fix.time_ms >= (12 * 3600 + 12) * 1000
    rig.port.host_reads = True
    screen = rig.type("", 3)
    assert screen.count(ANSWER) == 3
    assert screen.endswith("half a li")


def test_set_save_and_restart(rig):
    assert "after save and restart" in rig.command("set watchdog = off")
    assert "is not saved" in rig.command("restart")
    rig.command("set not_before=2020-01-01")
    rig.command("save")
    rig.command("restart")
    assert rig.box.restarting
    rig.power_on()
    assert (rig.box.settings["watchdog"], rig.box.settings["not_before"]) == (False, (2020, 1, 1))
    rig.command('set watchdog ""')
    assert rig.box.settings["watchdog"] is True


def test_a_command_that_runs_out_of_ram_says_so(rig, monkeypatch):
    def exhaust(box):
        raise MemoryError

    monkeypatch.setattr(sky, "screen", exhaust)
    assert rig.command("sky").startswith("error: there is not enough free RAM")
    assert ANSWER in rig.command("get watchdog")


def test_the_password_is_never_shown(rig):
    screen = rig.type(f"set wifi_password hunter22{LEFT}\r{UP}\x15get\rget wifi_password --json\rstatus\r", 2)
    assert rig.box.settings["wifi_password"] == "hunter22"
    assert "(hidden)" in screen
    assert "hunter" not in screen


def test_random_lines_and_keys_crash_nothing(rig):
    chance = random.Random(7)
    names = [command["name"] for command in COMMANDS]
    words = [
        "",
        "0",
        "1",
        "-1",
        "on",
        "off",
        "9" * 30,
        "1.5",
        "é",
        "../..",
        '"a b"',
        "--json",
        "%s",
        "*",
        "²",
    ]
    rig.run(4)
    for _ in range(200):
        line = " ".join([chance.choice(names), *chance.choices(words, k=chance.randrange(4))])
        rig.port.keys += line.encode() + chance.choice([b"", b"", b"\t", chance.randbytes(3)]) + b"\r\r"
        # A watch ends at a key, and NMEA output only at its own words.
        for _ in range(200):
            rig.run(0.1)
            if not rig.port.keys and not rig.box.shell.session().busy:
                break
            rig.port.keys += b"\x15"
        rig.port.keys += b"nmea off\r" * rig.box.console.quiet
    assert not [line for line in rig.box.journal.lines() if "crashed" in line]
