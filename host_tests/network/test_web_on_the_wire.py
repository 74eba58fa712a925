"""The web server on stock MicroPython and lwIP, while the box logs."""

import json

import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.network.web_client import parse, request_text
from host_tests.network.wired_web import LARGE, while_logging
from host_tests.rig import START

pytestmark = pytest.mark.pico


def ask_for_everything(box, data):
    assert box.get("/").read().rstrip().endswith(b"</script>")
    assert "open to the whole network" in json.load(box.get("/status.json"))["web"]["summary"]
    assert json.load(box.get("/sky.json"))["satellites"]
    assert json.load(box.get("/track.json"))
    gpx = next(
        each["name"] for each in json.load(box.get("/files/"))["files"] if each["name"].endswith("gpx")
    )
    assert box.get("/files/" + gpx).read().endswith(b"</gpx>\n")
    tag = box.get(LARGE, {"Range": "bytes=0-0"}).headers["ETag"]
    assert box.get(LARGE, {"Range": "bytes=1000-", "If-Range": tag}).read() == data[1000:]
    for name in ("logs/../gpsbox.ini", "logs/%c0%ae%c0%ae/gpsbox.ini", "logs/*", "logs/000000", "logs/%ff"):
        assert box.get("/files/" + name).status == 404
    assert box.get("/", {"Host": "rebound.example"}).status == 403


def ask_beside_bad_clients(box, data):
    stalled = box.peer.connect(80, window=2000)
    stalled.stall()
    stalled.send(request_text(LARGE))
    idle = [box.peer.connect(80) for _ in range(2)]
    start_ns = box.pico.now_ns
    assert box.get("/sky.json").status == 200
    assert box.pico.now_ns - start_ns < 2e9 and idle[0].ended
    box.pico.run(3)  # lwIP fills the last of a window only after a pause
    assert box.get(LARGE).read() == data
    flood = box.peer.connect(80)
    flood.send(request_text("/", {"Cookie": "c" * 20_000}))
    assert parse(flood.read_all()).status == 431
    assert json.load(box.get("/status.json"))["box"]["crashes"] == {}


def test_good_and_bad_clients_cost_no_fix_and_no_pulse(stock_image, tmp_path):
    def visit(box, data):
        ask_for_everything(box, data)
        ask_beside_bad_clients(box, data)

    run = while_logging(stock_image("UF2_W5500"), tmp_path, make_receiver("mtk", START), {}, 30_000, visit)
    assert run.fixes_sent > 5 and (run.fixes_lost, run.pulses_lost) == (0, 0)
