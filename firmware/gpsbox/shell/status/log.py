"""The card and the logger."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.storage import Card
    from gpsbox.track import Logger

_PROBLEMS = {
    "missing": ("no card", "put in a FAT32 card, or check its wiring; no restart is needed"),
    "failed": ("the card has stopped answering", "push it in again, or try another"),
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
    elif card.full:
        summary, advice = "full: logging has stopped", _FULL
    else:
        summary = size_text(free) + " free" + (" in flash" if card.in_flash else "")
    return {
        "name": "card",
        "ok": not advice or card.problem == "ejected",
        "summary": summary + (", errors: %d" % card.errors if card.errors else ""),
        "advice": advice,
        "problem": card.problem or ("full" if card.full else None),
        "free_bytes": free,
        "errors": card.errors,
        "slowest_ms": card.slowest_ms,
    }


def logger_entry(logger: "Logger") -> "dict[str, Any]":
    backlog, state, card = logger.backlog, logger.state, logger.card
    raw_lost = logger.raw.lost if logger.raw else 0
    metres = logger.odometer.metres
    words = {"no fix": "waiting for a fix", "fault": "cannot write"}.get(state, state)
    summary = "%s: %d points, %d.%02d km" % (words, backlog.saved, metres // 1000, metres % 1000 // 10)
    if backlog.count and state != "logging":
        summary += ", %d waiting" % backlog.count
    if backlog.lost:
        summary += ", %d LOST" % backlog.lost
    advice = None
    if state == "fault" and card.root and not card.full:
        advice = "writes fail: the card may be locked or worn out; try another"
    elif backlog.lost or raw_lost:
        advice = "%s lost while the card was slow, full or out: " % (
            "fixes were" if backlog.lost else "NMEA was"
        )
        advice += "try a faster card, or raise log_buffer and uart_buffer"
    elif backlog.datum:
        advice = "the receiver's datum is %s, so fixes go to the CSV but not the GPX" % backlog.datum
    elif not logger.logging:
        advice = "log start starts a log"
    elif logger.poor and not backlog.saved:
        advice = "every fix so far was left out by max_hdop or min_sats"
    return {
        "name": "log",
        "ok": state != "fault" and not backlog.lost and not raw_lost,
        "summary": summary,
        "advice": advice,
        "state": state,
        "path": logger.path,
        "points": backlog.saved,
        "waiting": backlog.count,
        "lost": backlog.lost,
        "poor": logger.poor,
        "marks": logger.marks,
        "odometer_m": metres,
        "nmea_pieces_lost": raw_lost,
    }


def report(box: "Box") -> "list[dict[str, Any]]":
    if box.logger:
        return [card_entry(box.card), logger_entry(box.logger)]
    off = not box.settings["logger"]
    summary = "switched off" if off else "restarting after a crash"
    return [card_entry(box.card), {"name": "log", "ok": off, "summary": summary, "advice": None}]
