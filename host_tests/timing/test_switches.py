"""Switching the clock's outputs on and off, with room and without."""

import os

import pytest

from gpsbox.storage import appendlog
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.interpreters import pico_files
from host_tests.rig import Rig
from host_tests.timing.test_box import add_events, event_rows, locked_rig, the_file


@pytest.fixture
def too_large(monkeypatch):
    """The folders whose logs find no RAM."""
    folders = {"events"}
    start = appendlog.AppendLog.__init__

    def start_if_room(log, card, folder, *args):
        if folder in folders:
            raise MemoryError
        start(log, card, folder, *args)

    monkeypatch.setattr(appendlog.AppendLog, "__init__", start_if_room)
    return folders


def test_an_output_without_room_stays_wholly_off(tmp_path, too_large):
    rig = locked_rig(tmp_path)
    assert "not enough free RAM" in rig.command("events on")
    settings = rig.box.settings
    assert (settings.events, settings.unsaved, settings.problems) == (False, [], [])
    assert "events" not in rig.report("status")
    too_large.clear()
    rig.command("events on")
    add_events(rig, 3, 10**8)
    rig.run(2)
    assert [row["state"] for row in event_rows(rig)] == ["locked"] * 3


def test_at_the_start_the_others_run_and_the_setting_is_named(tmp_path, too_large):
    rig = Rig(tmp_path, settings={"events": "on", "trace": "on"})
    rig.run(10)
    (problem,) = rig.box.settings.problems
    assert "set events off" in problem
    assert rig.report("status")["settings"]["problems"] == [problem]
    status = rig.report("status")
    assert (status["time"]["state"], status["events"]["summary"]) == ("locked", "on, but not running")
    rig.command("trace off")
    assert " pps\n" in the_file(rig, "traces").read_text()
    rig.command("set events off")
    assert "settings" not in rig.report("status")


@pytest.mark.pico
def test_shared_code_is_loaded_once_in_any_order_and_goes_with_its_last_user(tmp_path):
    script = """
        import sys
        from gpsbox.box import Box
        from gpsbox.ports.rp2 import Port
        box = Box(Port())
        def loaded():
            return {name: module for name, module in sys.modules.items() if name.startswith("gpsbox.timing.")}
        def turn(name, on):
            setattr(box.settings, name, on)
            box.apply_setting(name)
        resident = loaded()
        for first, second in (("events", "trace"), ("trace", "events")):
            turn(first, True)
            shared = loaded()["gpsbox.timing.shared"]
            turn(second, True)
            turn(first, False)
            gone = "gpsbox.timing." + first not in loaded()
            turn(first, True)
            logs = {type(output.log) for output in box.timing.active}
            print(gone, loaded()["gpsbox.timing.shared"] is shared, len(logs), end=" ")
            turn(second, False)
            turn(first, False)
            print(loaded() == resident)
        box.close()
    """
    with Pico(os.environ["UF2"], pico_files(main=False, script=script)) as pico:
        pico.add_card(blank_card(tmp_path), spi=0, cs=17)
        assert pico.exec(script, timeout=30) == "True True 1 True\n" * 2
