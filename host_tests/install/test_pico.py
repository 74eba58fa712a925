"""From a stock image to a pulled track, as a new user would go, on the emulated Pico."""

import csv
import json
import os
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal

import gpxpy
import pytest

from gpsbox_tools.flash import payload
from gpsbox_tools.sim import make_receiver
from host_tests.emulator import Pico
from host_tests.install.stand_in import StandIn
from host_tests.interpreters import pico_files
from host_tests.needs import ROOT, program

pytestmark = pytest.mark.pico

START = datetime(2026, 12, 21, 12, 0, 0, 300_000, tzinfo=UTC)


def call(module, *args):
    command = [sys.executable, "-m", module, *map(str, args)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done.stdout


def gpsbox(*args):
    return call("gpsbox_tools", *args)


def wire_up(pico, folder):
    """A receiver and a blank card, on the default pins. Returns the receiver's epochs, as they come."""
    image = folder / "card.img"
    subprocess.run(
        [program("mkfs.vfat", "dosfstools"), "-C", image, "65536"], check=True, capture_output=True
    )
    pico.add_card(image, spi=0, cs=17)
    receiver, epochs = make_receiver("mtk", START), []
    receiver.on_epoch = epochs.append
    pico.attach(receiver, uart=0, pps=2, ppm=12.5)
    return epochs


def status(port):
    report = json.loads(gpsbox("shell", "--port", port, "-c", "status --json"))
    assert report["box"]["crashes"] == {}
    return {name: entry for name, entry in report.items() if name != "ok"}


def assert_working(port):
    report = status(port)
    assert {name: entry for name, entry in report.items() if not entry["ok"]} == {}
    return report


def test_flash_then_status_then_pull(tmp_path):
    own = {"gpsbox.ini": b"log_name = mine\n", "notes.txt": b"mine"}
    with Pico(os.environ["UF2"], own | {"lib/gpsbox/box.py": "raise SystemExit"}) as pico:
        epochs = wire_up(pico, tmp_path)
        port = pico.serve_pty()
        output = gpsbox("flash", "--port", port)
        assert "Raspberry Pi Pico with RP2040 (pico)" in output
        assert "on pico, up" in output
        assert own.items() <= pico.files().items()

        pico.reboot()
        pico.run(30)
        resets = pico.resets
        screen = gpsbox("shell", "--port", port, "-c", "status")
        assert "MediaTek" in screen
        assert "locked" in screen
        assert_working(port)
        gpsbox("pull", tmp_path / "logs", "--port", port)
        pico.run(10)
        assert "after the first" in gpsbox("pull", tmp_path / "logs", "--port", port)
        assert_working(port)
        assert pico.resets == resets

        # The watchdog is running now, and has to let mpremote stay for longer than its timeout.
        stay = "import time; time.sleep(9); print('still here')"
        assert "still here" in call("mpremote", "connect", port, "exec", stay)
        assert pico.resets == resets
        pico.reboot()
        pico.run(3)
        assert "(0 of" in gpsbox("flash", "--port", port)

    route = {epoch.utc: (epoch.lat_e7, epoch.lon_e7) for epoch in epochs if epoch.valid}
    rows = list(csv.DictReader(max((tmp_path / "logs").rglob("*mine.csv")).read_text().splitlines()))
    track = {
        datetime.fromisoformat(f"{row['utc_date']}T{row['utc_time']}Z"): (e7(row["lat"]), e7(row["lon"]))
        for row in rows
    }
    assert len(track) > 30
    assert track == {utc: place for utc, place in route.items() if min(track) <= utc <= max(track)}
    points = gpxpy.parse(max((tmp_path / "logs").rglob("*.gpx")).read_text()).walk(only_points=True)
    places = {point.time: (e7(point.latitude), e7(point.longitude)) for point in points}
    assert len(places) > 30
    assert places.items() <= route.items()
    assert not list((tmp_path / "logs").rglob("*.old*"))


def e7(degrees):
    return round(Decimal(degrees) * 10**7)


def test_the_one_file_image_boots(tmp_path):
    gpsbox("flash", "--uf2", os.environ["UF2"], "-o", tmp_path / "box.uf2")
    with Pico(tmp_path / "box.uf2") as pico:
        wire_up(pico, tmp_path)
        pico.run(25)
        assert_working(pico.serve_pty())


def test_the_mip_install_boots(tmp_path):
    with StandIn(blocks=352) as board:  # far quicker to copy to than the emulator
        board.mip_install(ROOT / "package.json")
        files = board.files()
    assert files["/main.py"] == payload.MAIN
    with Pico(os.environ["UF2"], files) as pico:
        wire_up(pico, tmp_path)
        pico.run(40)
        assert_working(pico.serve_pty())


def test_the_compiled_mip_package_boots_on_a_pico_w(tmp_path, stock_image):
    gpsbox("flash", "--mip", "pico_w", "-o", tmp_path)
    with StandIn() as board:
        board.mip_install(tmp_path / "package.json")
        files = board.files()
    no_radio = {"gpsbox.ini": "pin_led = none"}
    with Pico(stock_image("UF2_W"), files | no_radio) as pico:
        pico.run_until("gpsbox> ")
        pico.type("status\r")
        pico.run_until("on pico_w, up")


@pytest.mark.parametrize("session", [[], ["resume"]])
def test_mpremote_works_on_a_box_and_installs_a_program_that_uses_it(tmp_path, session):
    (tmp_path / "mine.py").write_text("from gpsbox.box import Box\nprint('my', Box.__name__)\n")
    (tmp_path / "mine.json").write_text('{"urls": [["../main.py", "mine.py"]]}')
    with Pico(os.environ["UF2"], pico_files()) as pico:
        pico.run_until("gpsbox> ")
        steps = ["ls", "+", "df", "+", "cp", tmp_path / "mine.py", ":copy.py", "+"]
        steps += ["mip", "install", tmp_path / "mine.json"]
        assert "main.py" in call("mpremote", "connect", pico.serve_pty(), *session, *steps)
        pico.stop_pty()
        assert pico.files()["copy.py"] == pico.files()["main.py"] == (tmp_path / "mine.py").read_bytes()
        pico.type("\x04")  # a soft reset
        pico.run_until("my Box")


def test_wrong_pins_give_a_message_and_a_box_that_starts(tmp_path):
    gpsbox("flash", "--uf2", os.environ["UF2"], "-o", tmp_path / "box.uf2")
    wrong = "pin_tx = 5\npin_sck = 7\npin_pps = 40\npin_led = 1\n"
    with Pico(tmp_path / "box.uf2", {"gpsbox.ini": wrong}) as pico:
        wire_up(pico, tmp_path)
        pico.run(25)
        report = status(pico.serve_pty())
    assert [name for name, entry in report.items() if not entry["ok"]] == ["settings"]
    assert [problem.split(":")[0] for problem in report["settings"]["problems"]] == wrong.splitlines()
