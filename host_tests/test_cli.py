"""The `gpsbox` command's help, and what it says to a wrong word."""

import subprocess
import sys

import pytest

from gpsbox import VERSION
from gpsbox_tools.cli import COMMANDS, main


def fits(text):
    return max(map(len, text.splitlines())) <= 80


@pytest.mark.parametrize("words", [[], ["help"], ["-h"], ["--help"], ["help", "help"]])
def test_the_overview_lists_every_command(capsys, words):
    assert main(words) == 0
    text = capsys.readouterr().out
    assert [line.split()[0] for line in text.splitlines() if line.startswith("  ")] == list(COMMANDS)
    assert fits(text)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_help_fits_80_columns_even_in_a_wide_terminal(capsys, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "200")
    texts = []
    for words in (["help", name], [name, "--help"]):
        with pytest.raises(SystemExit, match="0"):
            main(words)
        texts.append(capsys.readouterr().out)
    assert texts[0] == texts[1]
    assert texts[0].startswith(f"usage: gpsbox {name} ")
    assert fits(texts[0])


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["stauts"], "Did you mean status?"),
        (["Doctor"], "Did you mean doctor?"),
        (["help", "covnert"], "Did you mean convert?"),
        (["xyzzy"], "there is no command 'xyzzy'.\n"),
        (["sky"], 'gpsbox shell -c "help sky"'),
        (["--port", "COM3", "status"], "a command must come before --port"),
    ],
)
def test_a_wrong_word_gets_a_hint(capsys, words, hint):
    assert main(words) == 2
    printed = capsys.readouterr()
    assert hint in printed.err
    assert not printed.out


def test_a_wrong_option_shows_its_own_commands_usage(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["status", "--jsno"])
    assert capsys.readouterr().err.startswith("usage: gpsbox status ")


@pytest.mark.parametrize("option", ["--h", "--he"])
def test_help_may_be_abbreviated(capsys, option):
    assert main([option]) == 0
    assert capsys.readouterr().out.startswith("usage: gpsbox COMMAND")


@pytest.mark.parametrize("option", ["--version", "--ver", "--v"])
def test_the_version(capsys, option):
    assert main([option]) == 0
    assert capsys.readouterr().out == f"gpsbox {VERSION}\n"


def test_convert_does_not_wait_for_the_other_commands_imports():
    script = "import sys, gpsbox_tools.cli as cli; cli.COMMANDS['convert'][0](); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "gpsbox_tools.convert" in loaded
    assert not {"serial", "mpremote", "matplotlib", "gpsbox_tools.sim"} & set(loaded)
