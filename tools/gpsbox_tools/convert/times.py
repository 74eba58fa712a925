"""Dates and times, as spreadsheets spell them."""

import re
from functools import lru_cache

from gpsbox.dates import day_of
from gpsbox_tools.convert.cells import Damaged
from gpsbox_tools.convert.point import DAY_MS

ORDERS = ("dmy", "mdy", "ymd")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_SERIAL_OF_1970 = 25569  # a spreadsheet counts days from the end of 1899
_SERIAL = re.compile(r"(\d{5})([.,]0*)?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_EXTRAS = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th)|[ t](0?0|12):00[:0.]* ?(am|z)?$"
)
_TIME = re.compile(
    r"(\d\d?)[:.](\d\d?)(?:[:.](\d\d?)(?:[.,](\d*))?)?\s*(?:([ap])\.?\s?m\.?)?\s*(z|utc|\+00:?00)?"
)
_STAMP = re.compile(r"(.*?\d)[ t_,]+(\d\d?:\d.*?) ?(?:z|utc|gmt)?(?:([-+])([01]?\d)(?::?([0-5]\d))?)?")
_SERIAL_STAMP = re.compile(r"(\d{5})([.,]\d+)")
_DAY_MINUTES = 1440
_HOURLESS = re.compile(r"([0-5]?\d):([0-5]\d)[.,](\d+)")
_SHARE_OF_DAY = re.compile(r"0[.,]\d{3,}")


@lru_cache(maxsize=16)
def readings(text: str) -> dict[str, int]:
    """The day that a date stands for, in each order in which it makes sense."""
    text = _EXTRAS.sub("", text.lower())
    if serial := _SERIAL.fullmatch(text):
        days = dict.fromkeys(ORDERS, int(serial[1]) - _SERIAL_OF_1970)
    else:
        compact = _COMPACT.fullmatch(text)
        parts = list(compact.groups()) if compact else re.findall(r"\d+|[a-z]+", text)
        orders = ORDERS if len(parts) == 3 else ()
        days = {order: _day(**dict(zip(order, parts, strict=True))) for order in orders}
    days = {order: day for order, day in days.items() if day >= 0}
    if not days:
        raise Damaged("is not a date")
    return days


def _day(y: str, m: str, d: str) -> int:
    if m[:3] in _MONTHS:
        m = str(_MONTHS.index(m[:3]) + 1)
    if not (y + m + d).isdecimal() or len(y) not in (2, 4) or len(m) > 2 or len(d) > 2:
        return -1
    century = 0 if len(y) == 4 else 1900 if int(y) >= 80 else 2000  # GPS began in 1980
    return day_of(century + int(y), int(m), int(d))


def hourless_ms(text: str) -> int | None:
    """Excel saves a time with decimals as 37:48.8. Returns the time into the hour, for such a one."""
    match = _HOURLESS.fullmatch(text)
    return int(match[1]) * 60_000 + round(float(f"{match[2]}.{match[3]}") * 1000) if match else None


def split_stamp(text: str) -> tuple[str, str, int]:
    """A cell with both a date and a time: the two, and the minutes by which they are ahead of UTC."""
    if serial := _SERIAL_STAMP.fullmatch(text):
        return serial[1], f"0{serial[2]:0<4}", 0
    if not (match := _STAMP.fullmatch(text.lower())):
        raise Damaged("is not a date and a time")
    ahead = int(match[4] or 0) * 60 + int(match[5] or 0)
    return match[1], match[2], -ahead if match[3] == "-" else ahead


def time_ms(text: str) -> int:
    minutes, second, ns = time_parts(text)
    return (minutes * 60 + second) * 1000 + min(round(ns / 10**6), 999)


def time_parts(text: str, ahead: int = 0) -> tuple[int, int, int]:
    """The minutes since UTC's midnight, the second (60 in a leap second) and the ns."""
    if _SHARE_OF_DAY.fullmatch(text):
        seconds, ms = divmod(min(round(float(text.replace(",", ".")) * DAY_MS), DAY_MS - 1), 1000)
        return seconds // 60 - ahead, seconds % 60, ms * 10**6
    if not (match := _TIME.fullmatch(text.lower())):
        raise Damaged("is not a time")
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    if match[5] and hour <= 12:
        hour = hour % 12 + 12 * (match[5] == "p")
    minutes = hour * 60 + minute - ahead
    ends_the_day = (minutes + 1) % _DAY_MINUTES == 0
    if hour > 23 or minute > 59 or second > 59 + ends_the_day:
        raise Damaged("is not a time")
    return minutes, second, int((match[4] or "")[:9].ljust(9, "0"))
