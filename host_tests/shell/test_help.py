import json
import re

import pytest

from gpsbox import tables
from gpsbox.settings import keys
from gpsbox.shell import lookup
from gpsbox.shell.render import pieces
from gpsbox.shell.status import bound_text, counted
from host_tests.rig import Rig

COMMANDS = list(tables.rows("commands"))
LONGER = list(tables.rows("help"))


@pytest.fixture(scope="module")
def rig(tmp_path_factory):
    rig = Rig(tmp_path_factory.mktemp("box"), "mtk")
    rig.run(8)
    return rig


def words(text):
    return " ".join(text.split())


def test_the_longer_help_follows_the_commands_and_covers_their_groups():
    names = [command["name"] for command in COMMANDS]
    assert [row["name"] for row in LONGER if row["example"]] == names
    groups = {name.split()[0] for name in names if " " in name}
    assert {row["name"] for row in LONGER if not row["example"]} == groups


def test_help_describes_every_first_word_on_one_screen(rig):
    lines = rig.command("help").splitlines()
    described = {line.split()[0] for line in lines if re.fullmatch(r"\w+ {2,}\S+ .+", line)}
    assert described == {command["name"].split()[0] for command in COMMANDS}
    assert len(lines) < 24


def test_help_for_a_command_tells_more_with_an_example_of_that_command(rig):
    for command in COMMANDS:
        report, text = rig.report("help " + command["name"]), rig.command("help " + command["name"])
        assert len(report["more"].split()) > 3
        assert all(words(report[part]) in words(text) for part in ("usage", "help", "more"))
        assert text.endswith(f"\nExample: {report['example']}\n")
        assert lookup.find(lookup.split(report["example"].removesuffix(" --json")))[1] == command["name"]


def test_the_receivers_examples_work(tmp_path):
    """On a receiver that has the command. Those that need a wire or a download have tests of their own."""
    rig = Rig(tmp_path, "mt3339")
    rig.run(8)
    rig.command("rx baud 38400")
    for row in LONGER:
        if row["name"].startswith("rx ") and row["name"] not in ("rx logs", "rx orbits", "rx reset"):
            assert "error: " not in rig.command(row["example"]), row["example"]
            if row["name"] == "rx sentences":
                rig.command("rx rate 1")


@pytest.mark.parametrize(
    ("line", "same_as"),
    [
        ("?", "help"),
        ("--help", "help"),
        ("? log", "help log"),
        ("log help", "help log"),
        ("rx ?", "help rx"),
        ("rx --help", "help rx"),
        ("status -h", "help status"),
        ("restart --help", "help restart"),
        ("log start trip --help", "help log start"),
        ("set baud --help", "help baud"),
        ("HELP Rx Rate", "help rx rate"),
    ],
)
def test_other_ways_of_asking(rig, line, same_as):
    assert rig.command(line) == rig.command(same_as)
    assert "error: " not in rig.command(line)
    assert not rig.box.restarting


def test_help_for_a_setting_says_what_it_takes(rig):
    assert "from 0.25 to 600 seconds" in rig.command("help sync_interval")
    for key in keys.every():
        assert "must be" in rig.command("help set " + key["name"]), key["name"]


@pytest.mark.parametrize(
    ("word", "found"),
    [("balloon", "rx motion"), ("rate", "rx rate"), ("waypoint", "pin_button"), ("wifi", "wifi_name")],
)
def test_help_searches_for_any_other_word(rig, word, found):
    assert "\n" + found in "\n" + rig.command("help " + word)


def test_help_for_a_wrong_word_says_what_was_meant(rig):
    assert rig.command("help stauts") == "error: there is no command stauts; did you mean status?\n"


@pytest.mark.parametrize("word", ["exit", "quit"])
def test_exit_leaves_a_board_running(tmp_path, word):
    rig = Rig(tmp_path)
    rig.port.board = "pico"
    assert "The box runs on" in rig.type(word + "\r")
    assert "watchdog = on" in rig.type("get watchdog\r")


