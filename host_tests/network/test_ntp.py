"""The NTP server."""

import re
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox.network.ntp import Answers, is_request
from gpsbox.timing.clock import Clock
from host_tests import needs
from host_tests.network.ntp_client import SECONDS_1900_TO_1970, parse, request
from host_tests.rig import START, Rig
from host_tests.timing.clients import ending, free_port
from host_tests.timing.test_box import stall

REQUEST = b"\x23\x00\x06" + bytes(37) + b"ORIGINAL"


def reading(state=2, day=20807, second=43200, bound=20):
    return SimpleNamespace(state=state, day=day, second=second, ns=250_000_000, bound=bound)


def reply(packet, now, waited_us, pulse_age_s, came_us=0, ppb=0):
    """The answer of a box whose clock gives this reading at tick 0."""
    if not is_request(packet):
        return None
    clock = Clock("pio", 0, 0, print)
    clock.pulses.last, clock.seconds.ppb = -pulse_age_s, ppb
    port, settings = SimpleNamespace(ticks_us=lambda: 0), SimpleNamespace(ntp_coarse=False)
    answers = Answers(-14)
    answers.set_time(SimpleNamespace(clock=clock, port=port, settings=settings, read=lambda us: now))
    answers.begin(packet, came_us)
    answers.claim(waited_us)
    answers.put_time(0)
    return bytes(answers.packet)


@pytest.fixture
def served(tmp_path):
    port = free_port(socket.SOCK_DGRAM)
    rig = Rig(tmp_path, settings={"ntp": "on", "ntp_port": port, "wifi_password": "sesame-42"})
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        client.connect(("127.0.0.1", port))
        client.settimeout(5)
        rig.step()
        yield rig, client
    rig.box.close()


def ask(rig, client, packet=REQUEST):
    client.send(packet)
    rig.step()
    return parse(client.recv(1000))


def test_it_says_when_it_is_unsynchronised_and_then_gives_the_time(served):
    rig, client = served
    answer = ask(rig, client)
    assert (answer.flags >> 6, answer.stratum, answer.id) == (3, 0, b"INIT")
    rig.run_until(lambda: rig.box.timing.state == "locked")
    looked = rig.seconds
    rig.step()
    waited = rig.seconds - looked
    true = START.timestamp() + rig.seconds + SECONDS_1900_TO_1970
    answer = ask(rig, client)
    assert (answer.flags, answer.stratum, answer.id, answer.origin) == (0x24, 1, b"GPS\0", b"ORIGINAL")
    assert answer.sent / 2**32 == pytest.approx(true, abs=1e-5, rel=0)
    assert answer.reference <= answer.received <= answer.sent
    assert waited < answer.dispersion / 65536 < waited + 0.0001


def test_the_dispersion_follows_the_bound_and_the_wait():
    answer = parse(reply(REQUEST, reading(state=3, bound=1_000_000), 250_000, 3600))
    assert answer.dispersion / 65536 == pytest.approx(0.35, abs=2e-5)
    assert (answer.sent - answer.reference) >> 32 == 3600


def test_a_coarse_time_is_not_offered_as_synchronised():
    assert parse(reply(REQUEST, reading(state=1), 0, 0)).flags >> 6 == 3


def test_a_leap_second_repeats_the_one_before_with_a_warning():
    before, leap = (parse(reply(REQUEST, reading(second=second), 0, 0)) for second in (86399, 86400))
    assert (leap.sent, leap.flags >> 6) == (before.sent, 1)


def test_the_seconds_wrap_in_2036():
    assert parse(reply(REQUEST, reading(day=24143, second=23296), 0, 0)).sent == 2**30


@given(st.binary(max_size=48) | st.binary(min_size=48, max_size=48))
def test_only_clients_and_active_peers_are_answered_and_never_with_more(packet):
    answer = reply(packet, reading(), 0, 0)
    modes = {3: 4, 1: 2}
    if len(packet) == 48 and packet[0] & 7 in modes and packet[0] >> 3 & 7 in (1, 2, 3, 4):
        assert (len(answer), answer[0] & 63) == (48, packet[0] & 56 | modes[packet[0] & 7])
    else:
        assert answer is None


@given(st.integers(20000, 60000), st.integers(0, 86399), st.integers(0, 8_000_000), st.integers(-200, 200))
def test_timestamps_in_pieces_are_those_of_plain_arithmetic(day, second, ago_us, ppm):
    answer = parse(reply(REQUEST, reading(day=day, second=second), 0, 0, -ago_us % 2**30, ppm * 1000))
    assert answer.sent == (day * 86400 + second + SECONDS_1900_TO_1970 << 32) % 2**64 + 2**30
    apart_us = ((answer.sent - answer.received + 2**63) % 2**64 - 2**63) / 2**32 * 1e6
    assert apart_us == pytest.approx(ago_us / (1 + ppm / 1e6), abs=1.2)


