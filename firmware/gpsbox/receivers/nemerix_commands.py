"""Carries out the commands of a Nemerix's table, and confirms them by its report where that shows them."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result, scaled
from gpsbox.receivers.link import CUT_OFF, STOPPED, TRIES
from gpsbox.receivers.nemerix import DATUM_FIELDS, ORBITS
from gpsbox.receivers.replies import decode

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.nemerix import Driver, Report
    from gpsbox.tables import Row

_LONGEST_NAP_S = const(11)  # with the second that the fix takes
_LIST_DIGITS = const(7)
# Where the report shows a mask of 110: part, field, and by what the manual may have divided it.
_SHOWN = {"1": ("2", 0, 10), "2": ("2", 1, 10), "4": ("2", 3, 1), "5": ("2", 4, 1), "6": ("3", 2, 1)}


def run(driver: "Driver", row: "Row", fields: "list[str]") -> "Steps[Result]":
    name = row["name"]
    if name in ORBITS or name == "107":
        from gpsbox.receivers.nemerix_orbits import transfer

        yield None
        return (yield from transfer(driver, name, fields))
    if name in ("101", "104", "111"):
        return (yield from driver.reset(name, fields))
    if name in ("103", "108"):
        from gpsbox.receivers.nemerix_output import change_output

        return (yield from change_output(driver, name, fields))
    if name in ("106", "110"):
        return (yield from _change_reported(driver, name, fields))
    if name in ("100", "601"):
        return (yield from _change_port(driver, name, fields))
    if name == "600":
        return (yield from driver.read_version())
    if name == "603":
        return decode_report((yield from driver.report()))
    answer = yield from driver.send_unconfirmed(name, fields)
    if name == "113":
        driver.receiver.resting = STOPPED
    elif name == "112":
        # The naps start only once it has a whole almanac, so their pace cannot be learned now.
        # A sentence's period may then count in fixes, and not in seconds.
        period = max(1, (driver.link.settings.rx_rate or 0) // 1000)
        driver.receiver.health.asked_s = period * _LONGEST_NAP_S if int(fields[0]) else 0
    return answer


def _change_reported(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    shows = shows_datum if name == "106" else shows_masks
    for _ in range(TRIES):
        yield from driver.link.send(driver.packet(name, fields))
        shown = shows((yield from driver.report()), fields)
        if shown is not False:
            if name == "106":
                driver.receiver.memory["datum_set"] = int(fields[1])
            return result(DONE if shown else UNCONFIRMED)
    raise Refused("refused: the receiver's report still shows the old value")


def _change_port(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    """The flash loader, binary mode and parity are all beyond the box's reach."""
    if name == "601" or int(fields[0]) or int(fields[2]):
        yield from driver.link.probe()
        yield from driver.link.send(driver.packet(name, fields))
        driver.receiver.resting = CUT_OFF
        return result(UNCONFIRMED)
    from gpsbox.receivers.budget import change

    yield from change(driver, int(fields[1]))
    return result(DONE, ("baud", driver.link.feed.baud))


def decode_report(report: "Report") -> "Result":
    values = result()
    for row in tables.rows("nemerix_report"):
        fields = report.get(row["part"], [])
        if fields and row["part"] == "0":
            digits = "".join(fields[:-2])  # the two lists come with commas or without
            fields = [digits[:_LIST_DIGITS], digits[_LIST_DIGITS:]] + fields[-2:]
        values.update(decode(row["reply"], fields))
    return values


def shows_datum(report: "Report", fields: "list[str]") -> "bool | None":
    """None if the report cannot tell."""
    part = report.get("4", [])
    if len(part) < DATUM_FIELDS:
        return None
    wanted = fields if fields[1] == "500" else fields[:2]
    return all(scaled(one) == scaled(other) for one, other in zip(wanted, part))


def shows_masks(report: "Report", fields: "list[str]") -> "bool | None":
    shown: bool | None = True
    wanted = {fields[at]: fields[at + 1] for at in range(0, len(fields), 2)}
    zone = report.get("1", [])[10:12]
    for mask in wanted:
        part, at, divisor = _SHOWN.get(mask, ("", 0, 1))
        value = scaled("".join(report.get(part, [])[at : at + 1]))
        if mask == "0" and len(zone) == 2:
            if [scaled(zone[0]), scaled(zone[1].strip(" -"))] != list(map(scaled, wanted[mask].split(":"))):
                return False
        elif value is None:
            shown = None
        elif scaled(wanted[mask]) not in (value, value * divisor):
            return False
    return shown
