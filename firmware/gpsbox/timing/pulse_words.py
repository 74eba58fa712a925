"""Reads and writes what `pulse` takes. Each reader raises a ValueError that says what is wrong."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import day_of
from gpsbox.datetext import date_text, parse_date, time_text
from gpsbox.timing import durations
from gpsbox.timing.durations import DAY_NS, SECOND_NS

if TYPE_CHECKING:
    # The period, the width, and the time of one of the pulses since 1970; all in ns.
    Plan = tuple[int, int, int]

ONCE = 10000 * 366 * DAY_NS  # a period so long that no second pulse comes

_SHORTEST_PERIOD = const(1000000)
_SHORTEST_WIDTH = const(1000)
_USUAL_WIDTH = const(100000000)
_LONGEST_WIDTH = 5 * SECOND_NS  # a restart waits for the pulse to end
_SHORTEST_GAP = const(10000)


def repeating(text: str) -> "Plan":
    """As in: every 200ms width 10ms offset 5us."""
    given = _parts(text, ("every", "width", "offset"), "every PERIOD [width TIME] [offset TIME]")
    period = durations.parse(given["every"], "the period")
    if not _SHORTEST_PERIOD <= period <= DAY_NS:
        raise ValueError("the period must be from 1ms to 1d")
    offset = durations.parse(given.get("offset", "0s"), "the offset")
    if abs(offset) >= period:
        raise ValueError("the offset must be shorter than the period")
    return period, _width(given, period), offset


def single(text: str) -> "Plan":
    """As in: at 2026-12-21T12:00:00.25Z width 10ms."""
    given = _parts(text, ("at", "width"), "at TIME [width TIME]")
    try:
        at = _instant(given["at"])
    except ValueError:
        raise ValueError("the time must be UTC, such as 2026-12-21T12:00:00.25Z")
    return ONCE, _width(given, ONCE), at


def as_text(plan: "Plan") -> str:
    period, width, offset = plan
    if period == ONCE:
        return "at %s width %s" % (_instant_text(offset), durations.as_text(width))
    text = "every %s width %s" % (durations.as_text(period), durations.as_text(width))
    return text + " offset " + durations.as_text(offset) if offset else text


def _parts(text: str, names: "tuple[str, ...]", usage: str) -> "dict[str, str]":
    """What follows each of the names. The first has to come first."""
    given: dict[str, str] = {}
    name = ""
    for word in text.lower().split() or [""]:
        if word in names and word not in given and (given or word == names[0]):
            name = word
            given[name] = ""
        elif name and word not in names:
            given[name] = (given[name] + " " + word).strip()
        else:
            raise ValueError("must be " + usage)
    return given


def _width(given: "dict[str, str]", period: int) -> int:
    if "width" not in given:
        return min(period // 10, _USUAL_WIDTH)
    width = durations.parse(given["width"], "the width")
    if not _SHORTEST_WIDTH <= width <= _LONGEST_WIDTH:
        raise ValueError("the width must be from 1us to 5s")
    if width > period - _SHORTEST_GAP:
        raise ValueError("the width must be at least 10us shorter than the period")
    return width


def _instant(text: str) -> int:
    for zone in ("z", "+00:00"):
        if text.endswith(zone):
            text = text[: -len(zone)]
    date, time = text.replace("t", " ").split()
    hours, minutes, seconds = time.split(":")
    if not (hours + minutes + seconds.replace(".", "", 1)).isdigit():
        raise ValueError
    ns = durations.parse(seconds + "s", "")
    if int(hours) > 23 or int(minutes) > 59 or ns >= 60 * SECOND_NS:
        raise ValueError
    return day_of(*parse_date(date)) * DAY_NS + (int(hours) * 60 + int(minutes)) * 60 * SECOND_NS + ns


def _instant_text(ns: int) -> str:
    day, ns = divmod(ns, DAY_NS)
    decimals = (".%09d" % (ns % SECOND_NS)).rstrip("0").rstrip(".")
    return "%sT%s%sZ" % (date_text(day), time_text(ns // 1000000)[:8], decimals)
