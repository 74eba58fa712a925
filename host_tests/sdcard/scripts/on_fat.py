"""The driver under MicroPython's real FAT. Prints what became of each fault."""

import vfs

from host_tests.sdcard.scripts.model import Card, Slot

SYNCED = bytes(range(256)) * 9 + b"end"


def formatted():
    card = Card(sectors=1024)
    slot = Slot(card)
    device = slot.driver()
    vfs.VfsFat.mkfs(device)
    volume = vfs.VfsFat(device)
    with volume.open("log", "wb") as file:
        file.write(SYNCED)
    return card.data


def append(volume):
    with volume.open("log", "ab") as file:
        file.write(b"more" * 400)


def outcome(image, habit, nth):
    """Append to the log on a card whose nth such access fails, and all after it."""
    card = Card(sectors=1024)
    card.data = dict(image)
    slot = Slot(card)
    volume = vfs.VfsFat(slot.driver())
    accesses = []
    setattr(card, habit, lambda sector: accesses.append(sector) or len(accesses) > nth)
    try:
        append(volume)
        result = "stored"
    except OSError:
        result = "raised"
    setattr(card, habit, None)
    slot.insert(card)
    volume = vfs.VfsFat(slot.driver())
    with volume.open("log", "rb") as file:
        found = file.read()
    assert found == (SYNCED + b"more" * 400 if result == "stored" else SYNCED), (habit, nth)
    assert (result == "raised") == (len(accesses) > nth), (habit, nth)
    return result


def main():
    image = formatted()
    for habit in ("rejects", "forgets", "unreadable"):
        nth = 0
        while outcome(image, habit, nth) == "raised":
            nth += 1
        print(habit, nth)


main()
