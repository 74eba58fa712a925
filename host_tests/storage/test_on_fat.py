import json
from pathlib import Path

import pytest

from host_tests.interpreters import micropython
from host_tests.needs import ROOT

SCRIPTS = Path(__file__).parent / "scripts"


def test_saving_the_settings_survives_a_power_cut_at_every_write():
    runs = [line.split() for line in micropython(SCRIPTS / "saving.py").splitlines()]
    assert len(runs) > 100
    assert [run for run in runs if run[2] not in ("old", "new") or run[3:] != ["newer", "1"]] == []


def test_an_append_log_survives_removal_at_every_write():
    def numbers(files):
        texts = [files[name] for name in sorted(files) if files[name]]
        assert all(text.startswith("head\n") and text.endswith("\n") for text in texts)
        return [int(line[5:]) for text in texts for line in text.splitlines()[1:]]

    runs = [json.loads(line) for line in micropython(SCRIPTS / "appending.py", heap="4M").splitlines()]
    assert len(runs) > 40
    for swapped, first, second in runs:
        first, second = numbers(first), numbers(second)
        assert first == list(range(len(first)))
        assert second == list(range(80 - len(second), 80))
        # A sync that was stored but not confirmed is on both cards: the box cannot know.
        assert len(first) + len(second) >= 80 if swapped else len(first) == 80


@pytest.mark.parametrize(
    ("start", "summary"),
    [
        (r"b'\xebv\x90EXFAT   '", "the card is exFAT"),
        (r"bytes(450) + b'\x07' + bytes(59) + b'\x55\xaa'", "the card is exFAT"),
        ("b''", "the card has no FAT"),
    ],
)
def test_a_card_of_no_use_is_explained_and_never_written(start, summary):
    printed = micropython(f"""
from host_tests.track.scripts.bench import Bench
from host_tests.storage.scripts.ramcard import RamCard, Slot
from gpsbox.shell.status.card import card_entry
card = RamCard(sectors=8192)
card.written[0] = ({start} + bytes(512))[:512]
bench = Bench(Slot(card))
bench.run(5)
print("%(summary)s; %(advice)s" % card_entry(bench.card), bench.logger.state, card.writes)
""")
    assert printed.startswith(summary)
    assert "format it as FAT32" in printed
    assert printed.endswith("fault 0\n")


@pytest.mark.parametrize(("good", "bad"), [("True", "False"), ("0", "-5")])
def test_the_esp32s_disk_against_a_model_of_machine_sdcard(good, bad):
    printed = micropython(f"""
import sys
from host_tests.track.scripts.bench import Bench, read_tree
from host_tests.storage.scripts.ramcard import RamCard
card = RamCard(sectors=8192).format()
class SDCard:
    made = 0
    def __init__(self, *, slot, sck, mosi, miso, cs, freq):
        SDCard.made += 1
    def ioctl(self, operation, argument):
        return -card.dead if operation == 1 else card.ioctl(operation, argument)
    def readblocks(self, sector, buf):
        return {bad} if card.dead else card.readblocks(sector, buf) or {good}
    def writeblocks(self, sector, buf):
        return {bad} if card.dead else card.writeblocks(sector, buf) or {good}
class machine:
    SDCard = SDCard
class Slot:
    def disk(self):
        sys.modules["machine"] = machine
        module = {{}}
        exec(open("{ROOT}/firmware/gpsbox/ports/esp32/disk.py").read(), module)
        return module["create"](None, dict(spi=2, pin_sck=1, pin_mosi=2, pin_miso=3, pin_cs=4))
bench = Bench(Slot())
for card.dead in (False, True, False):
    bench.run(4)
    print(bench.card.problem)
bench.logger.close()
print(SDCard.made, [text.count(chr(10)) for name, text in read_tree("/sd").items() if name.endswith("csv")])
""")
    assert printed.split("\n") == ["None", "missing", "None", "1 [121]", ""]
