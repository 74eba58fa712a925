import os
import subprocess
from pathlib import Path

import pytest

from host_tests import needs
from host_tests.box.pico_box import blank_card
from host_tests.box.test_pico import PROMPT, status
from host_tests.emulator import Pico, PicoError
from host_tests.interpreters import compiled, pico_files
from host_tests.storage import gpt

pytestmark = pytest.mark.pico
MODULES = (
    "__init__",
    "compat",
    "buffers",
    "loader",
    "ticks",
    "ports/__init__",
    "ports/cardslot",
    "ports/sdcard",
    "ports/sdstart",
)


@pytest.fixture
def pico():
    files = {
        f"lib/gpsbox/{name}.mpy": compiled(needs.ROOT / f"firmware/gpsbox/{name}.py") for name in MODULES
    }
    with Pico(os.environ["UF2"], files) as pico:
        pico.exec("""
            import gc, machine, sys, time, vfs, gpsbox.loader, gpsbox.ports
            spi, cs = machine.SPI(0), machine.Pin(17, machine.Pin.OUT, value=1)
            data = bytes(range(256)) * 8
            def heap():
                gc.collect()
                return gc.mem_alloc()
        """)
        yield pico


@pytest.fixture
def card(pico, tmp_path):
    image = tmp_path / "card.img"
    with image.open("wb") as file:
        file.truncate(64 << 20)
    subprocess.run([needs.program("mkfs.vfat", "dosfstools"), image], check=True)
    return pico.add_card(image, spi=0, cs=17)


@pytest.mark.parametrize("refused", [(), ("CMD59",)], ids=["with CRCs", "without"])
def test_a_file_goes_to_the_card_without_allocation_and_mtools_reads_it(pico, card, refused):
    card.refuse(*refused)
    printed = pico.exec("""
        def main():
            from gpsbox.ports.sdcard import SDCard
            volume = vfs.VfsFat(SDCard(spi, cs))
            with volume.open("log", "w+b") as file:
                back = bytearray(len(data))
                before = heap()
                for _ in range(3):
                    file.write(data)
                    file.write(data, 100)
                    file.flush()
                file.seek(0)
                file.readinto(back)
                print(gc.mem_alloc() - before, back == data)
        main()
    """)
    assert printed == "0 True\n"
    listed = subprocess.check_output([needs.program("mtype", "mtools"), "-i", card.image, "::log"])
    assert listed == (bytes(range(256)) * 8 + bytes(range(100))) * 3


def test_a_stall_is_sat_out_and_a_pulled_card_is_noticed(pico, card):
    pico.exec("from gpsbox.ports.sdcard import SDCard; device = SDCard(spi, cs)")
    card.set_write_busy(4)
    pico.exec("device.writeblocks(9000, data)")
    assert card.writes == 4
    card.remove()
    with pytest.raises(PicoError, match="failed to write"):
        pico.exec("device.writeblocks(9000, data)")
    took_ms = pico.exec("""
        began = time.ticks_ms()
        try:
            SDCard(spi, cs)
        except OSError as error:
            print(time.ticks_ms() - began, error.errno)
    """)
    assert int(took_ms.split()[0]) < 50 and took_ms.split()[1] == "19"
    card.insert()
    assert pico.exec("b = bytearray(2048); SDCard(spi, cs).readblocks(9000, b); print(b == data)") == "True\n"


def test_the_box_says_why_a_card_does_not_start_and_takes_one_with_a_gpt_and_no_crcs(tmp_path):
    image = gpt.make_image(tmp_path / "card.img", [(gpt.EFI, "fat32"), (gpt.DATA, "fat32")])
    with Pico(os.environ["UF2"], pico_files()) as pico:
        card = pico.add_card(image, spi=0, cs=17)
        card.refuse("CMD9")
        pico.run_until(PROMPT)
        assert status(pico)["card"]["summary"] == "cannot start: the card gave no size"
        card.refuse("CMD59")
        pico.run(6)
        assert status(pico)["card"]["summary"] == "35.0 MB free"


def test_an_empty_slot_costs_next_to_nothing_and_a_card_that_comes_is_mounted(tmp_path):
    with Pico(os.environ["UF2"], pico_files(main=False, script=Path(__file__))) as pico:
        card = pico.add_card(blank_card(tmp_path), spi=0, cs=17)
        card.remove()
        pico.exec("""
            import gc, sys
            from gpsbox.ports import this_port
            from gpsbox.settings import Settings
            from gpsbox.storage import Card
            port = this_port()
            card = Card(port, Settings(port.defaults))
            def allocated(start_s, end_s):
                gc.collect()
                before = gc.mem_alloc()
                for second in range(start_s, end_s):
                    card.poll(second * 1024)
                return gc.mem_alloc() - before
        """)
        assert int(pico.exec("print(allocated(0, 20))")) < 20 * 200
        assert pico.exec("print(card.problem, 'gpsbox.ports.sdcard' in sys.modules)") == "missing False\n"
        card.insert()
        pico.exec("allocated(20, 22)")
        assert pico.exec("print(card.root, allocated(22, 42))") == "/sd 0\n"
        loaded = pico.exec("print(*sys.modules)").split()
        assert not {"gpsbox.ports.cardslot", "gpsbox.ports.sdstart", "gpsbox.ports.mounting"} & set(loaded)
