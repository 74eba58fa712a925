"""Restarts an iTrax, erases what it knows of the sky, and puts it to sleep."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.dialect import always
from gpsbox.receivers.fields import result
from gpsbox.receivers.itrax import FLASH_MS, add_note
from gpsbox.receivers.link import ASLEEP, STOPPED, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Result

_START_MODES = {"hot": "3", "warm": "2", "cold": "1", "factory": "1"}


def restart(driver: "Driver", kind: str) -> "Steps[Result]":
    if driver.receiver.resting == STOPPED:
        answer = yield from _clear(driver, kind)
        yield from driver.command("START", _START_MODES[kind])
    else:
        answer = yield from driver.stopped(_clear(driver, kind), _START_MODES[kind])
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
    from gpsbox.receivers.pins import reset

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
    driver.link.need_confirm((yield from driver.vet("PWRDOWN", fields)))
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
    from gpsbox.receivers import pins

    yield None
    asleep = driver.receiver.resting == ASLEEP
    if asleep and not (yield from pins.wake(driver.link)):
        raise ValueError("no wake pin is wired; see the setting pin_wake")
    yield from driver.link.probe()
    if asleep:
        driver.receiver.resting, driver.receiver.rest_s = None, 0
    return result()
