"""Shortening the names changes nothing that a user or a program sees."""

import json
import re
import shutil
from pathlib import Path

import pytest

from gpsbox_tools.desktop.child import RUN_JOB, run_child
from gpsbox_tools.flash import payload
from gpsbox_tools.flash.short_modules import FOLDER
from gpsbox_tools.flash.short_names import ShortNames
from gpsbox_tools.flash.strip import unparse
from gpsbox_tools.sim import make_receiver
from gpsbox_tools.world import SimulatedWorld
from host_tests import interpreters
from host_tests.boards import test_esp32
from host_tests.memory.every_command import ANY_BOX, DIALECTS, WITH
from host_tests.needs import ROOT
from host_tests.rig import START

BASE = """
class Counter:
    def __init__(self, first_step):
        self._total = first_step
    def grand_total(self):
        return self._total
"""
DERIVED = """
from gpsbox.base import Counter
class Doubler(Counter):
    def double_up(self, by_name):
        self._other = by_name
        self._more = 1
"""


def shortened(folder, ports, also_kept=""):
    """The firmware's source as `gpsbox flash` compiles it, in a copy of the project's layout."""
    files = payload.sources(*ports)
    code = {
        payload.module_name(name): path.read_text() for name, path in files.items() if path.suffix == ".py"
    }
    names = ShortNames(code, frozenset(re.findall(r"\w+", also_kept)))
    for name, path in files.items():
        place = names.path(name).removeprefix(FOLDER + "/") if path.suffix == ".py" else name
        target = folder / "firmware" / place
        target.parent.mkdir(parents=True, exist_ok=True)
        if path.suffix == ".py":
            target.write_text(unparse(names.tree(payload.module_name(name))))
        else:
            shutil.copy(path, target)
    (folder / "firmware/gpsbox/tables/function_names.txt").write_bytes(names.table())
    (folder / "host_tests").symlink_to(ROOT / "host_tests")
    return folder


@pytest.fixture(scope="module")
def desktop(tmp_path_factory):
    return shortened(tmp_path_factory.mktemp("short"), ["desktop"], "faults describe readinto " + RUN_JOB)


def test_names_are_shared_only_if_they_cannot_meet():
    caller = "def elsewhere(thing):\n    thing.double_up(by_name=1)"
    short = ShortNames({"gpsbox.base": BASE, "gpsbox.derived": DERIVED, "gpsbox.caller": caller}).short
    on_one_object = ("_total", "grand_total", "double_up", "_other", "_more")
    assert len({short[name] for name in on_one_object}) == len(on_one_object)
    assert len(set(short.values())) < len(short)
    assert "by_name" not in short


@pytest.mark.parametrize("dialect", DIALECTS)
def test_no_command_crashes(desktop, tmp_path, capfd, dialect):
    entries = ANY_BOX + WITH["logger"] + DIALECTS[dialect]
    lines = [line.removeprefix("?") for entry in entries for line in entry.split("; ")]
    unfit = "watch|events watch|nmea|restart|exit|quit"  # these never end, or they end the run
    commands = [line + " --json" for line in lines if not re.match(unfit, line)]
    plan = {"card": str(tmp_path), "defaults": {}, "commands": commands, "seconds": 0}
    plan |= dict.fromkeys(("keyboard", "prompt", "tour", "real_time"), False)
    script = f"""
import sys
sys.path.insert(0, "{desktop}/firmware")
from gpsbox.box import Box
assert not hasattr(Box, "note_crash")
{RUN_JOB}"""
    world = SimulatedWorld(make_receiver(dialect, START))
    run_child([interpreters.micropython_program(), "-c", script], plan, lambda: world)
    answers = [json.loads(line) for line in capfd.readouterr().out.splitlines()]
    assert any(answer.get("dialect") == dialect for answer in answers)
    assert [answer for answer in answers if "crashed" in str(answer)] == []
    assert not (tmp_path / "journal.txt").exists()


def test_a_crash_is_told_with_the_functions_real_name(desktop, monkeypatch):
    monkeypatch.setattr(interpreters, "ROOT", desktop)
    names = (desktop / "firmware/gpsbox/tables/function_names.txt").read_text()
    module = re.search(r"(\w+) \| gpsbox.dates ", names)[1]
    source = (desktop / f"firmware/{module}.py").read_text()
    short = re.search(r"def (\w+)\(", source)[1]
    script = f"""
from gpsbox import faults
dates = {{}}
exec(compile({source!r}, {module!r}, "exec"), dates)
try:
    dates["{short}"](None, 1, 1)
except TypeError as error:
    print(faults.describe(error))
"""
    assert short != "day_of"
    assert interpreters.micropython(script).endswith("(gpsbox.dates, in day_of)\n")


def test_an_esp32_logs_and_joins_its_network(tmp_path, monkeypatch):
    stand_in = "".join(map(Path.read_text, test_esp32.SCRIPT.parent.glob("*.py")))
    monkeypatch.setattr(interpreters, "ROOT", shortened(tmp_path / "short", ["esp32"], stand_in))
    status = test_esp32.boot(tmp_path, "esp32", [test_esp32.CARD_IN, *test_esp32.END], test_esp32.WIFI)[
        "status"
    ]
    assert (status["time"]["state"], status["box"]["crashes"]) == ("locked", {})
    assert status["log"]["points"] > 30
    assert status["ntp"]["address"]
