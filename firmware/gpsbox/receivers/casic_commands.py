"""Carries out the commands of a CASIC's table, and confirms each by its effect where that shows."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import Refused
from gpsbox.receivers.casic import notice_of, packet
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result
from gpsbox.receivers.link import ASLEEP, CUT_OFF

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.casic import Driver
    from gpsbox.receivers.link import Link, Periods, Result

_RESTART_MS = const(3000)
_LONGEST_SLEEP_S = const(65535)
_WAKING_S = const(3)  # from the end of a sleep to the first sentence
_WATCH_MS = const(1200)  # longer than the time between fixes
_SHORTEST_WATCHED_S = const(3)


def _output_after(
    name: str, fields: "list[str]", driver: "Driver"
) -> "Steps[tuple[tuple[int, Periods], bool]]":
    """What the output is once 02 or 03 has been applied to it, and whether it is that already."""
    interval_ms, periods = present = yield from driver.read_output()
    if name == "02":
        interval_ms = int(fields[0])
    else:
        periods = periods.copy()
        periods.update({key: int(field) for key, field in zip(driver.sentences, fields) if field})
    output = interval_ms, {key: periods[key] for key in periods if periods[key]}
    return output, output == present


def make_room(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    from gpsbox.receivers import budget

    yield None
    if name == "01":
        yield from budget.output_must_fit(driver, driver.bauds[int(fields[0])])
        return None
    (interval_ms, periods), _ = yield from _output_after(name, fields, driver)
    return (yield from budget.make_room(driver, interval_ms, periods))


def run(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    link = driver.link
    yield None
    if name == "01":
        from gpsbox.receivers.budget import change

        yield from change(driver, driver.bauds[int(fields[0])])
        return result(DONE, ("baud", link.feed.baud))
    if name in ("04", "11"):
        from gpsbox.receivers.casic_navigation import set_model, set_systems

        return (yield from (set_systems if name == "04" else set_model)(driver, int(fields[0])))
    if name == "06":
        return result(DONE, ("value", (yield from driver.ask(int(fields[0])))))
    yield from link.send(packet(name, *fields))
    if name in ("02", "03"):
        return (yield from _confirm_output(driver, name, fields))
    if name == "10":
        return (yield from _confirm_restart(link))
    if name == "12":
        return (yield from _confirm_sleep(link, int(fields[0])))
    if name == "20" and (yield from _falls_silent(link)):
        driver.receiver.resting = CUT_OFF
    return result(UNCONFIRMED)


def _confirm_output(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    _, taken = yield from _output_after(name, fields, driver)
    if not taken:
        raise Refused("refused: its output is not as was asked")
    return result(UNCONFIRMED if any(fields[len(driver.sentences) :]) else DONE)


def _confirm_restart(link: "Link") -> "Steps[Result]":
    """A receiver that starts names itself."""
    started = yield from link.wait(lambda message: notice_of(message, "SW="), _RESTART_MS)
    link.reset = True
    link.receiver.aided = True  # aiding would spoil a cold start
    return result(DONE if started else UNCONFIRMED)


def _falls_silent(link: "Link") -> "Steps[bool]":
    """It only listens, as a probe might wake the receiver."""
    yield from link.pause(_WATCH_MS)
    received = link.feed.received
    yield from link.pause(_WATCH_MS)
    return link.feed.received == received


def _confirm_sleep(link: "Link", seconds: int) -> "Steps[Result]":
    watched = seconds >= _SHORTEST_WATCHED_S
    if watched and not (yield from _falls_silent(link)):
        raise Refused("refused: it has not stopped; only the low-power models have a standby")
    link.receiver.resting, link.receiver.rest_s = ASLEEP, seconds + _WAKING_S
    return result(DONE if watched else UNCONFIRMED)


def sleep(driver: "Driver", seconds: int) -> "Steps[Result]":
    if seconds > _LONGEST_SLEEP_S:
        raise cannot("sleep for more than %d seconds" % _LONGEST_SLEEP_S)
    if not seconds:
        driver.link.need_confirm("it will sleep for 18 hours, and only a reset is known to wake it sooner")
    return run(driver, "12", [str(seconds or _LONGEST_SLEEP_S)])


def wake(driver: "Driver") -> "Steps[Result]":
    receiver = driver.receiver
    if receiver.resting != ASLEEP:
        yield from driver.link.probe()
    elif not (yield from driver.link.answers()):
        yield from subjob(_reset(driver.link))
    receiver.resting, receiver.rest_s = None, 0
    return result()


def _reset(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.contact import reset

    yield None
    if not (yield from reset(link)):
        raise ValueError("it wakes in %d s; to wake it sooner, wire pin_reset" % link.receiver.rest_s)
    link.reset = True
