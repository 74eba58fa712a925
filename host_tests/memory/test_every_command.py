"""No order of commands runs a small board out of RAM. SEEDS=N tries N pairs of orders for each case."""

import itertools
import json
import os
from collections import Counter
from dataclasses import replace

import pytest

from gpsbox import tables
from gpsbox_tools.sim import make_receiver
from host_tests.interpreters import pico_files
from host_tests.memory import every_command
from host_tests.memory.every_command import BOARDS, DIALECTS
from host_tests.network.wired import wired
from host_tests.rig import START

TOO_TIGHT = pytest.mark.xfail(
    reason="beside a client of the feed, and just after a web request, the largest commands can lack RAM",
    raises=AssertionError,
    strict=True,
)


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
    with every_command.start(tmp_path, stock_image(board.image), board, dialect) as pico:
        entries = every_command.entries(board, dialect)
        assert every_command.failures(pico, entries, f"{name} {dialect} {seed}") == []
        status = json.loads(every_command.answer(pico, "status --json").splitlines()[1])
    assert (pico.resets, status["box"]["crashes"], status.get("settings")) == (0, {}, None)
    assert set(board.switched_on) - {"logger"} <= set(status)


@pytest.mark.pico
@pytest.mark.parametrize(
    ("name", "heap", "dialect"),
    [("pico_w", None, "ublox"), pytest.param("esp32_wifi", 178_000, "mtk", marks=TOO_TIGHT)],
)
def test_every_command_while_the_page_and_the_feed_have_clients(tmp_path, stock_image, name, heap, dialect):
    """The emulator has no radio, so a wired board stands in.

    Ethernet and its packet stamps take 14 kB more than Wi-Fi. That board has only 8 kB more than a Pico W,
    and leaving out the trace makes up for most of the rest.
    """
    board = replace(BOARDS[name], switched_on=[part for part in BOARDS[name].switched_on if part != "trace"])
    files = pico_files() | {"boot.py": every_command.ballast(heap)}
    settings = every_command.settings_of(board)
    routes = itertools.cycle(["/status.json", "/sky.json", "/track.json", "/files/", "/metrics", "/"])
    head_starts = itertools.cycle([0, 0.2, 0.5, 1.5, 0.05])  # seconds, before the command is typed
    requests = []

    def ask_for_a_route():
        if not requests or requests[-1].ended:
            requests.append(box.peer.connect(80))
            requests[-1].send(f"GET {next(routes)} HTTP/1.1\r\nHost: gpsbox\r\n\r\n".encode())
            requests[-1].close()
            box.pico.run(next(head_starts))

    with wired(
        stock_image("UF2_W5500"), tmp_path, settings, make_receiver(dialect, START), files=files
    ) as box:
        box.pico.run(6)
        box.pico.pulse(every_command.EVENT_PIN)
        box.pico.run(3)
        feed = box.peer.connect(every_command.FEED_PORT)
        entries = [entry for entry in every_command.entries(board, dialect) if "set web" not in entry]
        entries = [entry for entry in entries if "set nmea_port" not in entry]
        assert every_command.failures(box.pico, entries, name, 1, ask_for_a_route) == []
        box.pico.run(5)  # for a set-up of the receiver that the last command may have caused
        assert {box.get(next(routes)).status for _ in range(6)} == {200}
        status = box.report("status")
    assert (box.pico.resets, status["box"]["crashes"], status.get("settings")) == (0, {}, None)
    assert (feed.ended, len(feed.received) > 20_000) == (False, True)
    answers = Counter(bytes(request.received[:12]) for request in requests)
    assert answers[b"HTTP/1.1 200"] > 10 and answers[b"HTTP/1.1 503"] > 10  # those gave way to a command
