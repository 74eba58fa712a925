"""Decodes what a Nemerix sends, and tells from it whether a command took effect."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import replies
from gpsbox.receivers.arguments import parts, rows_of
from gpsbox.receivers.link import Ordered
from gpsbox.receivers.nemerix import DATUM_FIELDS, SENTENCES, commands
from gpsbox.receivers.numbers import scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.nemerix import Report
    from gpsbox.receivers.speed import Periods

_LIST = const(7)
_SLACK_MS = const(1500)
# Where the report shows a mask of 110: part, field, and by what the manual may have divided it.
_SHOWN = {"1": ("2", 0, 10), "2": ("2", 1, 10), "4": ("2", 3, 1), "5": ("2", 4, 1), "6": ("3", 2, 1)}


def decode_report(report: "Report") -> "Result":
    values: Result = Ordered()
    if "0" in report:
        # Two lists of seven digits, with commas or without. The manual does not give their coding.
        digits = "".join(report["0"][:-2])
        values.update(replies.decode("sequence:t delays:t", [digits[:_LIST], digits[_LIST:]]))
        values.update(replies.decode("messages_enabled:x uart:x", report["0"][-2:]))
    for number in sorted(commands.REPORTS):
        values.update(replies.decode(commands.REPORTS[number], report.get(number, [])))
    return values


def decode_orbit(code: str, fields: "list[str]") -> "Result":
    """300 to 304. The words are unsigned and unscaled, as the manual's widths and scales do not agree."""
    values: Result = Ordered((("message", int(code)),))
    if code == "304":
        values["health"] = [replies.decode("code:x", [field])["code"] for field in fields]
        return values
    words = rows_of(commands, code)[-1][0].split()[1:]
    for choice in commands.CHOICES.get(code, ()):
        if fields[1:2] == [choice[0]]:
            words += choice[2].split()
    layout = [parts(word)[0] + ":x" * (parts(word)[1] == "<hex>") for word in words]
    values.update(replies.decode(" ".join(layout), fields))
    return values


def shows_datum(report: "Report", fields: "list[str]") -> "bool | None":
    """None if the report cannot tell."""
    part = report.get("4", [])
    if len(part) < DATUM_FIELDS:
        return None
    return all(
        scaled(one) == scaled(other) for one, other in zip(fields if fields[1] == "500" else fields[:2], part)
    )


def shows_masks(report: "Report", fields: "list[str]") -> "bool | None":
    shown: bool | None = True
    wanted = {fields[at]: fields[at + 1] for at in range(0, len(fields), 2)}
    for mask in wanted:
        part, at, divisor = _SHOWN.get(mask, ("", 0, 1))
        value = scaled("".join(report.get(part, [])[at : at + 1]))
        if mask == "0" and len(report.get("1", [])) > 11:
            zone = [abs(scaled(field) or 0) for field in report["1"][10:12]]
            if zone != [abs(scaled(field) or 0) for field in wanted[mask].split(":")]:
                return False
        elif value is None:
            shown = None
        elif scaled(wanted[mask]) not in (value, value * divisor):
            return False
    return shown


def observe(link: "Link", longest_s: int) -> "Steps[Periods]":
    """The sentences that come, and every how many seconds. One that comes only once counts as every 9."""
    first: dict[str, int] = {}
    periods: Periods = {}

    def note(line: str) -> None:
        name = line[3:6]
        seconds = (link.since(first.setdefault(name, link.port.ticks_ms())) + 500) // 1000
        if periods.get(name, 9) == 9:
            periods[name] = seconds or 9

    yield from link.pause(link.timeout_ms() - 1000)  # for what was already on its way
    link.on_standard = note
    yield from link.pause(2000 * longest_s + _SLACK_MS)
    link.on_standard = None
    return periods


def sends(link: "Link", wanted: "Periods") -> "Steps[bool]":
    """Whether these sentences come at these periods, where 0 is never."""
    seen = yield from observe(link, max(list(wanted.values()) + [2]))
    return all(seen.get(name, 0) == wanted[name] for name in wanted)


def periods_of(name: str, fields: "list[str]") -> "Periods":
    """What 103 or 108 asks for, with 0 for what it turns off."""
    if name == "108":
        return {sentence: int(sentence in fields) for sentence in SENTENCES}
    periods = {}
    for at in range(0, len(fields), 2):
        for sentence in SENTENCES if fields[at] == "ALL" else fields[at : at + 1]:
            periods[sentence] = int(fields[at + 1])
    return periods
