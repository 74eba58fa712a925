"""Follows each guide, with the commands read from the guide itself, and checks the result that it promises.

The commands run in `sh`, as written but for these substitutions:

- The board is simulated (board.py), on a pseudo-terminal that is named with `--port`. `gpsbox flash` writes
  to MicroPython's unix port; the box that then starts is this checkout's, on CPython.
- The box's address is loopback, and its NTP port a free one.
- The lines that install gpsbox need pip's index, so only `make test-installed` runs them (computer.py).
"""

import re
import shutil
import socket
from contextlib import closing, contextmanager
from xml.etree import ElementTree

import gpxpy
import pytest
from matplotlib.image import imread

from gpsbox_tools.sim.route import HOME
from host_tests import needs
from host_tests.guides.board import Board
from host_tests.guides.computer import INSTALLING
from host_tests.guides.guide import Reader, read_block, read_steps
from host_tests.install.stand_in import StandIn
from host_tests.remote.conftest import ServedBox
from host_tests.timing.clients import free_port

GUIDES = ("guide-first-track.md", "guide-balloon.md", "guide-time-server.md")
NEEDS_NO_BOARD = ("convert", "report")
BOX_ADDRESS = "192.168.1.50"
LAT, LON, GROUND_M = HOME
BURST_M = 30_000
KML = "{http://www.opengis.net/kml/2.2}"


@contextmanager
def following(guide, board, computer, folder):
    """Gives a reader, and the lock to hold while the test acts on the board. No command may be left over."""

    def run(command):
        program, subcommand, *_ = command.split()
        if program == "chronyd":
            return ask_the_time(command, board, computer, folder)
        assert program == "gpsbox"
        if subcommand not in NEEDS_NO_BOARD:
            command = command.replace(subcommand, f"{subcommand} --port {served.path}", 1)
        return computer.run(command, folder)

    reader = Reader([step for step in read_steps(guide) if step.heading != INSTALLING], run)
    with closing(ServedBox(board)) as served:
        yield reader, served.lock
    board.box.close()
    assert reader.steps == []


def ask_the_time(command, board, computer, folder):
    """With -Q, chronyd reads no configuration file and leaves the computer's clock alone."""
    on_loopback = f"server 127.0.0.1 port {board.box.settings.ntp_port} "
    command = command.replace(f"server {BOX_ADDRESS} ", on_loopback)
    assert re.fullmatch(rf'chronyd -Q "{on_loopback}[a-z ]+"', command)
    return computer.run(command.replace("chronyd", needs.program("chronyd", "chrony") + " -t 30"), folder)


def test_no_guide_is_left_out():
    assert {path.name for path in needs.ROOT.glob("docs/guide-*.md")} == set(GUIDES)


def test_a_first_track(computer, tmp_path):
    board = Board(tmp_path / "board")
    board.rx.pulses = list  # none: the guide leaves the PPS wire out
    with StandIn() as micropython:
        board.erase(micropython)
        with following("guide-first-track.md", board, computer, tmp_path) as (reader, lock):
            assert "installed and verified" in reader.follow("Install gpsbox on the board")
            with lock:
                board.wait(30)
            reader.follow("Check that it works")
            with lock:
                board.replug()
                board.wait(40)
                board.travel([(0, *HOME), (60, LAT + 0.001, LON, GROUND_M)])
                board.wait(3)  # pulling the plug costs the last 2 s
                board.replug()
            reader.follow("Fetch the track, and draw it")

    points = [point.point for point in gpxpy.parse((tmp_path / "walk.gpx").read_text()).get_points_data()]
    assert len(points) > 60
    assert points[0].distance_2d(points[-1]) == pytest.approx(111, abs=3)
    assert imread(tmp_path / "walk.png").std() > 0.05, "the picture is blank"


def test_a_balloon(computer, tmp_path):
    """The simulated u-blox has no fix above 12 km unless it is airborne, and forgets that at each reset."""
    board = Board(tmp_path / "board")
    board.wait(10)
    with following("guide-balloon.md", board, computer, tmp_path) as (reader, lock):
        reader.follow("Set the airborne mode")
        with lock:
            board.replug()
            board.wait(40)
        reader.follow("Check it after a power cut")
        with lock:
            board.travel([(0, *HOME), (40, LAT, LON + 0.02, 15_000)])
            board.replug()
            board.wait(40)
            board.travel([(0, LAT, LON + 0.02, 15_000), (40, LAT, LON + 0.04, BURST_M)])
            board.travel([(0, LAT, LON + 0.04, BURST_M), (60, LAT, LON + 0.06, GROUND_M)])
            board.wait(5)
        reader.follow("See the flight")

    lines = list(ElementTree.parse(tmp_path / "flight.kml").iter(KML + "LineString"))
    assert {line.findtext(KML + "altitudeMode") for line in lines} == {"absolute"}
    places = [place for line in lines for place in line.findtext(KML + "coordinates").split()]
    heights = [float(place.split(",")[2]) for place in places]
    assert max(heights) == pytest.approx(BURST_M, abs=500)
    assert heights[0] == heights[-1] == pytest.approx(GROUND_M)
    assert imread(tmp_path / "flight.png").std() > 0.05, "the picture is blank"


def test_a_time_server(computer, tmp_path):
    guide = "guide-time-server.md"
    board = Board(tmp_path / "board", {"ntp_port": free_port(socket.SOCK_DGRAM)})
    shutil.rmtree(board.card)  # the parts list has none
    with following(guide, board, computer, tmp_path) as (reader, lock):
        reader.follow("Switch NTP on")
        with lock:
            board.box.close()  # a computer does not free the socket at a power cut
            board.replug()
            board.wait(60)
        reader.follow("Wait for the lock")
        asked = reader.follow("Ask it the time")
        configured = f'chronyd -Q "{read_block(guide, "conf").strip()}"'
        for output in (asked, ask_the_time(configured, board, computer, tmp_path)):
            offset_s = float(re.search(r"wrong by (\S+) seconds", output)[1])
            assert offset_s == pytest.approx(board.ahead_s, abs=0.25)
