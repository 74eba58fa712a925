"""The web server: who may ask, what is refused, and how clients share it."""

import base64
import http.client
import json
import runpy
import sys
from pathlib import Path

import pytest

from gpsbox.network import reports, web_clients
from gpsbox.network.web_request import Refusal, Request, check_host
from host_tests.interpreters import micropython
from host_tests.network.web_client import Client, WebRig, request_text

ROUTES = ("/", "/status.json", "/sky.json", "/track.json", "/files/", "/files/logs/000000/", "/metrics")
LARGE = bytes(range(256)) * 1000


@pytest.fixture
def rig(tmp_path, monkeypatch):
    monkeypatch.setattr(web_clients, "MOST_CLIENTS", 2)  # as on a board
    rig = WebRig(tmp_path)
    yield rig
    rig.close()


def web_line(rig):
    return rig.report("status")["web"]["summary"]


def stalled_download(rig, path):
    """Linux makes a little more room now and then, in real time, so its refusal is made final."""
    client = Client(rig, request_text(path))
    rig.run(0.1)
    rig.server._clients.connected[0]._connection.send = lambda data: 0
    return client


def basic(text):
    return {"Authorization": "Basic " + base64.b64encode(text.encode()).decode()}


def test_every_route_answers_and_no_other_site_can_use_it(rig):
    for path in ROUTES:
        reply = rig.get(path + "?fresh=1", {"Origin": "http://elsewhere.example", "Cookie": "c" * 4000})
        assert reply.status == 200 and reply.body
        assert reply.headers["X-Content-Type-Options"] == "nosniff"
        assert reply.headers["Cross-Origin-Resource-Policy"] == "same-origin"
        assert "frame-ancestors 'none'" in reply.headers["Content-Security-Policy"]
        assert "Access-Control-Allow-Origin" not in reply.headers
        if reply.headers["Content-Type"] == "application/json":
            json.loads(reply.body)
    assert f"{len(ROUTES)} served" in web_line(rig)


@pytest.mark.parametrize(("path", "status"), [("/", 200), ("/files/logs/a.csv", 200), ("/nothing", 404)])
def test_head_gives_no_body(rig, path, status):
    rig.store("logs/a.csv", b"text")
    client = Client(rig, request_text(path, method="HEAD"))
    assert client.reply("HEAD").status == status
    assert client.received.partition(b"\r\n\r\n")[1:] == (b"\r\n\r\n", b"")


def test_an_http_1_0_client_needs_no_host_and_gets_no_chunks(rig):
    client = Client(rig, b"GET /status.json HTTP/1.0\n\n")
    client.reply()
    assert json.loads(client.received.partition(b"\r\n\r\n")[2])


def test_bad_requests_are_refused_at_once(rig):
    refusals = {
        request_text("/", {"Content-Length": 3000}, "POST") + bytes(3000): 405,
        request_text("/", method="OPTIONS"): 405,
        request_text("/" + "a" * 600): 414,
        request_text("/", {"Cookie": "c" * 9000}): 431,
        request_text("/", {"Range": "0" * 600}): 431,
        request_text("/", {"host": "localhost"}): 400,
        request_text("/", {"Range ": "bytes=0-"}): 400,
        request_text("/%2"): 400,
        request_text("/%+1"): 400,
        request_text("/metrics", {"Host": "rebound.example"}): 403,
        request_text("/%0d%0aSet-Cookie:<b>"): 404,
        b"GET / HTTP/1.1\r\n\r\n": 400,
        b"\x16\x03\x01\x02\x00\n": 400,
    }
    for text, status in refusals.items():
        start, client = rig.seconds, Client(rig, text)
        rig.run_until(lambda client=client: client.has_ended() or client.received)
        assert rig.seconds - start < 0.3
        assert client.reply().status == status and b"Set-Cookie" not in client.received
    assert f"{len(refusals)} refused" in web_line(rig)


def is_accepted(host):
    request = Request()
    request.feed(request_text("/", {"Host": host}))
    try:
        check_host(request, "Box")
    except Refusal:
        return False
    return True


def test_only_host_names_that_no_web_site_can_have_are_accepted():
    ours = "10.0.0.7 10.0.0.7:8080 [::1] [fe80::1]:80 localhost:80"
    ours += " box BOX.local box.local. box.lan box.home.arpa"
    others = "box.com box.local.a.com a.box.local abox.local box."
    others += " 10.0.0.7.a.com 1.2.3.com localhost.a.com [a.com]"
    assert [host for host in ours.split() if not is_accepted(host)] == []
    assert [host for host in [*others.split(), ""] if is_accepted(host)] == []