def test_windows_gets_a_symmetric_answer_and_an_answer_gets_none(served):
    rig, client = served
    rig.run(10)
    client.send(request(b"PASSIVE!", flags=0x1A))
    answer = ask(rig, client, request(b"ACTIVE!!", flags=0xD9) + bytes(20))
    assert (answer.flags, answer.stratum, answer.origin) == (0x1A, 1, b"ACTIVE!!")


def follow_up(rig, client, before):
    """What a client that wants the interleaved mode asks next."""
    return ask(rig, client, request(b"TRANSMIT", before.received, b"RECEIVE!"))


def test_an_interleaved_answer_tells_when_the_one_before_left(served):
    rig, client = served
    rig.run(10)
    stall(rig, 0.3)
    first = ask(rig, client)
    rig.run(1)
    second = follow_up(rig, client, first)
    assert (second.origin, second.sent) == (b"RECEIVE!", first.sent)
    assert second.received - first.received > 2**32
    assert second.dispersion >= first.dispersion > 0.3 * 65536, "the client uses the first's timestamps"
    third = follow_up(rig, client, second)
    assert third.origin == b"RECEIVE!"
    assert 0 < third.sent - second.received < 2**32 // 10**5
    assert third.dispersion < 0.02 * 65536
    assert ntp_entry(rig)["interleaved"] == 2


def test_other_requests_get_the_basic_mode(served):
    rig, client = served
    unsynchronised = ask(rig, client)
    rig.run(10)
    assert follow_up(rig, client, unsynchronised).origin == b"TRANSMIT"
    first = ask(rig, client)
    as_rfc_5905 = request(b"TRANSMIT", first.sent, b"RECEIVE!")
    assert ask(rig, client, as_rfc_5905).origin == b"TRANSMIT"
    assert follow_up(rig, client, first).origin == b"RECEIVE!"
    assert follow_up(rig, client, first).origin == b"TRANSMIT", "the answer was lost, and its time is used up"
    last = ask(rig, client)
    rig.box.timing.clock.steps += 1
    assert follow_up(rig, client, last).origin == b"TRANSMIT"


def test_basic_clients_do_not_push_out_32_interleaved_ones_but_more_of_those_do(served):
    rig, client = served
    rig.run(10)
    stranger = SimpleNamespace(received=255)
    kept = [follow_up(rig, client, stranger) for _ in range(33)]
    for _ in range(100):
        ask(rig, client)
    assert {follow_up(rig, client, before).origin for before in kept[1:]} == {b"RECEIVE!"}
    assert follow_up(rig, client, kept[0]).origin == b"TRANSMIT"


def test_a_flood_leaves_a_fifth_of_the_time_and_turns_are_short_only_while_it_lasts(served, monkeypatch):
    rig, client = served
    begin = Answers.begin
    monkeypatch.setattr(Answers, "begin", lambda *args: (rig.port.sleep_ms(10), begin(*args)))
    for _ in range(60):
        client.send(REQUEST)
    began = rig.seconds
    rig.run_until(lambda: rig.box.network.ntp.answered == 60)
    assert 0.7 < 60 * 0.010 / (rig.seconds - began) < 0.81
    assert rig.box.poll() == 1
    rig.run(0.05)
    assert rig.box.poll() == 10


def test_a_flood_gets_two_answers_a_turn(served):
    rig, client = served
    for packet in [REQUEST + bytes(900), b"", b"\x17\x00\x03\x2a" + bytes(44)] + [REQUEST] * 50:
        client.send(packet)
    for _ in range(5):
        rig.step()
    server = rig.box.network.ntp
    assert (server.answered, server.ignored) == (8, 2)
    assert len(client.recv(1000)) == 48


def test_a_port_in_use_is_reported_and_tried_again(served):
    rig, client = served
    rig.command(f"set ntp_port {client.getsockname()[1]}")
    rig.run(1)
    assert "cannot be opened" in rig.report("status")["ntp"]["advice"]
    client.close()
    rig.run(6)
    assert rig.report("status")["ntp"]["ok"]


def test_the_password_is_never_shown(served):
    rig, _ = served
    assert "sesame" not in "".join(rig.command(line) for line in ("get", "status --json", "time", "journal"))


def demo(tmp_path, port, settings):
    (tmp_path / "gpsbox.ini").write_text(settings)
    options = ["--receiver", "generic", "--card", tmp_path, "--ntp-port", port, "--seconds", 60]
    command = [sys.executable, "-m", "gpsbox_tools", "demo", *map(str, options)]
    return ending(subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL))


def wait_for_leap_indicator(port, wanted):
    deadline = time.monotonic() + 40
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        client.settimeout(0.3)
        while time.monotonic() < deadline:
            client.sendto(REQUEST, ("127.0.0.1", port))
            try:
                if client.recv(48)[0] >> 6 == wanted:
                    return
            except TimeoutError:
                continue
            time.sleep(0.2)
    raise AssertionError(f"no answer with the leap indicator {wanted}")


def chrony(port, seconds, option=""):
    server = f"server 127.0.0.1 port {port} iburst minpoll -2 maxpoll -2 {option}"
    command = [needs.program("chronyd", "chrony"), "-Q", "-t", str(seconds), server]
    return subprocess.run(command, capture_output=True, text=True, timeout=seconds + 10)


