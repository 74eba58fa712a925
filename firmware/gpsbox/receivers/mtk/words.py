"""The common settings in a MediaTek's terms. None writes its flash."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.link import DONE, call, result
from gpsbox.receivers.mtk import PLACES, SENTENCES, ask, read_number
from gpsbox.receivers.needs import sendable
from gpsbox.receivers.numbers import whole

if TYPE_CHECKING:
    from gpsbox.receivers.link import Link, Result, Steps
    from gpsbox.receivers.speed import Periods

_FIELDS = const(19)
_SHORTEST_220_MS = const(200)
_SBAS = const(2)


def periods_of(link: "Link", fields: "list[str]") -> "Periods":
    periods = {name: whole(fields[at]) or 0 for name, at in zip(SENTENCES, PLACES) if at < len(fields)}
    return {name: periods[name] for name in periods if periods[name] > 0}


def read_output(link: "Link") -> "Steps[tuple[int, Periods]]":
    try:
        interval_ms = yield from read_number(link, "400")
    except Refused:
        interval_ms = link.settings.rx_rate
    return max(interval_ms or 0, 0) or 1000, periods_of(link, (yield from ask(link, "414", [])))


def set_output(link: "Link", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    sendable(link, periods or ())
    if (interval_ms or 0) > 10000 or (periods and max(periods.values()) > 5):
        raise ValueError("this receiver needs a fix every 0.1 to 10 s, and a sentence every 1 to 5 fixes")
    old_interval, old_periods = yield from read_output(link)
    note = yield from call("speed.make_room", interval_ms or old_interval, periods or old_periods)
    if periods and periods != old_periods:
        fields = ["0"] * _FIELDS
        for name in periods:
            fields[PLACES[SENTENCES.index(name)]] = str(periods[name])
        yield from ask(link, "314", fields)
    if interval_ms:
        yield from _set_interval(link, interval_ms)
        if interval_ms < 1000 and link.settings.rx_sbas:
            note = (note + "; " if note else "") + "SBAS works at 1 Hz only"
    return result(DONE, ("note", note)) if note else result()


def _set_interval(link: "Link", interval_ms: int) -> "Steps[None]":
    """220 alone can repeat each fix, and the manual's way to 5 and 10 Hz is 300 alone."""
    try:
        yield from ask(link, "300", [str(interval_ms)] + ["0"] * 4)
        if interval_ms <= _SHORTEST_220_MS:
            return
    except Refused:
        pass  # newer chips have only 220
    yield from ask(link, "220", [str(interval_ms)])


def read_sbas(link: "Link") -> "Steps[bool]":
    return bool((yield from read_number(link, "413"))) and (yield from read_number(link, "401")) == _SBAS


def set_sbas(link: "Link", on: bool) -> "Steps[None]":
    if on and (yield from read_output(link))[0] < 1000:
        raise ValueError("SBAS works at 1 Hz only: rx rate 1")
    yield from ask(link, "313", [str(int(on))])
    if on or (yield from read_number(link, "401")) == _SBAS:  # RTCM is left alone
        yield from ask(link, "301", [str(_SBAS * on)])
