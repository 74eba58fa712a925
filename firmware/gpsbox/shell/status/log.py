"""The card's and the logger's lines of `status`."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.shell.status import SURVEYED, counted, duration_text, receiver_state

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.interface import Entry
    from gpsbox.storage import Card
    from gpsbox.track import Logger


def report(box: "Box") -> "list[Entry]":
    if box.logger:
        return [card_entry(box.card), logger_entry(box.logger, receiver_state(box.health) == SURVEYED)]
    off = not box.settings.logger
    summary = "switched off" if off else "restarting after a crash"
    card = card_entry(box.card)
    if not _needs_card(box.card):
        card["advice"] = None
    return [card, {"name": "log", "ok": off, "summary": summary, "advice": None}]


def no_logger(box: "Box") -> ValueError:
    return ValueError("the logger is restarting" if box.settings.logger else "the logger is switched off")


def size_text(count: int) -> str:
    for unit, size in (("GB", 1000000000), ("MB", 1000000), ("kB", 1000)):
        if count >= size:
            return "%d.%d %s" % (count // size, count % size * 10 // size, unit)
    return "%d B" % count


def _distance_text(metres: int) -> str:
    km = metres // 1000
    if km >= 100:
        return "%d km" % km
    return "%d.%02d km" % (km, metres % 1000 // 10) if km else "%d m" % metres


def room_text(free: int, points: int) -> str:
    room = "about %s, or %s at 1 Hz" % (counted(points, "point"), duration_text(points))
    return "%s free: %s" % (size_text(free), room)


def free_bytes(card: "Card") -> "int | None":
    """Asks the card itself, so one that was pulled while nothing was written is noticed."""
    try:
        if card.root:
            card.check(True)
            return card.free()
    except OSError as error:
        card.failed(error)
    return None


def _needs_card(card: "Card") -> bool:
    return card.settings.logger or card.settings.events or card.settings.trace


def card_entry(card: "Card") -> "Entry":
    free = free_bytes(card)
    problem = card.problem or ("full" if card.full else None)
    summary, advice = size_text(free or 0) + (" free in flash" if card.in_flash else " free"), None
    healthy = True
    if problem:
        words = tables.find("advice", "card " + problem)
        assert words
        summary, healthy, advice = words["reason"], words["healthy"] == "yes", words["advice"]
    if problem == "unusable":
        summary += ": %s" % card.reason
    return {
        "name": "card",
        "ok": healthy or not _needs_card(card),
        "summary": summary + (", " + counted(card.errors, "error") if card.errors else ""),
        "advice": advice,
        "problem": problem,
        "free_bytes": free,
        "errors": card.errors,
        "slowest_ms": card.slowest_ms,
    }


def logger_entry(logger: "Logger", surveyed: bool = False) -> "Entry":
    backlog, state, card = logger.backlog, logger.state, logger.card
    metres = logger.odometer.metres
    no_fix = "nothing to log at a surveyed place" if surveyed else "waiting for a fix"
    words = {"no fix": no_fix, "fault": "cannot write"}.get(state, state)
    summary = "%s: %s, %s" % (words, counted(backlog.saved, "point"), _distance_text(metres))
    if backlog.count and state != "logging":
        summary += ", %d waiting" % backlog.count
    if backlog.lost:
        summary += ", %d LOST" % backlog.lost
    advice, losing = None, _loss_advice(logger)
    all_too_poor = logger.logging and logger.poor and not (backlog.saved or backlog.count)
    if state == "fault" and logger.writer.lacks_ram:
        advice = "there is too little free RAM to write: lower log_buffer, or switch a part off"
    elif state == "fault" and card.root and not card.full:
        advice = "writes fail: the card may be locked or worn out; try another"
    elif losing:
        advice = losing
    elif backlog.datum:
        advice = "the receiver's datum is %s, so fixes go to the CSV but not the GPX" % backlog.datum
    elif not logger.logging:
        advice = "log start starts a log"
    elif all_too_poor:
        advice = "every fix so far was left out by max_hdop or min_sats"
    return {
        "name": "log",
        "ok": state != "fault" and not losing and not all_too_poor,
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
        "nmea_pieces_lost": logger.raw.lost if logger.raw else 0,
    }


def _loss_advice(logger: "Logger") -> "str | None":
    """For what is being lost now. A lone missing fix is counted, but is no fault of the line."""
    if logger.lost_at_card:
        what = "fixes were" if logger.backlog.lost else "NMEA was"
        cure = "try a faster card, or raise log_buffer and uart_buffer"
        return "%s lost while the card was slow, full or out: %s" % (what, cure)
    if logger.lost_on_line < 2:
        return None
    cure = "check its wiring and power, and that the baud rate is high enough"
    if logger.card.in_flash:
        cure += "; or raise sync_interval, since writing to flash interrupts the line"
    return "fixes are missing on the line from the receiver: " + cure
