"""The routes on the emulated W5500-EVB-Pico, with a crowded card and a long log."""

import json
import subprocess

import pytest

from gpsbox.rows import HEADER
from host_tests.box.pico_box import blank_card
from host_tests.needs import ROOT, program
from host_tests.network.test_metrics import samples
from host_tests.network.test_reports import row
from host_tests.network.wired import wired

pytestmark = pytest.mark.pico


def crowded_card(folder):
    """2050 logs, of which the last has 25 MB."""
    for number in range(1, 2051):
        path = folder / f"logs/{number - number % 100:06}/{number:06}_2026-12-21_110000_track.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    path.write_bytes(HEADER + b"".join(row(f"{n / 1e5:.7f}", "-179.9999999") for n in range(300_000)))
    image = blank_card(folder)
    subprocess.run([program("mcopy", "mtools"), "-s", "-i", image, folder / "logs", "::"], check=True)
    return image


def test_every_route_while_logging(tmp_path, stock_image):
    settings = {"web": "on", "log_start": "continue", "log_gpx": "off"}
    with wired(stock_image("UF2_W5500"), tmp_path, settings, card=crowded_card(tmp_path)) as box:
        box.pico.run(8)
        replies = {}
        for path in (
            "/",
            "/sky.json",
            "/track.json",
            "/files/",
            "/files/logs/000100/",
            "/status.json",
            "/metrics",
        ):
            replies[path] = box.get(path).read().decode()
        assert "002050_" in box.command("log list 2050")
    assert replies["/"].strip() == (ROOT / "firmware/gpsbox/tables/page.html").read_text().strip()
    assert json.loads(replies["/sky.json"])["satellites"]
    old, new = json.loads(replies["/track.json"])["segments"]
    assert len(old) > 80 and old[0] == [0, -179.9999999] and new[-1][0] == pytest.approx(46.56, abs=0.01)
    newest = json.loads(replies["/files/"])
    assert newest["files"][-1]["size"] > 25e6 and len(newest["folders"]) == 21
    assert len(json.loads(replies["/files/logs/000100/"])["files"]) == 100
    assert json.loads(replies["/status.json"])["receiver"]["overflows"] == 0
    found = samples(replies["/metrics"])
    assert found["ok"] == 1 and found["log_lost_points_total"] == found["pulses_total missing"] == 0
    assert found["clock_bound_seconds"] < 100e-6 and found["card_free_bytes"] > 2e9
