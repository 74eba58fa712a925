"""No order of commands runs a small board out of RAM. SEEDS=N tries N pairs of orders for each case."""

import json
import os

import pytest

from gpsbox import tables
from host_tests.memory import every_command
from host_tests.memory.every_command import BOARDS, DIALECTS

SPARE = {"pico_w": 15_000, "esp32": 0, "esp32_wifi": 15_000}  # bytes by which the heap is cut further


def test_the_list_has_every_command():
    entries = every_command.entries(BOARDS["pico_w"], "mtk")
    lines = [line.removeprefix("?") + " " for entry in entries for line in entry.split("; ")]
    names = [row["name"] for row in tables.rows("commands")]
    assert [name for name in names if not any(line.startswith(name + " ") for line in lines)] == []


@pytest.mark.pico
@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "1"))))
@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("name", BOARDS)
def test_every_command_twice_over(tmp_path, stock_image, name, dialect, seed):
    board = BOARDS[name]
    with every_command.start(tmp_path, stock_image(board.image), board, dialect, SPARE[name]) as pico:
        entries = every_command.entries(board, dialect)
        assert every_command.failures(pico, entries, f"{name} {dialect} {seed}") == []
        status = json.loads(every_command.answer(pico, "status --json").splitlines()[1])
    assert (pico.resets, status["box"]["crashes"], status.get("settings")) == (0, {}, None)
    assert set(board.switched_on) - {"logger"} <= set(status)
