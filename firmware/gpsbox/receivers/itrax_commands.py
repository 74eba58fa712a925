"""Carries out the commands of an iTrax's table, with its navigation stopped where they need that."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import always
from gpsbox.receivers.fields import (
    DONE,
    result,
    scaled,
)
from gpsbox.receivers.itrax import FLASH_MS, packet
from gpsbox.receivers.link import ASLEEP, CUT_OFF, DEBUGGING, STOPPED, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Result
    from gpsbox.tables import Row

_WAKING_S = const(3)  # from the end of a sleep to the first sentence


def add_note(answer: "Result", note: object) -> None:
    if note:
        answer["note"] = "%s; %s" % (answer["note"], note) if "note" in answer else note


def stopped(driver: "Driver", work: "Steps[Result]", mode: str = "") -> "Steps[Result]":
    """Do the work with navigation stopped. If it was running, start it again, whatever happens."""
    if driver.receiver.resting == STOPPED:
        return work
    return always(_stop_and(driver, work), driver.start(mode))


def _stop_and(driver: "Driver", work: "Steps[Result]") -> "Steps[Result]":
    note = yield from driver.stop()
    answer = yield from work
    add_note(answer, note)
    return answer


def run(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    traits, work = row["traits"].split(), _carry_out(driver, row, fields)
    if "stop" in traits or (fields and "stop_to_set" in traits):
        work = stopped(driver, work)
    if row["name"] == "LOGGET":
        return _after_reading_mask(driver, work)
    if row["name"] == "RESETDATA":
        from gpsbox.receivers.itrax_power import erase_data

        return erase_data(driver, work)
    return work


def _after_reading_mask(driver: "Driver", work: "Steps[Result]") -> "Steps[Result]":
    from gpsbox.receivers.itrax_output import read_mask

    yield from read_mask(driver)
    return (yield from work)


def _carry_out(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name = row["name"]
    if name == "PROBE":
        yield from driver.link.probe()
        return result()
    if name == "LOGGET":
        from gpsbox.receivers.itrax_logs import download

        yield None
        return (yield from subjob(download(driver.link, fields)))
    if name == "NMEA" and fields[1:] and int(fields[1]) != driver.link.feed.baud:
        from gpsbox.receivers.budget import change

        yield from change(driver, int(fields[1]), packet(name, fields))
        _note_effect(driver, row, fields)
        return result(DONE, ("speed", driver.link.feed.baud))
    if name == "RESTORE":
        from gpsbox.receivers.itrax_power import restore

        return (yield from restore(driver, row))
    if name in ("PWRDOWN", "ITALK"):
        from gpsbox.receivers.itrax_power import send_last

        answer = yield from send_last(driver, row, fields)
    else:
        answer = yield from send(driver, row, fields)
    _note_effect(driver, row, fields)
    return answer


def send(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name, traits = row["name"], row["traits"].split()
    tries = 1 if "once" in traits else TRIES
    try:
        echo = yield from driver.ask(name, fields, tries, FLASH_MS if "slow" in traits else 0)
    except NoAnswer as error:
        if "once" in traits or driver.link.dropped or not (yield from driver.link.answers()):
            raise error
        raise NoAnswer("no answer to %s, though the receiver is listening: it may have refused" % name)
    if "echoed" in traits:
        _check_echo(name, fields, echo)
    answer = result()
    answer.update((yield from subjob(_decode(row["reply"], echo))))
    return answer


def _decode(layout: str, fields: "list[str]") -> "Steps[Result]":
    from gpsbox.receivers.replies import decode

    yield None
    return decode(layout, fields)


def _check_echo(name: str, fields: "list[str]", echo: "list[str]") -> None:
    """The value must come back, though a fraction may be rounded. CONF's follows its id."""
    for sent, echoed in zip(fields[: 2 if name == "CONF" else 1], echo):
        one, other = scaled(sent) or 0, scaled(echoed)
        slack = max(abs(one) // 20, 50000) if "." in sent else 0
        if sent and (other is None or abs(one - other) > slack):
            raise Refused("refused: the receiver answered " + ",".join([name] + echo))


def _note_effect(driver: "Driver", row: "Row", fields: "list[str]") -> None:
    """Tell the supervisor what follows from a command that was carried out."""
    receiver, name = driver.receiver, row["name"]
    if name == "STOP":
        receiver.resting = STOPPED
        receiver.kept.pop("ALTAID", None)
        driver.end_log()
    elif name == "LOGSTOP":
        driver.end_log()
    elif name == "DEBUG" and int(fields[0]):
        receiver.resting = receiver.resting or DEBUGGING
    elif (name, receiver.resting) in (("START", STOPPED), ("DEBUG", DEBUGGING)):
        receiver.resting = None
    elif name == "ITALK":
        receiver.resting = CUT_OFF
    elif name == "PWRDOWN":
        seconds = sum([int(field or "0") * unit for field, unit in zip(fields, (3600, 60, 1))])
        receiver.resting = ASLEEP
        receiver.rest_s = seconds + _WAKING_S if seconds else 0
    elif fields and name == "FIXRATE":
        receiver.health.asked_s = int(float(fields[0]))
    elif fields and name == "PULSEPOL":
        receiver.edge = "rising" if fields[0] == "1" else "falling"
    elif fields and fields[0] and "kept" in row["traits"]:
        receiver.kept[name] = fields
