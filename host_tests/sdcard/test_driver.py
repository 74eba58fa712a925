import errno
import random
import re

import pytest

from host_tests.interpreters import micropython
from host_tests.needs import ROOT
from host_tests.sdcard.scripts.model import Card, Slot

DATA = random.Random(1).randbytes(3 * 512)
ONE, TWO = DATA[:512], DATA[:1024]
WITHOUT_CRCS = [{"refuses": (59,)}, {"refuses": (59,), "sends_crcs": False}]


def started(**habits):
    slot = Slot(Card(**habits))
    return slot, slot.driver()


def read(device, sector, count=1):
    buf = bytearray(512 * count)
    device.readblocks(sector, buf)
    return buf


def failure(slot, action, *args):
    """The error, and the milliseconds that it took to come."""
    began = slot.us
    with pytest.raises(OSError) as caught:
        action(*args)
    assert not slot.selected
    return caught.value, (slot.us - began) / 1000


@pytest.mark.parametrize(
    ("kind", "sectors"),
    [("v1", 1 << 18), ("v2", 1 << 22), ("hc", 62_333_952), ("hc", 1_000_243_200)],
    ids=["SDSC 128 MB", "SDSC 2 GB", "SDHC 32 GB", "SDXC 512 GB"],
)
def test_each_kind_of_card_is_addressed_to_its_last_sector(kind, sectors):
    slot, device = started(kind=kind, sectors=sectors)
    assert (device.ioctl(4, 0), device.ioctl(5, 0), slot.card.checks) == (sectors, 512, True)
    device.writeblocks(1, ONE)
    device.writeblocks(sectors - 3, DATA)
    assert sorted(slot.card.data) == [1, sectors - 3, sectors - 2, sectors - 1]
    assert (read(device, 1), read(device, sectors - 3, 3)) == (ONE, DATA)


@pytest.mark.parametrize(
    "habits",
    [
        {"answer_delay": 8},
        {"start_ms": 1000},
        {"read_ms": 100},
        {"busy_ms": 4000},
        {"low_until_reset": True},
        {"refuses_at_first": (59,)},
    ],
    ids=str,
)
def test_slow_and_odd_cards_work(habits):
    slot, device = started(**habits)
    device.writeblocks(4, TWO)
    device.writeblocks(6, DATA[1024:])
    assert read(device, 4, 3) == DATA
    assert slot.card.checks


@pytest.mark.parametrize("kind", ["v1", "hc"])
@pytest.mark.parametrize("habits", WITHOUT_CRCS, ids=str)
def test_a_card_that_refuses_crcs_works(habits, kind):
    slot, device = started(kind=kind, **habits)
    device.writeblocks(4, TWO)
    device.writeblocks(6, DATA[1024:])
    assert (read(device, 4, 3), device.ioctl(4, 0), slot.card.checks) == (DATA, 1 << 16, False)


@pytest.mark.parametrize("habits", WITHOUT_CRCS, ids=str)
def test_without_crcs_a_block_that_noise_spoiled_is_written_again(habits):
    for moment in (20, 300, 700, 1000):
        slot, device = started(busy_ms=0.005, **habits)
        slot.count, slot.meddle_out = 0, lambda n, byte, at=moment: byte ^ (n == at)
        write_two(device)
        assert (stored(slot.card), slot.card.heard.count(25)) == (TWO, 2), moment


@pytest.mark.parametrize("level", [0xFF, 0], ids=["line high", "line low"])
def test_an_empty_slot_fails_quickly(level):
    slot = Slot(empty=level)
    error, ms = failure(slot, slot.driver)
    assert (error.errno, error.strerror) == (errno.ENODEV, "no card")
    assert ms < 10


@pytest.mark.parametrize(
    ("habits", "complaint"),
    [
        ({"start_ms": 10**9}, "timed out"),
        ({"kind": "v1", "refuses": (41,)}, "timed out"),
        ({"echo": 0x0AA}, "3.3 V"),
        ({"refuses": (58,)}, "capacity class"),
        ({"refuses": (9,)}, "no size"),
        ({"kind": "v2", "refuses": (16,)}, "512-byte"),
        ({"sectors": 2_000_000_000}, "larger than 512 GB"),
    ],
)
def test_an_unusable_card_is_refused_with_the_reason(habits, complaint):
    slot = Slot(Card(**habits))
    error, ms = failure(slot, slot.driver)
    assert complaint in error.strerror
    assert ms < 1300


@pytest.mark.parametrize("data", [ONE, DATA], ids=["one", "many"])
@pytest.mark.parametrize("habit", ["rejects", "forgets"])
def test_a_failed_write_raises_and_nothing_more_is_sent(habit, data):
    last = 6 + len(data) // 512
    slot, device = started(**{habit: lambda sector: sector == last})
    assert failure(slot, device.writeblocks, 7, data)[0].errno == errno.EIO
    sent = slot.count
    assert failure(slot, device.writeblocks, 0, ONE)[0].errno == errno.ENODEV
    assert slot.count == sent
    slot.driver().writeblocks(0, ONE)
    assert slot.card.data[0] == ONE


