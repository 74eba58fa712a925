"""The card's line of `status`."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.storage import Card

_PROBLEMS = {
    "missing": ("no card", "put in a FAT32 card, or check its wiring; no restart is needed"),
    "failed": ("the card has stopped answering", "push it in again, or try another"),
    "unusable": ("cannot start", "check the card's supply and wiring, or try another card"),
    "ejected": ("ejected: it is safe to take out", "put in a card, or go on with this one: log start"),
    "exfat": (
        "the card is exFAT, which cannot be read",
        "copy its files off, and format it as FAT32 on a PC",
    ),
    "unformatted": ("the card has no FAT file system", "format it as FAT32 on a PC; the box never formats"),
    "unwired": ("no card slot is set up", "set spi and the card's pins, or set log_to flash"),
    "miswired": (
        "the card's pins do not fit its SPI bus",
        "check spi, pin_sck, pin_mosi, pin_miso and pin_cs",
    ),
}
_FULL = "make room with log delete, or put in another card; logging then goes on"


def size_text(count: int) -> str:
    for unit, size in (("GB", 1000000000), ("MB", 1000000), ("kB", 1000)):
        if count >= size:
            return "%d.%d %s" % (count // size, count % size * 10 // size, unit)
    return "%d B" % count


def free_bytes(card: "Card") -> "int | None":
    """Asks the card itself, so one that was pulled while nothing was written is noticed."""
    try:
        if card.root:
            card.check(True)
            return card.free()
    except OSError as error:
        card.failed(error)
    return None


def card_entry(card: "Card") -> "dict[str, Any]":
    free, advice = free_bytes(card), None
    if free is None:
        summary, advice = _PROBLEMS[card.problem or "missing"]
        if card.problem == "unusable":
            summary += ": %s" % card.reason
    elif card.full:
        summary, advice = "full: logging has stopped", _FULL
    else:
        summary = size_text(free) + " free" + (" in flash" if card.in_flash else "")
    needed = card.settings.logger or card.settings.events or card.settings.trace
    return {
        "name": "card",
        "ok": not advice or card.problem == "ejected" or not needed,
        "summary": summary + (", errors: %d" % card.errors if card.errors else ""),
        "advice": advice,
        "problem": card.problem or ("full" if card.full else None),
        "free_bytes": free,
        "errors": card.errors,
        "slowest_ms": card.slowest_ms,
    }
