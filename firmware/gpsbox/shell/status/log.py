"""The card and the logger."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.shell.status.card import card_entry

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.track import Logger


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
    advice, losing = None, _loss_advice(logger)
    all_too_poor = logger.logging and logger.poor and not (backlog.saved or backlog.count)
    if state == "fault" and card.root and not card.full:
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
        "nmea_pieces_lost": raw_lost,
    }


def report(box: "Box") -> "list[dict[str, Any]]":
    if box.logger:
        return [card_entry(box.card), logger_entry(box.logger)]
    off = not box.settings.logger
    summary = "switched off" if off else "restarting after a crash"
    return [card_entry(box.card), {"name": "log", "ok": off, "summary": summary, "advice": None}]
