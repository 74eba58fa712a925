"""Asks a u-blox whether its leap count is sure, and whether a leap second is coming."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of, day_of
from gpsbox.receivers.binary import kind_of, listen, payload_of, ubx_frame

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.nmea import Fix
    from gpsbox.receivers.link import Link
    from gpsbox.timing.clock import Days

_TIMEGPS = const(0x0120)
_TIMEGPS_LENGTH = const(16)
_TIMEGPS_FLAGS = const(11)
_LEAP_VALID = const(4)

_TIMELS = const(0x0126)  # a 6 or 7 has none
_TIMELS_LENGTH = const(24)
_COUNT_SOURCE = const(8)
_CHANGE_SOURCE = const(10)
_CHANGE = const(11)
_SECONDS_TO_CHANGE = const(12)
_TIMELS_FLAGS = const(23)
_COUNT_VALID = const(1)  # set for the default too
_TIME_VALID = const(2)
_SATELLITES = (1, 2, 3, 4, 5, 8)  # the count's other sources: the default, aiding, a setting and unknown

_SOON_S = const(10)
_HOUR_S = const(3600)
_DAY_S = const(86400)
_LONGEST_EPOCH_S = const(5)  # an answer may wait for a fix, but the user waits too
_SECOND_ANSWER_MS = const(300)
_NEAR_MIDNIGHT_S = const(90)  # the last fix may be a minute old
_NOTICE_DAYS = const(28)  # the least warning of a leap second


def ask_leap(link: "Link") -> "Steps[None]":
    receiver = link.receiver
    receiver.leap_due = receiver.health.seconds + _SOON_S
    answer = yield from _poll(link)
    days = receiver.days()
    if not (answer and days):
        return
    days.source = "known" if _count_is_sure(answer) else "default"
    fix = receiver.decoder.fix
    if days.source == "known" and fix.valid:
        receiver.leap_due += _HOUR_S
        if kind_of(answer) == _TIMELS:
            _foretell(days, payload_of(answer), fix)


def _poll(link: "Link") -> "Steps[bytes | None]":
    """NAV-TIMELS, or NAV-TIMEGPS from a receiver that lacks it."""
    listen(link)
    yield from link.send(ubx_frame(_TIMELS) + ubx_frame(_TIMEGPS))
    epoch_ms = 1000 * min(link.receiver.health.interval_s(), _LONGEST_EPOCH_S)
    answer = yield from link.wait(_time_report, link.timeout_ms() + epoch_ms)
    # Both are awaited, so that neither reaches the decoder as noise.
    other = answer and (yield from link.wait(_time_report, _SECOND_ANSWER_MS))
    return other if other and kind_of(other) == _TIMELS else answer


def _time_report(message: bytes) -> "bytes | None":
    form = kind_of(message), len(payload_of(message))
    return message if form in ((_TIMELS, _TIMELS_LENGTH), (_TIMEGPS, _TIMEGPS_LENGTH)) else None


def _count_is_sure(answer: bytes) -> bool:
    payload = payload_of(answer)
    if kind_of(answer) == _TIMEGPS:
        return bool(payload[_TIMEGPS_FLAGS] & _LEAP_VALID)
    return bool(payload[_TIMELS_FLAGS] & _COUNT_VALID) and payload[_COUNT_SOURCE] in _SATELLITES


def _foretell(days: "Days", payload: bytes, fix: "Fix") -> None:
    """An answer that says nothing of the future leaves the last one standing."""
    if not payload[_CHANGE_SOURCE] or fix.day is None or fix.time_ms is None:
        return
    change = _signed(payload, _CHANGE, 1)
    if not change:  # its time then means nothing: it is the last leap second's, or that week come round again
        turn = _next_half_year(fix.day)
        days.foretold = turn if turn - fix.day <= _NOTICE_DAYS else 0
        days.change = 0
    elif abs(change) == 1 and payload[_TIMELS_FLAGS] & _TIME_VALID:
        seconds = fix.time_ms // 1000 + _signed(payload, _SECONDS_TO_CHANGE, 4)
        ahead, past_midnight = divmod(seconds + _NEAR_MIDNIGHT_S, _DAY_S)
        if ahead > 0 and past_midnight <= 2 * _NEAR_MIDNIGHT_S and date_of(fix.day + ahead) % 100 == 1:
            days.foretold = fix.day + ahead
            days.change = change


def _next_half_year(day: int) -> int:
    year = date_of(day) // 10000
    july = day_of(year, 7, 1)
    return july if day < july else day_of(year + 1, 1, 1)


def _signed(payload: bytes, at: int, size: int) -> int:
    value = int.from_bytes(payload[at : at + size], "little")
    return value - (1 << 8 * size) if payload[at + size - 1] & 0x80 else value
