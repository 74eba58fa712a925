"""Restarts an iTrax, erases what it knows of the sky, and puts it to sleep."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.dialect import always
from gpsbox.receivers.fields import UNCONFIRMED, result
from gpsbox.receivers.itrax import FLASH_MS
from gpsbox.receivers.itrax_commands import add_note, send, stopped
from gpsbox.receivers.link import ASLEEP, STOPPED, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Result
    from gpsbox.tables import Row

_FACTORY_BAUD = const(4800)
_START_MODES = {"hot": "3", "warm": "2", "cold": "1", "factory": "1"}


def restart(driver: "Driver", kind: str) -> "Steps[Result]":
    if driver.receiver.resting == STOPPED:
        answer = yield from _clear(driver, kind)
        yield from driver.command("START", _START_MODES[kind])
    else:
        answer = yield from stopped(driver, _clear(driver, kind), _START_MODES[kind])
    if kind == "factory":
        yield from _reset(driver, answer)
    return answer


def _clear(driver: "Driver", kind: str) -> "Steps[Result]":
    if kind == "factory":
        yield from driver.ask("RESETDATA", [], TRIES, FLASH_MS)
        yield from driver.command("RESTORE")
    return result()


def _reset(driver: "Driver", answer: "Result") -> "Steps[None]":
    """What RESETDATA erases from the flash stays in RAM until a reset."""
    from gpsbox.receivers.contact import reset

    if (yield from reset(driver.link)):
        driver.link.reset = driver.receiver.aided = True  # aiding would hand back what was erased
        driver.receiver.kept.clear()
        add_note(answer, "the receiver was reset, to clear its RAM too")
    else:
        add_note(
            answer,
            "some of the data stays in its RAM until a reset: cut its power, as pin_reset is not set",
        )


def erase_data(driver: "Driver", work: "Steps[Result]") -> "Steps[Result]":
    answer = yield from work
    yield from _reset(driver, answer)
    return answer


def sleep(driver: "Driver", seconds: int) -> "Steps[Result]":
    fields = [str(seconds // 3600), str(seconds // 60 % 60), str(seconds % 60)] if seconds else []
    driver.link.need_confirm((yield from vet(driver, "PWRDOWN", fields)))
    saved = {} if seconds else (yield from _save_fix(driver))  # many short sleeps would wear its flash
    answer = yield from driver.command("PWRDOWN", *fields)
    add_note(answer, saved.get("note"))
    return answer


def _save_fix(driver: "Driver") -> "Steps[Result]":
    """Only STOP saves the last fix and the orbits. It then starts again, so that it wakes navigating."""
    answer = result()
    if not driver.receiver.resting:
        add_note(answer, (yield from always(driver.stop(save=True), driver.start(""))))
    return answer


def wake(driver: "Driver") -> "Steps[Result]":
    from gpsbox.receivers import contact

    yield None
    asleep = driver.receiver.resting == ASLEEP
    if asleep and not (yield from contact.wake(driver.link)):
        raise ValueError("no wake pin is wired; see the setting pin_wake")
    yield from driver.link.probe()
    if asleep:
        driver.receiver.resting, driver.receiver.rest_s = None, 0
    return result()


def vet(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    yield None
    if "".join(fields).strip("0") or driver.receiver.pins.get("pin_wake"):
        return None
    return "with no time and no wake pin wired, the receiver sleeps until its power is cut"


def send_last(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    """The receiver may be gone before its echo is out."""
    heard = not driver.receiver.health.silent()
    try:
        return (yield from send(driver, row, fields))
    except NoAnswer as error:
        if (yield from driver.link.answers()) or not heard:
            raise error
    return result(UNCONFIRMED)


def restore(driver: "Driver", row: "Row") -> "Steps[Result]":
    """The factory's parameters include its baud rate."""
    link, before = driver.link, driver.link.feed.baud
    driver.receiver.kept.clear()
    driver.receiver.edge = None
    link.reset = True
    try:
        yield from send(driver, row, [])
    except NoAnswer as error:
        if not (yield from subjob(_find_again(driver))) or link.feed.baud == before:
            raise error
    else:
        yield from subjob(_find_again(driver))
    return result()


def _find_again(driver: "Driver") -> "Steps[bool]":
    """The usual rate is tried first, since a small board has hardly the RAM for a search besides."""
    link, before = driver.link, driver.link.feed.baud
    link.feed.set_baud(_FACTORY_BAUD)
    if (yield from link.answers()):
        return True
    link.feed.set_baud(before)
    from gpsbox.receivers.detection import locate

    yield None
    return (yield from locate(link))
