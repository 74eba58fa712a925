"""Downloads: which files, which ranges, and resuming one that has grown."""

import http.client
import random
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from gpsbox.network.web_download import CLOSING_TAGS
from gpsbox.track import gpx
from host_tests import needs
from host_tests.network.web_client import Client, WebRig, request_text

DATA = random.Random(1).randbytes(5000)


@pytest.fixture
def rig(tmp_path):
    rig = WebRig(tmp_path)
    yield rig
    rig.close()


def present_log(rig, suffix):
    """Its file and its address."""
    rig.run_until(lambda: rig.box.logger.writer.size > 1000)
    path = next(rig.card.glob(f"logs/*/*.{suffix}"))
    return path, f"/files/{path.relative_to(rig.card)}"


def curl(rig, path, *options):
    address = f"http://127.0.0.1:{rig.box.settings.web_port}{path}"
    with subprocess.Popen(
        [needs.program("curl", "curl"), "-qsf", "--noproxy", "*", "-m20", *options, address]
    ) as run:
        while run.poll() is None:
            try:
                run.wait(0.002)
            except subprocess.TimeoutExpired:
                rig.step()
    return run.returncode


@pytest.mark.parametrize("size", [0, 1, 64, 65, 2048, 2112, 5000])
def test_a_file_comes_whole(rig, size):
    reply = rig.get(rig.store("traces/a.html", DATA[:size]))
    assert (reply.status, reply.body) == (200, DATA[:size])
    assert reply.headers["Content-Type"] == "application/octet-stream"
    assert reply.headers["Content-Disposition"] == "attachment"


def test_ranges(rig):
    path = rig.store("events/a.csv", DATA)
    spans = {"0-0": (0, 1), "1000-": (1000, 5000), "-10": (4990, 5000), "-9999": (0, 5000)}
    spans |= {"4930-4940": (4930, 4941), "4999-" + "9" * 30: (4999, 5000)}
    for text, (start, end) in spans.items():
        reply = rig.get(path, {"Range": "bytes=" + text})
        assert (reply.status, reply.body) == (206, DATA[start:end])
        assert reply.headers["Content-Range"] == f"bytes {start}-{end - 1}/5000"
    for text in ("5000-", "-0", "9" * 30 + "-"):
        reply = rig.get(path, {"Range": "bytes=" + text})
        assert (reply.status, reply.headers["Content-Range"]) == (416, "bytes */5000")
    for text in ("bytes=5-4", "bytes=0-1,3-4", "bytes=-", "bytes=a-", "lines=1-2", "bytes=1"):
        assert rig.get(path, {"Range": text}).body == DATA


def test_only_logs_can_be_reached(rig):
    rig.store("gpsbox.ini", b"wifi_password = secret")
    rig.store("logs/.hidden", b"secret")
    names = """
        gpsbox.ini GPSBOX~1.INI /gpsbox.ini logs/../gpsbox.ini logs/%2e%2e/gpsbox.ini logs/..%2fgpsbox.ini
        logs/..%5cgpsbox.ini logs/%20../gpsbox.ini logs/%252e%252e/gpsbox.ini logs/%c0%ae%c0%ae/gpsbox.ini
        logs logs/a%00 logs/.hidden logs/000000 logs//a
    """
    names += "logs/" + "a" * 300
    assert {rig.get("/files/" + name).status for name in names.split()} == {404}
    assert b"gpsbox.ini" not in rig.get("/files/logs/../").body
    rig.store('logs/Zoë "1" 100%.csv', b"mine")
    assert rig.get("/files/logs/Zo%C3%AB%20%221%22%20100%25.csv").body == b"mine"


@pytest.mark.parametrize("suffix", ["csv", "gpx"])
def test_a_browser_resumes_a_log_that_has_grown(rig, suffix):
    file, path = present_log(rig, suffix)
    first = rig.get(path)
    rig.run_until(lambda: file.stat().st_size > len(first.body))
    for had in (100, len(first.body) - 10):
        rest = rig.get(path, {"Range": f"bytes={had}-", "If-Range": first.headers["ETag"]})
        assert (rest.status, rest.body) == (206, first.body[had:])
        assert rest.headers["ETag"] == first.headers["ETag"]


def test_a_file_that_has_changed_comes_afresh(rig):
    file, path = present_log(rig, "gpx")
    tag = rig.get(path).headers["ETag"]
    rig.command("log mark summit")
    rig.run_until(lambda: b"<wpt" in file.read_bytes())
    for stale in (tag, '"99999999-0"', '"0-0"', "Mon, 21 Dec 2026 12:00:00 GMT", ""):
        reply = rig.get(path, {"Range": "bytes=4200-", "If-Range": stale})
        assert reply.status == 200 and b"<wpt" in reply.body
        ElementTree.fromstring(reply.body)


def test_a_gpx_that_grows_during_its_download_is_whole(rig):
    assert CLOSING_TAGS == gpx.TAIL
    file, path = present_log(rig, "gpx")
    rig.run_until(lambda: file.stat().st_size > 25000, 300)
    client = Client(rig, request_text(path))
    rig.run(20)
    assert rig.server.served == 0
    body = client.reply().body
    assert len(body) < file.stat().st_size
    ElementTree.fromstring(body)


@pytest.mark.parametrize("suffix", ["csv", "gpx"])
def test_curl_resumes_a_download_that_was_cut(rig, tmp_path, suffix):
    file, path = present_log(rig, suffix)
    copy = tmp_path / "copy"
    copy.write_bytes(rig.get(path).body[:-100])
    rig.run(10)
    rig.command("log stop")
    assert curl(rig, path, "-C-", "-o", copy) == 0
    assert copy.read_bytes() == file.read_bytes()


def test_curl_cannot_add_to_a_gpx_after_its_old_closing_tags(rig, tmp_path):
    file, path = present_log(rig, "gpx")
    copy = tmp_path / "copy"
    assert curl(rig, path, "-o", copy) == 0
    rig.run_until(lambda: file.stat().st_size > copy.stat().st_size)
    assert curl(rig, path, "-C-", "-o", copy) != 0
    ElementTree.parse(copy)


def test_a_download_ends_when_the_card_is_pulled(rig):
    path = rig.store("logs/large.csv", DATA * 50)
    client = Client(rig, request_text(path))
    rig.run(0.2)
    shutil.move(rig.card, rig.card.with_name("pulled"))
    rig.run_until(lambda: not rig.box.card.root)
    with pytest.raises(http.client.IncompleteRead):
        client.reply()
    assert rig.get(path).status == 503
