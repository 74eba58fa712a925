"""The commands that run the logger. Those about the logs on the card are in `stored`."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.modules import load
from gpsbox.shell.commands.log import stored
from gpsbox.shell.render import fields
from gpsbox.shell.status.card import card_entry, free_bytes, size_text
from gpsbox.shell.status.log import logger_entry
from gpsbox.track import labels

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item
    from gpsbox.track import Logger

_MARK_WAIT_MS = const(3000)  # and two periods


def _logger(box: "Box") -> "Logger":
    if not box.logger:
        raise ValueError("the logger is restarting" if box.settings.logger else "the logger is switched off")
    return box.logger


def _start(box: "Box", args: "list[str]") -> str:
    logger, name = _logger(box), box.settings.log_name
    try:
        if args:
            name = load("gpsbox.settings.kinds").log_name(" ".join(args))
    except ValueError as error:
        raise ValueError("a log's name %s" % error)
    if box.card.problem == "ejected":
        box.card.mount()
    logger.start(name)
    card = card_entry(box.card)
    return "A new log starts with the next fix." + ("" if card["ok"] else " Card: %s." % card["summary"])


def _stop(box: "Box", args: "list[str]") -> "Steps[None]":
    logger = _logger(box)
    logger.stop_holding()
    logger.logging, logger.mark = False, None
    yield from stored.synced(box)
    yield "Logging has stopped." + _sync_the_rest(box)


def _sync_the_rest(box: "Box") -> str:
    """Return what there is to say about it."""
    for log in box.card.logs:
        log.sync()
    box.card.settle()
    waiting = box.logger.backlog.count if box.logger else 0
    return " %d fixes wait for a card." % waiting if waiting else ""


def _eject(box: "Box", args: "list[str]") -> "Steps[None]":
    if box.card.in_flash:
        raise ValueError("the logs are in flash, not on a card")
    if box.logger:
        box.logger.stop_holding()
    yield from stored.synced(box)
    waiting = _sync_the_rest(box)
    box.card.unmount("ejected")
    goes_on = " Logging goes on when one is put in." if box.logger and box.logger.logging else ""
    yield "The card is safe to take out." + goes_on + waiting


def _mark(box: "Box", args: "list[str]") -> "Steps[None]":
    logger, name = _logger(box), " ".join(args).strip().encode()
    if not logger.logging:
        raise ValueError("no log is running: log start")
    if len(name) > labels.MAX_NAME:
        raise ValueError("a waypoint's name has at most %d bytes" % labels.MAX_NAME)
    name, started = labels.plain(name), box.port.ticks_ms()
    logger.mark = name
    try:
        while logger.mark is not None:
            if ticks.diff(box.port.ticks_ms(), started) > _MARK_WAIT_MS + 2 * logger.pace.period_ms:
                raise ValueError(
                    "not marked: " + ("the buffer is full" if logger.has_fix else "there is no fix")
                )
            yield None
    finally:
        logger.mark = None
    text = name.decode() or "mark %d" % logger.marks
    yield {"name": text}, "Marked: " + text


def _info(box: "Box", args: "list[str]") -> "Item | Steps[None]":
    if args:
        return stored.info(box, args)
    entry = logger_entry(_logger(box))
    return fields(*[(key, entry[key]) for key in _INFO.split()])


def _free(box: "Box", args: "list[str]") -> "Item":
    stored.folder(box)
    free = free_bytes(box.card) or 0
    points = 0 if box.card.full else free // (260 if box.settings.log_gpx else 90)
    text = "%s free: about %d points, or %d hours at 1 Hz" % (size_text(free), points, points // 3600)
    return {"free_bytes": free, "points": points}, text


_INFO = "state path points waiting lost poor marks odometer_m"

COMMANDS: "dict[str, Handler]" = {
    "log start": _start,
    "log stop": _stop,
    "log list": stored.listing,
    "log info": _info,
    "log free": _free,
    "log get": stored.get,
    "log delete": stored.delete,
    "log mark": _mark,
    "log eject": _eject,
    "mark": _mark,
}
