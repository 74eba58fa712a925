"""Checks and carries out the commands of a MediaTek's table."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of, day_of
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import DONE, UNCONFIRMED, by_fields, result
from gpsbox.receivers.mtk import RESTARTS, is_acknowledged, periods_of

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.mtk import Driver
    from gpsbox.tables import Row

_POWER_UP_SENTENCES = ("GLL", "RMC", "VTG", "GSA", "GSV", "GGA", "ZDA", "CHN")  # in 390's order
_FACTORY_SENTENCES = {"GGA": 1, "RMC": 1, "GSA": 1, "GSV": 1}
_RESTART_MS = const(2000)


def run(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name = row["name"]
    if name in RESTARTS.values():
        return _restart(driver, name)
    if name in ("220", "300"):
        return _do_interval(driver, row, fields)
    if name == "251":
        return _set_baud(driver, int(fields[0]))
    if name in ("386", "397"):
        return driver.ask_either((name, "386" if name == "397" else "397"), fields)
    if name == "390":
        return _write_flash(driver, fields)
    if "silences" in row["traits"]:
        from gpsbox.receivers.mtk_modes import run

        return run(driver, name, fields)
    if name in ("250", "331"):
        driver.receiver.mark_stale()  # the port may be another now, or the datum that was defined in use
    return driver.carry_out(row, fields)


def vet(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    yield None
    if name != "390":
        if day_of(int(fields[-6]), int(fields[-5]), int(fields[-4])) < 0:
            raise ValueError(name + ": that month has no such day")
        return None
    return (yield from _vet_flash(driver, fields))


def make_room(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    from gpsbox.receivers import budget

    yield None
    if name == "251":
        yield from budget.output_must_fit(driver, int(fields[0]) or driver.link.feed.baud)
        return None
    interval_ms, periods = yield from driver.read_output()
    if name == "314":
        periods = periods_of(fields) if fields[1:] else _FACTORY_SENTENCES
    else:
        interval_ms = int(fields[0])
    return (yield from budget.make_room(driver, interval_ms, periods))


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    """Tell it the time, and a newer one its place too."""
    from gpsbox.receivers.aiding import now

    utc = now(driver.link)
    if not utc:
        raise Refused("this receiver cannot take a position without the time, which the box lacks")
    day, ms = utc
    date, second = date_of(day), min(ms // 1000, 86399)
    when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
    yield None
    if place:
        try:
            return (
                yield from driver.command("741", *(_degrees(place[0]), _degrees(place[1]), place[2]) + when)
            )
        except Refused:
            if driver.link.job.word == "aid" and driver.link.job.args:
                raise cannot("take a position, only the time")
    return (yield from driver.ask_either(("335", "740"), list(map(str, when))))


def _degrees(angle_e7: int) -> str:
    return ("-%d.%06d" if angle_e7 < 0 else "%d.%06d") % divmod(abs(angle_e7) // 10, 1000000)


def _restart(driver: "Driver", name: str) -> "Steps[Result]":
    """The manual promises no acknowledgement, but a receiver that starts says so."""
    link = driver.link
    yield from link.send(driver.packet(name, []))
    match = by_fields(lambda answer: is_acknowledged(name, answer) or answer[0] == "PMTK010" or None)
    started = yield from link.wait(match, _RESTART_MS)
    link.reset = True
    driver.receiver.aided = True  # aiding would spoil a cold start
    return result(DONE if started else UNCONFIRMED)


def _do_interval(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    if row["name"] == "220":
        yield from driver.set_interval(int(fields[0]))
    else:
        yield from driver.ask("300", [field or "0" for field in (fields + [""] * 4)[:5]])
    driver.receiver.health.asked_s = int(fields[0]) // 1000
    return result()


def _set_baud(driver: "Driver", baud: int) -> "Steps[Result]":
    """0 is its default rate, which has to be searched for."""
    link = driver.link
    if baud:
        from gpsbox.receivers.budget import change

        yield from change(driver, baud)
    else:
        from gpsbox.receivers.detection import locate

        yield from link.send(driver.baud_command(0))
        yield from link.pause(link.timeout_ms())
        yield from subjob(locate(link))
        link.reset = True
    return result(DONE, ("baud", link.feed.baud))


def _vet_flash(driver: "Driver", fields: "list[str]") -> "Steps[str]":
    """390 writes the power-up settings. Raise ValueError, or return why it needs --confirm."""
    from gpsbox.receivers.budget import must_fit

    periods = {key: int(field) for key, field in zip(_POWER_UP_SENTENCES, fields[3:]) if int(field)}
    must_fit(driver.link, 1000 // int(fields[1]), periods, int(fields[2]))
    left = (yield from driver.read_number("490")) if driver.receiver.dialect == driver.name else None
    if left == 0:
        raise ValueError("this module has used up its 8 writes of 390")
    count = "an unknown number" if left is None else str(left)
    return "390 writes the module's flash, which works 8 times in its life; writes left: " + count


def _write_flash(driver: "Driver", fields: "list[str]") -> "Steps[Result]":
    """If the acknowledgement is lost, the count of writes still tells."""
    before = yield from driver.read_number("490")
    try:
        yield from driver.ask("390", fields, 1)
    except NoAnswer as error:
        if (yield from driver.read_number("490")) == before:
            raise error
    return result(DONE, ("writes_left", None if before is None else before - 1))
