"""What an Airoha is told once: sleep, aiding, its next baud rate, or a command of its table."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, result
from gpsbox.receivers.link import ASLEEP, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers import Request
    from gpsbox.receivers.airoha import Driver
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Result
    from gpsbox.tables import Row

# These can restart it, which sends the setting rx_send again. So they go out only if their query differs.
_QUERIES = {"050": "051", "066": "067"}
_SHORTEST_SLEEP_S = const(10)
_WAKING_S = const(3)
_ERROR_M = const(50000)  # the box remembers its place to half a degree
_HEIGHT_ERROR_M = const(1000)


def run(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name, traits, receiver = row["name"], row["traits"].split(), driver.receiver
    if name == "864":
        return result(DONE, ("note", (yield from store_baud(driver, int(fields[2])))))
    if name in _QUERIES:
        if (yield from driver.ask(_QUERIES[name], until=_QUERIES[name])) != fields:
            yield from driver.restarts_for(name, fields)
        return result()
    until = name if row["reply"] else ""
    data = yield from driver.ask(name, *fields, until=until, tries=1 if "once" in traits else TRIES)
    if "restarts" in traits:
        driver.link.reset = True
        receiver.aided = True  # aiding would spoil a cold start
    elif "rests" in traits:
        seconds = int(fields[0]) if fields else 0
        receiver.resting, receiver.rest_s = ASLEEP, seconds + _WAKING_S if seconds else 0
    answer = result()
    if until:
        from gpsbox.receivers.replies import decode

        answer.update(decode(row["reply"], data))
    return answer


def sleep(driver: "Driver", seconds: int) -> "Steps[Result]":
    if 0 < seconds < _SHORTEST_SLEEP_S:
        raise ValueError("this receiver sleeps for 10 seconds or more")
    if seconds:
        return (yield from driver.command("650", seconds))
    yield from driver.ask("382", 1)  # or it would not hear the command to wake
    return (yield from driver.command("003"))


def wake(driver: "Driver") -> "Steps[Result]":
    receiver = driver.receiver
    if receiver.resting and not (yield from subjob(_toggle_pin(driver))) and receiver.rest_s:
        raise ValueError("it hears nothing for %d s more, and no pin_wake is wired" % receiver.rest_s)
    yield from driver.ask("002")
    receiver.resting, receiver.rest_s = None, 0
    yield from driver.ask("382", 0)
    return result()


def _toggle_pin(driver: "Driver") -> "Steps[bool]":
    from gpsbox.receivers.contact import wake

    return (yield from wake(driver.link))


def _degrees(e7: int) -> str:
    return ("-%d.%06d" if e7 < 0 else "%d.%06d") % divmod(abs(e7) // 10, 1000000)


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    from gpsbox.dates import date_of
    from gpsbox.receivers.aiding import now

    utc = now(driver.link)
    if utc:
        date, second = date_of(utc[0]), min(utc[1] // 1000, 86399)
        when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
        yield from driver.ask("590", *when)
    if place:
        lat, lon, metres = place
        yield from driver.ask(
            "600", _degrees(lat), _degrees(lon), metres, _ERROR_M, _ERROR_M, 0, _HEIGHT_ERROR_M
        )
    return result()


def store_baud(driver: "Driver", baud: int) -> "Steps[str | None]":
    """The line stays as it is. Return what will happen."""
    link = driver.link
    effect = "it stays at %d baud until its next power-up, and then uses %d" % (link.feed.baud, baud)
    if (yield from driver.read_number("865", 0, 0)) != baud:
        if baud != link.feed.baud and not link.settings.baud_search:
            raise ValueError("with baud_search off, the box would lose the receiver: " + effect)
        if not _is_confirmed(link.job, baud):
            raise ValueError(
                "a new baud rate is written to the receiver's flash, where even a factory reset keeps it; "
                "%s. To go ahead: rx baud %d --confirm" % (effect, baud)
            )
        yield from driver.ask("864", 0, 0, baud, tries=1)
    return None if baud == link.feed.baud else effect + ", even after a factory reset"


def _is_confirmed(job: "Request", baud: int) -> bool:
    """The settings may be applied in the course of any command, whose --confirm is for something else."""
    return job.confirm and str(baud) in " ".join(job.args or ())
