"""Restarts a u-blox, has it sleep and wake, and aids its start. It acknowledges none of these."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result, whole
from gpsbox.receivers.link import ASLEEP, STOPPED
from gpsbox.receivers.ublox import message

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.ublox import Driver

_FORGET = {"hot": 0, "warm": 1, "cold": 0xFFFF, "factory": 0xFFFF}  # CFG-RST's mask
_RESET_CHIP = const(1)  # its modes
_RESTART_GNSS = const(2)
_STOP_GNSS = const(8)
_START_GNSS = const(9)
_START_MS = const(1000)

_WAKES_BY_RX = const(18)  # from this protocol on
_LONGEST_SLEEP_S = const(12 * 86400)
_QUIET_MS = const(1500)
_SHORT_SLEEP_S = const(5)  # over before its silence could be told from a pause
_WAKING_S = const(3)

_FIRST_WITH_MGA = const(8)  # generation
_DAY_MS = const(86400000)
_GPS_FIRST_DAY = const(3657)  # 1980-01-06
_GPS_AHEAD_MS = const(18000)  # of UTC; aiding claims only 10 s, so a few more leap seconds do no harm
_HAS_PLACE = const(0x21)  # AID-INI's flags: it is valid, and is latitude, longitude and height
_HAS_TIME = const(0x02)


def reset(driver: "Driver", mask: int, mode: int) -> "Steps[Result]":
    link, receiver = driver.link, driver.receiver
    if receiver.resting == STOPPED and mode == _RESTART_GNSS:
        yield from link.send(message("CFG-RST", 0, _START_GNSS))
    yield from link.send(message("CFG-RST", mask, mode))
    yield from link.pause(_START_MS)
    receiver.aided = True  # aiding would spoil a cold start
    receiver.resting = STOPPED if mode == _STOP_GNSS else None
    link.reset = mode != _STOP_GNSS
    return result(UNCONFIRMED)


def restart(driver: "Driver", kind: str) -> "Steps[Result]":
    yield from driver.link.probe()  # or a restart that it cannot hear would pass without a word
    if kind == "factory":
        yield from driver.ask("CFG-CFG", message("CFG-CLEAR"))
    return (yield from reset(driver, _FORGET[kind], _RESET_CHIP if kind == "factory" else _RESTART_GNSS))


def sleep(driver: "Driver", seconds: int) -> "Steps[Result]":
    link, receiver = driver.link, driver.receiver
    if seconds > _LONGEST_SLEEP_S:
        raise ValueError("this receiver sleeps for 12 days at most, or until it is woken")
    wakes_by_rx = (yield from driver.has_keys()) or _protocol(driver) >= _WAKES_BY_RX
    if not (seconds or wakes_by_rx):
        link.need_confirm("only its EXTINT pin or a power cut is sure to wake this receiver")
    yield from link.send(message("RXM-PMREQ" if wakes_by_rx else "RXM-PMREQ-SHORT", seconds * 1000))
    if 0 < seconds <= _SHORT_SLEEP_S:
        outcome = UNCONFIRMED
    else:
        yield from _expect_silence(driver)
        outcome = DONE
    # The rest outlasts the sleep, so that the first sentences start a search, which sends the settings again.
    receiver.resting, receiver.rest_s = ASLEEP, seconds + _WAKING_S if seconds else 0
    return result(outcome)


def _protocol(driver: "Driver") -> int:
    return whole(driver.receiver.kept["MON-VER"][1].partition(".")[0]) or 0


def _expect_silence(driver: "Driver") -> "Steps[None]":
    """A probe would wake it."""
    link = driver.link
    yield from link.pause(link.timeout_ms())
    heard = link.heard
    yield from link.pause(_QUIET_MS)
    if link.heard != heard:
        raise Refused("refused: it goes on sending")


def wake(driver: "Driver") -> "Steps[Result]":
    from gpsbox.receivers import contact

    link = driver.link
    if driver.receiver.resting == ASLEEP:
        yield from contact.wake(link)
        yield from link.send(b"\xff" * 8)  # edges on its RX
        yield from link.pause(_START_MS)
        link.reset = True  # it wakes with its stored settings, the baud rate among them
    else:
        yield from link.probe()
    return result()


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    from gpsbox.receivers.aiding import now

    generation = int((yield from driver.generation())["generation"])
    position = (place[0], place[1], place[2] * 100) if place else None
    build = _mga_ini if generation >= _FIRST_WITH_MGA else _aid_ini
    yield from driver.link.send(build(position, now(driver.link)))
    return result(UNCONFIRMED)


def _mga_ini(position: "Place | None", utc: "tuple[int, int] | None") -> bytes:
    from gpsbox.dates import date_of

    frames = b""
    if utc:
        date, second = date_of(utc[0]), min(utc[1], _DAY_MS - 1) // 1000
        when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
        frames = message("MGA-INI-TIME-UTC", *when)
    return frames + message("MGA-INI-POS-LLH", *position) if position else frames


def _aid_ini(position: "Place | None", utc: "tuple[int, int] | None") -> bytes:
    gps_ms = (utc[0] - _GPS_FIRST_DAY) * _DAY_MS + utc[1] + _GPS_AHEAD_MS if utc else 0
    week, week_ms = divmod(gps_ms, 7 * _DAY_MS)
    lat, lon, height_cm = position or (0, 0, 0)
    flags = (_HAS_PLACE if position else 0) | (_HAS_TIME if utc else 0)
    return message("AID-INI", lat, lon, height_cm, week, week_ms, flags)
