"""No order of commands runs a small board out of RAM. SEEDS=N tries N pairs of orders for each case."""

import json
import os

import pytest

from gpsbox import tables
from host_tests.memory import every_command
from host_tests.memory.every_command import BOARDS, DIALECTS

SPARE = {"pico_w": 8_000, "esp32": 0, "esp32_wifi": 0}  # bytes by which the heap is cut further
# These fall short of that on a Pico W, and are held to what they do leave.
SHORT_ON_A_PICO_W = {"itrax": 4_000, "airoha": 4_000, "casic": 4_000, "ublox": 0}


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
    spare = SHORT_ON_A_PICO_W.get(dialect, SPARE[name]) if name == "pico_w" else SPARE[name]
    type_every_command(tmp_path, stock_image, name, dialect, seed, spare)


@pytest.mark.pico
@pytest.mark.xfail(reason="a Pico W with everything on leaves a CASIC's commands less room", strict=True)
def test_a_pico_w_has_its_full_room_with_a_casic(tmp_path, stock_image):
    type_every_command(tmp_path, stock_image, "pico_w", "casic", 0, SPARE["pico_w"])


def type_every_command(tmp_path, stock_image, name, dialect, seed, spare):
    board = BOARDS[name]
    with every_command.start(tmp_path, stock_image(board.image), board, dialect, spare) as pico:
        entries = every_command.entries(board, dialect)
        assert every_command.failures(pico, entries, f"{name} {dialect} {seed}") == []
        status = json.loads(every_command.answer(pico, "status --json").splitlines()[1])
    assert (pico.resets, status["box"]["crashes"], status.get("settings")) == (0, {}, None)
    assert set(board.switched_on) - {"logger"} <= set(status)
