"""Decodes what a Nemerix sends, and tells from it whether a command took effect."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import Ordered
from gpsbox.receivers.nemerix import DATUM_FIELDS, SENTENCES
from gpsbox.receivers.numbers import scaled

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.nemerix import Report
    from gpsbox.receivers.speed import Periods

_LIST = const(7)
_SLACK_MS = const(1500)
# Parts 1 to 4 of the 603 report.
_LAYOUTS = {
    "1": (
        "alpha_0:x alpha_1:x alpha_2:x alpha_3:x beta_0:x beta_1:x beta_2:x beta_3:x ionosphere_valid:x"
        " blocks:x zone_hours zone_minutes"
    ),
    "2": "max_pdop max_hdop invalid_satellites:x min_snr min_elevation max_channels max_satellites",
    "3": "threshold_1 threshold_2 noise_floor kalman_mode:x default_altitude",
    "4": "geoid datum dx dy dz flattening major_axis",
}
# Where the report shows a mask of 110: part, field, and by what the manual may have divided it.
_SHOWN = {"1": ("2", 0, 10), "2": ("2", 1, 10), "4": ("2", 3, 1), "5": ("2", 4, 1), "6": ("3", 2, 1)}


def decode_report(link: "Link", report: "Report") -> "Result":
    from gpsbox.receivers import replies

    values: Result = Ordered()
    if "0" in report:
        # Two lists of seven digits, with commas or without. The manual does not give their coding.
        digits = "".join(report["0"][:-2])
        values.update(replies.decode("sequence:t delays:t", [digits[:_LIST], digits[_LIST:]]))
        values.update(replies.decode("messages_enabled:x uart:x", report["0"][-2:]))
    for number in sorted(_LAYOUTS):
        values.update(replies.decode(_LAYOUTS[number], report.get(number, [])))
    return values


def shows_datum(link: "Link", report: "Report", fields: "list[str]") -> "bool | None":
    """None if the report cannot tell."""
    part = report.get("4", [])
    if len(part) < DATUM_FIELDS:
        return None
    return all(
        scaled(one) == scaled(other) for one, other in zip(fields if fields[1] == "500" else fields[:2], part)
    )


def shows_masks(link: "Link", report: "Report", fields: "list[str]") -> "bool | None":
    shown: bool | None = True
    wanted = {fields[at]: fields[at + 1] for at in range(0, len(fields), 2)}
    for mask in wanted:
        part, at, divisor = _SHOWN.get(mask, ("", 0, 1))
        value = scaled("".join(report.get(part, [])[at : at + 1]))
        if mask == "0" and len(report.get("1", [])) > 11:
            hours, minutes = report["1"][10:12]
            if [scaled(hours), scaled(minutes.strip(" -"))] != [
                scaled(one) for one in wanted[mask].split(":")
            ]:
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


def periods_of(link: "Link", name: str, fields: "list[str]") -> "Periods":
    """What 103 or 108 asks for, with 0 for what it turns off."""
    if name == "108":
        return {sentence: int(sentence in fields) for sentence in SENTENCES}
    periods = {}
    for at in range(0, len(fields), 2):
        for sentence in SENTENCES if fields[at] == "ALL" else fields[at : at + 1]:
            periods[sentence] = int(fields[at + 1])
    return periods
