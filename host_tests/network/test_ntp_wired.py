"""NTP on the emulated W5500-EVB-Pico, with the logger on. The tests share one box."""

import random

import pytest

from host_tests.network.ntp_client import Client, ask_at_random, ask_steadily, wait_for_lock
from host_tests.network.wired import wired

pytestmark = pytest.mark.pico


@pytest.fixture(scope="module")
def box(stock_image, tmp_path_factory):
    with wired(stock_image("UF2_W5500"), tmp_path_factory.mktemp("ntp"), {"ntp": "on"}) as box:
        wait_for_lock(box)
        yield box


def beyond_their_claim(samples):
    return [sample for sample in samples if abs(sample.error_us) > sample.claim_us]


@pytest.mark.parametrize(("interleaved", "claim_us"), [(False, 500), (True, 100)])
def test_answers_are_good_to_microseconds_and_say_so(box, interleaved, claim_us):
    client = Client(box, interleaved)
    for _ in range(22):
        client.ask()
        box.pico.run(0.053)
    samples = client.samples[2:]
    assert [sample.interleaved for sample in samples] == [interleaved] * 20
    assert max(abs(sample.error_us) for sample in samples) < 10
    assert max(sample.claim_us for sample in samples) < claim_us


def test_an_answer_that_waits_for_arp_goes_once_and_owns_up(box):
    client = Client(box, interleaved=True, address="192.0.2.77")
    for _ in range(3):
        client.ask()
        box.pico.run(0.1)
    waited, told_later, prompt = client.samples
    assert 100 < -waited.error_us < waited.claim_us
    assert not beyond_their_claim([told_later])
    assert abs(prompt.error_us) < 10 < prompt.claim_us < 100


def test_a_request_close_behind_another_frame_is_within_its_claim(box):
    """The second comes in the same interrupt, as that is cleared, or with its own."""
    client, other = Client(box), box.peer.udp()
    for apart_us in (0, 100, *range(252, 296, 4), 2000):
        for first in (client.ask, lambda at_ns: other.send(b"noise", 9, at_ns, to="192.0.2.255")):
            at_ns = box.pico.now_ns + 1000
            first(at_ns)
            client.ask(at_ns + apart_us * 1000)
            box.pico.run(0.08)
    assert len(client.samples) == client.asked
    assert not beyond_their_claim(client.samples)
    assert max(abs(sample.error_us) for sample in client.samples) > 500, "some had no stamp of their own"


def test_a_stream_and_a_flood_cost_no_pulse_and_no_claim(box):
    before = box.report("time")["pulses"]
    box.pico.run(0.2)  # the command ends with a collection
    steady = ask_steadily(box, Client(box), 2, 300)
    flood = ask_at_random(box, [Client(box), Client(box, interleaved=True)], 500, 1000, random.Random(1))
    assert len(steady) > 0.95 * 600
    assert sorted(abs(sample.error_us) for sample in steady)[len(steady) * 99 // 100] < 50
    assert len(flood) > 50
    assert not beyond_their_claim(steady + flood)
    after = box.report("time")["pulses"]
    assert after["used"] - before["used"] >= 2
    assert after | {"used": 0} == before | {"used": 0}


def test_switching_it_off_frees_the_counters(box):
    for _ in range(6):  # more would be needed than the Pico has DMA channels
        box.command("set ntp off")
        box.command("set ntp on")
    box.pico.run(3)
    assert box.report("status")["ntp"]["stamps"] == "pio"
    (sample,) = ask_steadily(box, Client(box), 1, 1)
    assert abs(sample.error_us) < 50
