"""Settings that ask for more RAM than the board has."""

import json
import os

import pytest

from gpsbox.settings import Settings, keys, room
from host_tests.memory import every_command
from host_tests.memory.every_command import Board

EVERYTHING = {"events": "on", "trace": "on", "ntp": "on"}


@pytest.mark.parametrize(
    ("asked", "free", "instead"),
    [
        (EVERYTHING, 130_000, None),
        (EVERYTHING, 99_000, "trace = off, events = off"),
        (EVERYTHING | {"logger": "off"}, 90_000, None),
        ({"log_buffer": "3000"}, 130_000, "log_buffer = 150"),
        ({"log_buffer": "3000"}, 400_000, None),
        ({"ntp": "on"}, 70_000, "ntp = off, timing = off"),
    ],
)
def test_the_least_needed_gives_way_and_the_track_last(asked, free, instead):
    settings = Settings({})
    for name, text in asked.items():
        keys.assign(settings, keys.find(name), text)
    room.fit(settings, free)
    assert [line.split("runs with ")[1].split(";")[0] for line in settings.problems] == [instead] * bool(
        instead
    )
    assert (settings.logger, settings.unsaved) == (asked.get("logger") != "off", [])


@pytest.mark.pico
def test_a_small_board_says_what_to_switch_off_and_runs_the_rest(tmp_path):
    board = Board("UF2", 168_000, ("logger", "events", "trace", "ntp"))
    with every_command.start(tmp_path, os.environ["UF2"], board, "mtk") as pico:
        status = json.loads(every_command.answer(pico, "status --json").splitlines()[1])
        assert "error" not in every_command.answer(pico, "rx rate 2")
        assert "not enough free RAM" in every_command.answer(pico, "events on")
    (problem,) = status["settings"]["problems"]
    assert "trace = off, events = off" in problem
    assert (status["time"]["state"], status["log"]["state"], pico.resets) == ("locked", "logging", 0)
