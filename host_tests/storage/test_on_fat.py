import json
from pathlib import Path

import pytest

from host_tests.interpreters import micropython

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
        (r"bytes(466) + b'\x07' + bytes(43) + b'\x55\xaa'", "the card is exFAT"),
        ("b''", "the card has no FAT"),
    ],
)
def test_a_card_of_no_use_is_explained_and_never_written(start, summary):
    printed = micropython(f"""
from host_tests.track.scripts.bench import Bench
from host_tests.storage.scripts.ramcard import RamCard, Slot
from gpsbox.shell.status.log import card_entry
card = RamCard(sectors=8192)
card.written[0] = ({start} + bytes(512))[:512]
bench = Bench(Slot(card))
bench.run(5)
print("%(summary)s; %(advice)s" % card_entry(bench.card), bench.logger.state, card.writes)
""")
    assert printed.startswith(summary)
    assert "format it as FAT32" in printed
    assert printed.endswith("fault 0\n")