def test_chrony_accepts_a_locked_box(tmp_path):
    port = free_port(socket.SOCK_DGRAM)
    with demo(tmp_path, port, ""):
        wait_for_leap_indicator(port, 0)
        done = chrony(port, 20)
    assert done.returncode == 0, done.stderr
    assert abs(float(re.search(r"wrong by (\S+) seconds", done.stderr)[1])) < 0.05


def test_chrony_rejects_a_box_without_a_pulse(tmp_path):
    port = free_port(socket.SOCK_DGRAM)
    with demo(tmp_path, port, "pin_pps = none\n"):
        wait_for_leap_indicator(port, 3)
        done = chrony(port, 4)
    assert done.returncode != 0
    assert re.search("Timeout reached|No suitable source", done.stderr), done.stderr


def chrony_offset(rig, port, option=""):
    """Keeps the box's virtual time in step with the computer's, while chrony asks it."""
    with ThreadPoolExecutor() as pool:
        asking = pool.submit(chrony, port, 20, option)
        behind = time.time() - rig.seconds
        while not asking.done():
            time.sleep(max(0, behind + rig.seconds - time.time()))
            rig.step()
    done = asking.result()
    assert done.returncode == 0, done.stderr
    return float(re.search(r"wrong by (\S+) seconds", done.stderr)[1]) - (START.timestamp() - behind)


def test_chrony_uses_the_interleaved_mode(served):
    rig, client = served
    rig.run(10)
    assert abs(chrony_offset(rig, client.getpeername()[1], "xleave")) < 0.05
    entry = ntp_entry(rig)
    assert entry["interleaved"] >= max(2, entry["answered"] - 2)


def test_a_coarse_time_is_served_on_request_with_a_dispersion_that_covers_it(tmp_path):
    port = free_port(socket.SOCK_DGRAM)
    rig = Rig(tmp_path, settings={"ntp": "on", "ntp_port": port, "pin_pps": "none", "ntp_coarse": "on"})
    with closing(rig.box), socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as client:
        client.connect(("127.0.0.1", port))
        client.settimeout(5)
        rig.step()
        assert ask(rig, client).flags >> 6 == 3
        rig.run(15)
        true = START.timestamp() + rig.seconds + SECONDS_1900_TO_1970
        answer = ask(rig, client)
        assert (answer.flags, answer.stratum) == (0x24, 1)
        assert abs(answer.sent / 2**32 - true) < 1 < answer.dispersion / 65536 < 1.5
        assert 0 <= answer.sent - answer.reference < 3 * 2**32
        assert abs(chrony_offset(rig, port)) < 1
        entry = ntp_entry(rig)
        assert (entry["ok"], entry["rejected"]) == (True, 1)
        assert "about a second" in entry["summary"]


def ntp_entry(rig):
    return rig.report("status")["ntp"]


def test_answers_with_the_alarm_are_reported_and_counted(served):
    rig, client = served
    rig.rx.antenna = False
    rig.run(8)
    assert [ask(rig, client).flags >> 6 for _ in range(3)] == [3] * 3
    entry = ntp_entry(rig)
    assert (entry["ok"], entry["rejected"]) == (False, 3)
    assert re.search("unsynchronised.*leap indicator 3.*waiting for a fix", entry["advice"])
    rig.rx.antenna = True
    rig.run(10)
    assert ask(rig, client).flags >> 6 == 0
    entry = ntp_entry(rig)
    assert (entry["ok"], entry["answered"], entry["rejected"]) == (True, 4, 3)


def test_a_coarse_time_will_do_for_a_track_but_not_for_ntp(tmp_path):
    rig = Rig(tmp_path, settings={"ntp": "on", "ntp_port": free_port(socket.SOCK_DGRAM), "pin_pps": "none"})
    rig.run(15)
    status = rig.report("status")
    rig.box.close()
    assert (status["time"]["ok"], status["ntp"]["ok"]) == (True, False)
    assert re.search("coarse.*pin_pps", status["ntp"]["advice"])


def test_a_dispersion_that_clients_refuse_is_reported_and_counted(served):
    rig, client = served
    rig.run(10)
    rig.rx.time_error_ms = 4000
    rig.run_until(lambda: rig.box.timing.now().bound > 10**7)
    answer = ask(rig, client)
    assert (answer.flags >> 6, answer.dispersion >> 16) == (0, 4)
    entry = ntp_entry(rig)
    assert (entry["ok"], entry["rejected"]) == (False, 1)
    assert "dispersion" in entry["advice"]


def test_so_is_a_request_that_waited_too_long_for_a_minute(served):
    rig, client = served
    rig.run(10)
    stall(rig, 1.5)
    assert ask(rig, client).dispersion >> 16 == 1
    assert "waited" in ntp_entry(rig)["advice"]
    rig.run(61)
    assert (ntp_entry(rig)["ok"], ntp_entry(rig)["rejected"]) == (True, 1)
