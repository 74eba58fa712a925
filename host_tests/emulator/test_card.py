import binascii
import subprocess

import pytest

from host_tests import needs
from host_tests.emulator import PicoError

pytestmark = pytest.mark.pico
SECTOR = bytes(range(256)) * 2


@pytest.fixture
def card(pico, tmp_path):
    image = tmp_path / "card.img"
    with image.open("wb") as file:
        file.truncate(64 << 20)
    card = pico.add_card(image, spi=0, cs=17)
    pico.exec("import card; sd = card.Card(); sector = bytes(range(256)) * 2")
    return card


def test_mtools_reads_what_the_pico_wrote(pico, card):
    subprocess.run([needs.program("mkfs.vfat", "dosfstools"), card.image], check=True)
    printed = pico.exec("""
        import vfs
        vfs.mount(vfs.VfsFat(sd), "/sd")
        with open("/sd/track.csv", "wb") as file:
            file.write(sector * 9 + b"end")
        print(sd.sectors, open("/sd/track.csv", "rb").read() == sector * 9 + b"end")
    """)
    assert printed == "131072 True\n"
    mtype = needs.program("mtype", "mtools")
    assert subprocess.check_output([mtype, "-i", card.image, "::track.csv"]) == SECTOR * 9 + b"end"


def test_checksums_are_given_and_checked(pico, card):
    checksum = binascii.crc_hqx(SECTOR, 0).to_bytes(2, "big")
    printed = pico.exec(rf"""
        sd.command(59, 1)
        print(sd.command(24, 7), sd.send(b"\xfe", sector, b"no"))
        print(sd.command(24, 7), sd.send(b"\xfe", sector, {checksum}))
        print(sd.command(17, 7), sd.receive(512) == sector, sd.checksum == {checksum})
        print(sd.command(17, sd.sectors), sd.command(63))
    """)
    assert printed.splitlines() == ["0 11", "0 5", "0 True True", "64 4"]
    assert card.writes == 1


@pytest.mark.parametrize("count", [31, 2000], ids=["by the core", "by DMA"])
def test_a_transfer_takes_its_time_on_the_wire(pico, card, count):
    before = card.transfer_ns
    took_us = pico.exec(f"""
        def timed(data):
            began = time.ticks_us()
            sd.spi.readinto(data, 0xFF)
            return time.ticks_us() - began
        sd.spi.init(baudrate=1_000_000)
        print(timed(bytearray({count})))
    """)
    assert card.transfer_ns - before == count * 8000
    assert 0 <= int(took_us) - count * 8 < 100


def test_a_slow_write_is_accounted_for(pico, card):
    card.set_write_busy(0.25)
    took_ms = pico.exec("began = time.ticks_ms(); sd.writeblocks(0, sector); print(time.ticks_ms() - began)")
    assert 250 <= int(took_ms) < 260
    assert card.busy_ns == 250_000_000
    assert 0 < card.cpu_ns < card.busy_ns / 2


def test_a_card_that_was_pulled_must_be_initialised_again(pico, card):
    pico.exec("sd.writeblocks(3, sector)")
    for change in (card.remove, card.insert):
        change()
        with pytest.raises(PicoError, match="no card"):
            pico.exec("sd.command(13)")
    assert (
        pico.exec("data = bytearray(512); card.Card().readblocks(3, data); print(data == sector)") == "True\n"
    )
