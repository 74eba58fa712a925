"""What is looked at before a user's command goes to a MediaTek."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import day_of
from gpsbox.receivers.link import call
from gpsbox.receivers.mtk import read_number
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Steps

_CHANGE_OUTPUT = ("220", "251", "300", "314")
_DEFAULTS = ("GLL", "RMC", "VTG", "GSA", "GSV", "GGA", "ZDA", "CHN")  # 390's order
_FACTORY_SENTENCES = {"GGA": 1, "RMC": 1, "GSA": 1, "GSV": 1}


def forbid(link: "Link", name: str, args: "list[str]") -> None:
    if name == "390" and args and args[0] != "0":
        raise ValueError("390's lock must be 0: the lock bit can corrupt the firmware, and is never sent")
    date = [whole(arg) or 0 for arg in args[:3]]
    in_range = len(date) == 3 and 1980 <= date[0] <= 2099 and 1 <= date[1] <= 12 and 1 <= date[2] <= 31
    if name == "335" and in_range and day_of(date[0], date[1], date[2]) < 0:
        raise ValueError("335: that month has no such day")


def danger(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    if name == "104":
        return "104 erases the receiver's own settings and what it knows of the sky"
    if name != "390":
        return None
    periods = {key: int(field) for key, field in zip(_DEFAULTS, fields[3:]) if int(field)}
    yield from call("speed.must_fit", 1000 // int(fields[1]), periods, int(fields[2]))
    left = (yield from read_number(link, "490")) if link.receiver.dialect == "mtk" else None
    if left == 0:
        raise ValueError("this module has used up its 8 writes of 390")
    count = "an unknown number" if left is None else str(left)
    return "390 writes the module's flash, which works 8 times in its life; writes left: " + count


def make_room(link: "Link", name: str, fields: "list[str]") -> "Steps[str | None]":
    if name not in _CHANGE_OUTPUT:
        return None
    if name == "251":
        yield from call("speed.output_must_fit", int(fields[0]) or link.feed.baud)
        return None
    interval_ms, periods = yield from call("/words.read_output")
    if name == "314":
        periods = (yield from call("/words.periods_of", fields)) if fields[1:] else _FACTORY_SENTENCES
    else:
        interval_ms = int(fields[0])
    note: str | None = yield from call("speed.make_room", interval_ms, periods)
    return note
