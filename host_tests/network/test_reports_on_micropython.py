"""The routes' content on MicroPython, whose library is smaller and whose loader lets code go."""

import json

from gpsbox_tools.desktop.child import run_child
from gpsbox_tools.sim import make_receiver
from gpsbox_tools.world import SimulatedWorld
from host_tests.interpreters import micropython_program
from host_tests.needs import ROOT
from host_tests.network.test_metrics import samples
from host_tests.rig import START

SCRIPT = """
import json, os, sys
from gpsbox.box import Box
from gpsbox.jobs import Job
from gpsbox.network import metrics, reports
from gpsbox.ports.desktop import Port
from gpsbox.ports.desktop.pipe import PipeWorld

folder = json.loads(os.getenv("GPSBOX_PLAN"))["folder"]
port = Port(PipeWorld(int(sys.argv[-2]), int(sys.argv[-1]), False), folder, folder, {"greeting": "off"})
box = Box(port)
while box.timing.state != "locked" or box.logger.backlog.saved < 5:
    port.sleep_ms(box.poll())
for route in (reports.page, reports.status, reports.sky, reports.track, reports.files, metrics.metrics):
    job = Job(route(box))
    with open(folder + "/" + route.__name__, "wb") as file:
        while not job.done:
            file.write(job.step() or b"")
    job.result()
"""


def test_every_route(tmp_path):
    command = [micropython_program(), "-c", SCRIPT]
    assert not run_child(
        command, {"folder": str(tmp_path)}, lambda: SimulatedWorld(make_receiver("generic", START))
    )
    status, sky, track, files = (
        json.loads((tmp_path / name).read_text()) for name in ("status", "sky", "track", "files")
    )
    assert (tmp_path / "page").read_bytes() == (ROOT / "firmware/gpsbox/tables/page.html").read_bytes()
    assert status["ok"] and len(track["segments"][0]) == status["log"]["points"]
    assert {"name": track["name"], "size": (tmp_path / track["name"]).stat().st_size} in files["files"]
    found = samples((tmp_path / "metrics").read_text())
    assert found["ok"] == found["clock_state locked"] == 1 and 0 < found["clock_bound_seconds"] < 0.01
    assert found["satellites_in_view"] == len(sky["satellites"]) > 3