def test_nothing_is_wider_than_a_terminal(rig):
    rig.command("set rx_send " + "|".join(["PMTK605"] * 20))
    lines = ["help", "help rx", "help log", "help the", "get", "rx datums mean", "rx info", "log info"]
    lines += ["help " + row["name"] for row in COMMANDS + list(keys.every())]
    lines += ["rx help " + row["name"] for row in tables.rows("dialects")]
    lines += [f"set {key['name']} {'?' * 70}" for key in keys.every() if key["name"] != "rx_send"]
    lines += [
        "rx",
        "rx do 390 9",
        "rx restart factory",
        "time",
        "log free",
        "log list",
        "file list",
        "journal",
    ]
    shown = "".join(map(rig.command, lines)) + rig.type("\t\x15get \t\x15rx \t\x15", 1).replace("\r", "\n")
    assert max(map(len, shown.splitlines())) < 80
    rig.command('set rx_send ""')


def test_each_line_of_a_long_failure_is_an_error_and_json_has_it_whole(rig):
    first, second = rig.command("set rx_sentences foo").splitlines()
    whole = rig.report("set rx_sentences foo")["error"]
    assert whole == first.removeprefix("error: ") + second.removeprefix("error:  ")


def test_a_logs_lines_are_not_wrapped(rig):
    shown = rig.command("log get last")
    assert max(map(len, shown.splitlines())) > 80
    assert next(rig.card.rglob("*.csv")).read_text().startswith(shown)
    assert json.loads(rig.command("log get last --json").split("\n")[0]) == {"message": shown.split("\n")[0]}


@pytest.mark.parametrize("line", ["x" * 200, "a " * 100, " " * 78 + "word", "one: " * 40, "é" * 100 + " b"])
def test_wrapping_loses_no_text(line):
    parts = "".join(pieces(line, as_json=False)).splitlines()
    assert max(map(len, parts)) < 80
    assert "".join("".join(parts).split()) == "".join(line.split())


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (0, "0 points"),
        (1, "1 point"),
        (999999, "999999 points"),
        (8076923, "8.0 million points"),
        (316025068, "316 million points"),
        (1960000000, "1.9 billion points"),
    ],
)
def test_counts(count, text):
    assert counted(count, "point") == text


def test_a_bound_is_never_rounded_down_by_a_microsecond_or_more():
    assert [bound_text(us) for us in (51.2, 43001, 1100051)] == ["51 us", "44 ms", "1.2 s"]


def test_the_room_on_the_card_is_rounded(rig, monkeypatch):
    monkeypatch.setattr(rig.box.card, "free", lambda: 2_100_000_000)
    assert rig.command("log free") == "2.1 GB free: about 8.0 million points, or 93 days at 1 Hz\n"
    assert rig.report("log free")["points"] == 8076923


@pytest.mark.parametrize(
    ("keys_typed", "line"),
    [
        ("set logger of\t", "set logger off "),
        ("set rx_motion a\t", "set rx_motion airborne "),
        ("set receiver = ub\t", "set receiver = ublox "),
        ("set receiver au\t", "set receiver auto "),
        ("rx motion ai\t", "rx motion airborne "),
        ("rx systems GPS Gal\t", "rx systems GPS Galileo "),
        ("rx sentences GGA R\t", "rx sentences GGA RMC "),
        ("rx restart c\t", "rx restart cold "),
        ("help rx mo\t", "help rx motion "),
        ("set baud 38\t", "set baud 38400 "),
        ("help min_d\t", "help min_distance "),
        ("? rx ra\t", "? rx rate "),
        ("set min_sats \t", "set min_sats "),
        ("set logger on \t", "set logger on "),
    ],
)
def test_tab_completes_values(rig, keys_typed, line):
    rig.type("\x15")
    assert rig.type(keys_typed) == line
