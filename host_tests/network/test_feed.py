"""The NMEA feed."""

import socket
from contextlib import ExitStack
from datetime import datetime

import pytest

from gpsbox_tools.sim import Route, make_receiver
from host_tests.rig import START, Rig
from host_tests.timing.clients import first_fix, free_port, gpsd_reading
from host_tests.timing.scenario import sentence


class Served:
    def __init__(self, folder, stack, receiver, **settings):
        self.port = free_port(socket.SOCK_STREAM)
        self.rig = Rig(folder, receiver, {"nmea_port": self.port} | settings)
        self._stack = stack
        stack.callback(self.rig.box.close)
        self.rig.run(0.1)

    def connect(self):
        client = self._stack.enter_context(socket.create_connection(("127.0.0.1", self.port)))
        client.setblocking(False)
        self.rig.run(0.1)
        return client

    def status(self):
        return self.rig.report("status")["feed"]


@pytest.fixture
def serve(tmp_path):
    with ExitStack() as stack:
        yield lambda receiver="generic", **settings: Served(tmp_path, stack, receiver, **settings)


def waiting(client):
    data = b""
    try:
        while piece := client.recv(65536):
            data += piece
    except BlockingIOError:
        pass
    return data


def whole_sentences(data):
    lines = data.decode().split("\r\n")[:-1]
    assert all(line.encode() == sentence(line[1:-3]) for line in lines)
    return lines


@pytest.mark.parametrize("timing", ["on", "off"])
def test_three_clients_get_good_corrected_sentences_and_a_fourth_is_refused(serve, timing):
    receiver = make_receiver("generic", START, weeks_back=1024, noise=0.002)
    served = serve(receiver, not_before="2026-01-01", timing=timing)
    *clients, fourth = [served.connect() for _ in range(4)]
    served.rig.run(6)
    for client in clients:
        lines = whole_sentences(waiting(client))
        assert len(lines) > 20
        assert {line.split(",")[9] for line in lines if "RMC" in line} == {"211226"}
    assert fourth.recv(1) == b""
    status = served.status()
    assert (status["ok"], status["clients"], status["lost"], status["refused"]) == (True, 3, 0, 1)


def test_it_gives_what_the_console_gives(serve):
    served = serve(nmea="on", greeting="off")
    served.rig.run(2.4)
    client = served.connect()
    served.rig.run(5)
    lines = whole_sentences(waiting(client))
    assert len(lines) > 20
    assert "\n".join(lines) in served.rig.screen()


def test_what_a_client_sends_reaches_nothing(serve):
    served = serve(receiver=make_receiver("mtk", START))
    served.rig.run(8)
    served.rig.screen()
    heard = []
    served.rig.world.send = heard.append
    served.connect().sendall(b"$PMTK104*37\r\nrestart\r" * 50)
    served.rig.run(2)
    assert (heard, served.rig.screen(), served.rig.box.restarting) == ([], "", False)


def test_a_client_that_leaves_makes_room(serve):
    served = serve()
    served.connect().close()
    served.rig.run(4)
    assert served.status()["clients"] == 0


def test_a_client_that_lags_loses_whole_sentences_and_the_others_none(serve):
    served = serve(make_receiver("generic", START, baud=115200, rate_hz=10), baud=115200)
    slow, quick = served.connect(), served.connect()
    lagging = served.rig.box.network.feed.clients[0].connection
    send = lagging.send
    lagging.send = lambda data: send(data[:7])  # a computer's buffers would hide the lag for minutes
    served.rig.run(0.5)
    before = served.status()["lost"]
    served.rig.run(4)
    lagging.send = send
    served.rig.run(1)
    few, all_of_them = whole_sentences(waiting(slow)), whole_sentences(waiting(quick))
    status = served.status()
    assert status["lost"] > before + 50
    last = max(at for at, line in enumerate(few) if "RMC" in line and line in all_of_them)
    first = next(at for at, line in enumerate(few) if "RMC" in line and line in all_of_them)
    between = all_of_them.index(few[last]) - all_of_them.index(few[first])
    assert between - (last - first) == status["lost"]


def test_a_client_that_takes_nothing_is_dropped(serve):
    served = serve()
    served.connect()
    served.rig.box.network.feed.clients[0].connection.send = lambda data: 0
    served.rig.run(25)
    assert served.status()["clients"] == 1
    served.rig.run(8)
    assert served.status()["clients"] == 0


def test_it_is_switched_on_and_off_while_the_box_runs(tmp_path):
    rig = Rig(tmp_path)
    assert (rig.box.network, "network" in rig.report("status")) == (None, False)
    port = free_port(socket.SOCK_STREAM)
    assert "save keeps it" in rig.command(f"set nmea_port {port}")
    rig.run(0.1)
    with socket.create_connection(("127.0.0.1", port), timeout=5) as client:
        rig.run(3)
        assert client.recv(1) == b"$"
        assert rig.report("status")["network"]["address"] == "127.0.0.1"
        rig.command("set nmea_port off")
        while client.recv(65536):
            pass
    assert rig.box.network is None
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.1", port))


def test_gpsd_reads_an_old_receiver_through_the_feed(serve, tmp_path):
    receiver = make_receiver("generic", START, Route.fixed(-45.5, 170.25, 30), weeks_back=1024)
    served = serve(receiver, not_before="2026-01-01")
    with gpsd_reading(f"tcp://127.0.0.1:{served.port}", tmp_path) as port:
        fix = first_fix(port, lambda: served.rig.run(1))
    assert (fix["lat"], fix["lon"]) == pytest.approx((-45.5, 170.25), abs=1e-6)
    assert 0 < (datetime.fromisoformat(fix["time"]) - START).total_seconds() <= served.rig.seconds