def test_every_wait_ends():
    slot, device = started(busy_ms=10**9)
    error, ms = failure(slot, device.writeblocks, 0, ONE)
    assert "timed out" in error.strerror and 5000 <= ms < 5010
    slot, device = started(read_ms=10**9)
    error, ms = failure(slot, read, device, 0)
    assert "timed out" in error.strerror and 300 <= ms < 310


def test_an_unreadable_sector_raises():
    slot, device = started(unreadable=lambda sector: sector == 1)
    assert failure(slot, read, device, 0, 2)[0].errno == errno.EIO


@pytest.mark.parametrize(("sector", "data"), [(-1, ONE), ((1 << 16) - 1, TWO), (0, DATA[:600])])
def test_sectors_that_are_not_there_are_refused(sector, data):
    slot, device = started()
    assert failure(slot, device.writeblocks, sector, data)[0].errno == errno.EINVAL
    assert not slot.card.data


def test_a_closed_device_leaves_the_next_card_alone():
    slot, old = started()
    old.ioctl(2, 0)
    slot.insert(Card())
    slot.driver()
    failure(slot, old.writeblocks, 0, ONE)
    assert not slot.card.data


def moments(action):
    """Byte counts within `action`: all of those in commands and answers, and a sample of the data."""
    slot, device = started(busy_ms=0.005, start_ms=0)
    sent = []
    slot.meddle_out = lambda _, byte: sent.append(byte) or byte
    action(device)
    blocks = [at for at in (bytes(sent).find(DATA[n : n + 512]) for n in (0, 512)) if at >= 0]
    return [n for n in range(len(sent)) if n % 97 == 0 or not any(2 < n - at < 510 for at in blocks)]


def write_two(device):
    device.writeblocks(5, TWO)


def stored(card):
    return b"".join(card.data.get(sector, b"") for sector in (5, 6))


@pytest.mark.parametrize("level", [0xFF, 0], ids=["line high", "line low"])
def test_a_card_pulled_at_any_byte_of_a_write_never_passes_for_success(level):
    raised = 0
    places = moments(write_two)
    for moment in places:
        slot, device = started(busy_ms=0.005, start_ms=0)
        card, slot.empty, slot.count = slot.card, level, 0
        slot.meddle_out = lambda n, byte, slot=slot, at=moment: (n > at and slot.insert(None)) or byte
        try:
            write_two(device)
        except OSError:
            raised += 1
        else:
            assert stored(card) == TWO, moment
    assert raised > 0.8 * len(places)  # after the last answer, the write has succeeded


@pytest.mark.parametrize("way", ["meddle_in", "meddle_out"])
def test_a_flipped_bit_in_a_write_is_mended_or_raised(way):
    mended = 0
    places = moments(write_two)
    for moment in places:
        slot, device = started(busy_ms=0.005, start_ms=0)
        slot.count = 0
        setattr(slot, way, lambda n, byte, at=moment: byte ^ (n == at + 1) << at % 8)
        try:
            write_two(device)
        except OSError:
            continue
        mended += 1
        assert stored(slot.card) == TWO and len(slot.card.data) == 2, moment
    assert mended > 0.95 * len(places)


@pytest.mark.parametrize("habits", [{}, *WITHOUT_CRCS], ids=str)
def test_a_flipped_bit_in_a_read_is_never_returned(habits):
    mended = 0
    places = [*range(1, 16), 200, *range(520, 540), 800]
    for moment in places:
        slot, device = started(start_ms=0, **habits)
        slot.card.data[5], slot.count = ONE, 0
        slot.meddle_in = lambda n, byte, at=moment: byte ^ (n == at) << at % 8
        try:
            assert read(device, 5) == ONE, moment
            mended += 1
        except OSError:
            pass
    assert mended >= len(places) - 2


def test_a_card_left_in_mid_write_by_a_reset_starts_again():
    def reset(count, byte):
        if count == moment + 1:
            raise KeyboardInterrupt
        return byte

    for moment in moments(write_two)[:-1]:
        slot, device = started(busy_ms=0.005, start_ms=0)
        slot.count, slot.meddle_out = 0, reset
        with pytest.raises(KeyboardInterrupt):
            write_two(device)
        assert read(slot.driver(), 9) == bytes(512), moment
        assert TWO.startswith(stored(slot.card)), moment


def test_under_real_fat_each_failed_access_reaches_the_caller():
    printed = micropython(ROOT / "host_tests/sdcard/scripts/on_fat.py", heap="4M")
    # The collector closes the failed files once more, and prints that it could not.
    faults = {habit: int(count) for habit, count in re.findall(r"^(\w+) (\d+)$", printed, re.MULTILINE)}
    assert faults.keys() == {"rejects", "forgets", "unreadable"}
    assert min(faults.values()) >= 3