def test_a_password_guards_all_but_the_metrics(rig):
    log = rig.store("logs/a.csv", b"home")
    assert rig.get(log).status == 200
    rig.command("set web_password sé:same")
    for path in (*ROUTES[:-1], log, "/files/logs/absent.csv", "/metrics/../"):
        reply = rig.get(path)
        assert reply.status == 401 and reply.headers["WWW-Authenticate"].startswith("Basic ")
    for wrong in (basic("a:sé:sam"), basic("a:sé:same!"), basic("a:"), {"Authorization": "Basic ="}):
        assert rig.get(log, wrong).status == 401
    assert rig.get(log, basic(":sé:same")).body == rig.get(log, basic("anyone:sé:same")).body == b"home"
    assert rig.get("/metrics").status == 200
    for path in ROUTES:
        assert b":same" not in rig.get(path, basic("a:sé:same")).body


def test_status_says_who_can_open_the_page(rig):
    assert f"http://127.0.0.1:{rig.box.settings.web_port}/, for this computer only" in web_line(rig)
    rig.box.network.link.address = "192.168.1.50"  # only as it is reported: the port is open already
    assert "open to the whole network" in web_line(rig)
    rig.command("set web_password sesame")
    assert "with a password" in web_line(rig)


def test_idle_and_dribbling_clients_give_way_and_time_out(rig):
    idle, dribbling = Client(rig), Client(rig, b"GET / HTTP/1.1\r\nX: ")
    rig.run(0.1)
    start = rig.seconds
    assert rig.get("/sky.json").status == 200
    assert rig.seconds - start < 0.5 and idle.has_ended()
    while not dribbling.has_ended():
        assert rig.seconds - start < 5.5
        dribbling.socket.send(b"x")
        rig.run(0.25)
    assert rig.seconds - start > 4.5


def test_a_crowd_of_clients_all_get_their_refusals(rig):
    crowd = [Client(rig, request_text("/nothing")) for _ in range(4)]
    rig.step()
    crowd.insert(0, Client(rig, request_text("/sky.json")))
    assert [client.reply().status for client in crowd] == [200, 404, 404, 404, 404]


def test_a_client_that_stops_reading_a_report_gives_way(rig, monkeypatch):
    monkeypatch.setattr(reports, "page", lambda box: (b"x" * 400 for _ in range(1000)))
    stalled = Client(rig, request_text("/"))
    rig.run(0.1)
    start = rig.seconds
    assert rig.get("/sky.json").status == 200
    assert rig.seconds - start < 2
    with pytest.raises(http.client.IncompleteRead):
        stalled.reply()
    assert "1 cut short" in web_line(rig)


def test_a_download_leaves_a_place_for_the_page_and_gives_way_once_it_stalls(rig):
    log = rig.store("logs/large.csv", LARGE)
    first = stalled_download(rig, log)
    assert rig.get(log).status == 503
    assert rig.get("/status.json").status == 200
    rig.run(1)
    assert rig.get(log).body == LARGE
    with pytest.raises(http.client.IncompleteRead):
        first.reply()


def test_a_stalled_download_is_kept_for_30_s(rig):
    stalled_download(rig, rig.store("logs/large.csv", LARGE))
    assert 29 < rig.run_until(lambda: rig.server.dropped) < 31


def test_reports_take_turns_and_a_client_with_no_place_is_refused(rig, monkeypatch):
    running = []

    def slow(box):
        running.append(box)
        for _ in range(300):
            assert len(running) == 1
            yield None
        yield "done"
        running.pop()

    monkeypatch.setattr(reports, "sky", slow)
    first, second, third = (Client(rig, request_text("/sky.json")) for _ in range(3))
    assert rig.run_until(third.has_ended) < 2.2
    assert third.reply().status == 503
    assert first.reply().body == second.reply().body == b"done"


@pytest.mark.parametrize(("error", "status"), [(MemoryError, 503), (OSError(5), 503), (KeyError("bug"), 500)])
def test_a_report_that_fails_is_refused_and_the_box_goes_on(rig, monkeypatch, error, status):
    def failing(box):
        yield "{"
        raise error

    monkeypatch.setattr(reports, "sky", failing)
    assert rig.get("/sky.json").status == status
    assert (b"KeyError" in rig.get("/status.json").body) == (status == 500)


def test_with_no_ram_for_its_code_the_server_refuses(rig, monkeypatch):
    def no_room(server, now_ms):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(web_clients, "Clients", no_room)
        assert rig.get("/").status == 503
    assert rig.get("/").status == 200


def test_switching_it_off_ends_its_clients(rig):
    client = Client(rig, request_text(rig.store("logs/large.csv", LARGE)))
    rig.run(0.1)
    rig.command("set web off")
    with pytest.raises(http.client.IncompleteRead):
        client.reply()


def test_the_parser_survives_damaged_requests_on_both_pythons(monkeypatch, capsys):
    script = Path(__file__).parent / "scripts/fuzz_requests.py"
    monkeypatch.setattr(sys, "argv", [str(script), "2000"])
    runpy.run_path(str(script))
    outcomes = {"accepted", "incomplete", "400", "401", "403", "405", "414", "431"}
    assert set(capsys.readouterr().out.split()) == outcomes
    assert set(micropython(script, 2000).split()) == outcomes
