"""The commands that run the logger. Those about the logs on the card are in `log_files`.

They import from `gpsbox.track` only once they know that there is a logger, which has the package loaded.
"""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope
from gpsbox.shell.status import counted

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler
    from gpsbox.track import Logger

_LOOK_WAIT_MS = const(1200)  # the box looks for a card every second
_MARK_WAIT_MS = const(3000)  # and two periods


def _logger(box: "Box") -> "Logger":
    if not box.logger:
        from gpsbox.shell.status.log import no_logger

        raise no_logger(box)
    return box.logger


def _log_name(args: "list[str]") -> str:
    from gpsbox.settings import kinds

    try:
        return kinds.log_name(" ".join(args))
    except ValueError as error:
        raise ValueError("a log's name %s" % error)


def _start(box: "Box", args: "list[str]") -> "Steps[None]":
    logger = _logger(box)
    with Scope():
        name = _log_name(args) if args else box.settings.log_name
    from gpsbox.shell.status.log import card_entry
    from gpsbox.track import control

    control.start(logger, name)
    if box.card.problem == "ejected":
        yield from _take_card_back(box)
    card = card_entry(box.card)
    yield "A new log starts with the next fix." + ("" if card["ok"] else " Card: %s." % card["summary"])


def _take_card_back(box: "Box") -> "Steps[None]":
    """The card's own next look mounts it: under a command, a Pico has too little stack left for that."""
    box.card.unmount("missing")
    started = box.port.ticks_ms()
    while not box.card.root and ticks.diff(box.port.ticks_ms(), started) < _LOOK_WAIT_MS:
        yield None


def _stop(box: "Box", args: "list[str]") -> "Steps[None]":
    logger = _logger(box)
    from gpsbox.track import control

    control.stop(logger)
    yield from logger.writer.hurry()
    yield "Logging has stopped." + _sync_the_rest(box)


def _sync_the_rest(box: "Box") -> str:
    """Return what there is to say about it."""
    for log in box.card.logs:
        log.sync()
    box.card.settle()
    waiting = box.logger.backlog.count if box.logger else 0
    return " %s for a card." % counted(waiting, "fix waits", "fixes wait") if waiting else ""


def _eject(box: "Box", args: "list[str]") -> "Steps[None]":
    if box.card.in_flash:
        raise ValueError("the logs are in flash, not on a card")
    if box.logger:
        box.logger.stop_holding()
        yield from box.logger.writer.hurry()
    waiting = _sync_the_rest(box)
    box.card.unmount("ejected")
    goes_on = " Logging goes on when one is put in." if box.logger and box.logger.logging else ""
    yield "The card is safe to take out." + goes_on + waiting


def _mark(box: "Box", args: "list[str]") -> "Steps[None]":
    logger, name = _logger(box), " ".join(args).strip().encode()
    if not logger.logging:
        raise ValueError("no log is running: log start")
    from gpsbox import labels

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


COMMANDS: "dict[str, Handler]" = {
    "log start": _start,
    "log stop": _stop,
    "log mark": _mark,
    "log eject": _eject,
    "mark": _mark,
}
