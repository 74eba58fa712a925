"""The page in headless Chromium, served by the desktop box on loopback.

With GPSBOX_SCREENSHOTS set to a folder, the pictures go there; docs/page.png is desktop.png in 256 colours.
"""

import os
import socket
import threading
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from host_tests.needs import program
from host_tests.rig import Rig
from host_tests.timing.clients import free_port

PHONE, DESKTOP = {"width": 320, "height": 700}, {"width": 1180, "height": 700}
PASSWORD = "open sesame"
MARKUP = "<img src=x onerror=document.title=1>"
HOSTILE_LOG = f"logs/000000/000099_{MARKUP}#%41?{'w' * 80}.csv"
LOOPBACK_ONLY = [
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
HIDE = """hidden => {
    Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
    document.dispatchEvent(new Event("visibilitychange", {bubbles: true}));
}"""

expect.set_options(timeout=20_000)


class RunningBox:
    """Runs a rig in real time, in a thread, since the browser's calls block."""

    def __init__(self, rig):
        self.rig = rig
        self._turn = threading.Lock()
        self._running = True
        self._thread = threading.Thread(target=self._run)
        self._thread.start()

    def _run(self):
        while self._running:
            with self._turn:
                before = self.rig.seconds
                self.rig.step()
                took = self.rig.seconds - before
            time.sleep(took)

    @contextmanager
    def paused(self):
        with self._turn:
            yield self.rig

    def stop(self):
        self._running = False
        self._thread.join()
        self.rig.box.close()


@pytest.fixture
def box(tmp_path):
    rig = Rig(
        tmp_path,
        "ublox10",
        {"web": "on", "web_password": PASSWORD, "web_port": free_port(socket.SOCK_STREAM)},
    )
    rig.run(560 if "GPSBOX_SCREENSHOTS" in os.environ else 40)
    running = RunningBox(rig)
    yield running
    running.stop()


@pytest.fixture
def page():
    chromium = program("chromium", "chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=LOOPBACK_ONLY)
        yield browser.new_page(
            viewport=DESKTOP, http_credentials={"username": "anyone", "password": PASSWORD}
        )
        browser.close()


def photograph(page, name):
    if folder := os.environ.get("GPSBOX_SCREENSHOTS"):
        page.screenshot(path=Path(folder, name + ".png"), full_page=True)


def scrolls_sideways(page):
    return page.evaluate(
        "[...document.querySelectorAll('html, section, #files')].some(e => e.scrollWidth > e.clientWidth)"
    )


def test_a_visit(box, page):
    """It is one test, so that the browser starts once."""
    address = f"http://127.0.0.1:{box.rig.box.settings.web_port}/"
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address)
    see_a_healthy_box(box, page)
    see_it_on_a_phone(page)
    see_a_fault_and_hostile_names(box, page)
    download_an_older_log(box, page)
    hide_the_tab(page, requests)
    lose_the_box_and_find_it(box, page)
    assert not errors and all(url.startswith(address) for url in requests)


def see_a_healthy_box(box, page):
    expect(page.locator("h1")).to_have_text("All is well")
    expect(page.locator("#files a")).to_contain_text(["CSV", "GPX"])
    expect(page.locator("#utc")).to_contain_text("12:0")
    expect(page.locator("#bound")).to_contain_text("2026-12-21, locked, within 5")
    with box.paused() as rig:
        satellites = rig.report("sky")["satellites"]
        used, lat = sum(each["used"] for each in satellites), rig.box.decoder.fix.lat_e7 / 1e7
    expect(page.locator("#seen")).to_have_text(f"{len(satellites)} in view, {used} used")
    assert page.locator("#sky > g").count() == page.locator("#bars > div").count() == len(satellites)
    assert page.locator("#track path").first.get_attribute("d").count("L") > 20
    expect(page.locator("#track text")).to_contain_text("m")
    shown = page.inner_text("#where").rpartition(": ")[2].split(",")[0]
    assert float(shown) == pytest.approx(lat, abs=0.005)
    assert not scrolls_sideways(page)
    photograph(page, "desktop")


def see_it_on_a_phone(page):
    def background():
        return page.evaluate("getComputedStyle(document.body).backgroundColor")

    light = background()
    page.set_viewport_size(PHONE)
    page.emulate_media(color_scheme="dark")
    assert background() != light and not scrolls_sideways(page)
    photograph(page, "phone")


def see_a_fault_and_hostile_names(box, page):
    with box.paused() as rig:
        rig.box.settings.problems.append(MARKUP)
        (rig.card / HOSTILE_LOG).write_text("hostile")
        (rig.card / "logs/000100").mkdir()
        for number in range(100, 112):
            (rig.card / f"logs/000100/{number:06}_undated_track.csv").touch()
    page.reload()
    expect(page.locator("h1")).to_have_text("Needs attention: settings")
    expect(page.locator("#hint")).to_have_text(MARKUP)
    expect(page.locator("#files a")).to_have_count(12)
    page.select_option("#folder", label="logs/000000")
    expect(page.locator("#files")).to_contain_text(MARKUP)
    assert not page.locator("img").count() and not scrolls_sideways(page)
    photograph(page, "fault")


def download_an_older_log(box, page):
    with page.expect_download() as started:
        page.locator("#files div", has_text=MARKUP).locator("a").click()
    assert started.value.path().read_bytes() == (box.rig.card / HOSTILE_LOG).read_bytes()


def hide_the_tab(page, requests):
    """A headless tab is never hidden, so it is only told so."""
    page.evaluate(HIDE, True)
    page.wait_for_timeout(300)
    count = len(requests)
    page.wait_for_timeout(2500)
    assert len(requests) == count and page.inner_text("#utc") == "--:--:--"
    page.evaluate(HIDE, False)
    expect(page.locator("#utc")).to_contain_text("12:0")


def lose_the_box_and_find_it(box, page):
    with box.paused() as rig:
        rig.command("set web off")
    expect(page.locator("h1")).to_have_text("The box is not answering")
    assert page.inner_text("#utc") == "--:--:--" and "within" not in page.inner_text("main")
    photograph(page, "lost")
    with box.paused() as rig:
        rig.command("set web on")
    expect(page.locator("#bound")).to_contain_text("within")
