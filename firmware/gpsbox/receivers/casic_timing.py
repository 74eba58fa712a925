"""A CASIC's pulse, its survey and static modes, and aiding. All are binary."""

import struct

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import UNCONFIRMED, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.casic import Driver
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Result

_CFG_TP = const(0x0603)
_CFG_TMODE = const(0x0606)
_AID_INI = const(0x0B01)

_TP = "<IIBB6s"  # period and length in us, when it pulses, whether it falls; the time base and the delay
_NEVER = const(0)
_WITH_A_FIX = const(3)
_SECOND_US = const(1000000)

_TMODE = "<I3dfIf"  # mode; the static place and its variance; the survey's least seconds and most variance
_TIME_MODES = ("roving", "survey", "static")
_SURVEY_S = const(2000)
_VARIANCE_M2 = const(100)
_EQUATOR_M = const(6378137)
_ECCENTRICITY_SQUARED = 0.00669438

_AIDING = "<4d20sHBB"  # latitude, longitude, metres, second of the week; accuracies; week, its system, flags
_HAS_PLACE = const(0x21)  # in degrees
_HAS_TIME = const(0x02)
_FIRST_GPS_DAY = const(3657)
_LEAP_S = const(18)  # since 2017. Aiding bears an error of a few seconds.
_WEEK_S = const(604800)


def _read(driver: "Driver", kind: int, layout: str) -> "Steps[bytes]":
    payload = (yield from driver.exchange(kind))[-1]
    if len(payload) != struct.calcsize(layout):
        raise cannot("change its pulse: its answer has an unknown form")
    return payload


def _read_time_mode(driver: "Driver") -> "Steps[bytes]":
    """CFG-TMODE, without the rubbish that comes in the top half of its mode. Empty if it has none."""
    try:
        payload = (yield from _read(driver, _CFG_TMODE, _TMODE)) if (yield from driver.is_v5()) else b""
    except Refused:
        return b""
    return payload and payload[:2] + bytes(2) + payload[4:]


def read_pps(driver: "Driver") -> "Steps[str | None]":
    if struct.unpack(_TP, (yield from _read(driver, _CFG_TP, _TP)))[2] == _NEVER:
        return "off"
    payload = yield from _read_time_mode(driver)
    mode = payload[0] if payload else 0
    return _TIME_MODES[mode] if mode < len(_TIME_MODES) else None


def set_pps(driver: "Driver", pulse: "Pulse") -> "Steps[None]":
    if pulse.get("rx_cable_delay"):
        raise cannot("be given a cable delay, whose sign is not documented; set the clock's cable_delay")
    mode = pulse.get("rx_pps")
    if mode:
        yield from _set_time_mode(driver, "roving" if mode == "off" else mode, pulse)
    before = yield from _read(driver, _CFG_TP, _TP)
    period_us, length_us, when, falls, rest = struct.unpack(_TP, before)
    if mode:
        period_us, when = _SECOND_US, _NEVER if mode == "off" else _WITH_A_FIX
    if "rx_pulse_length" in pulse:
        length_us = pulse["rx_pulse_length"] * 1000
    if "rx_polarity" in pulse:
        falls = int(pulse["rx_polarity"] == "falling")
    wanted = struct.pack(_TP, period_us, length_us, when, falls, rest)
    if wanted != before:
        yield from driver.exchange(_CFG_TP, wanted)


def _set_time_mode(driver: "Driver", mode: str, pulse: "Pulse") -> "Steps[None]":
    """Only if it differs, as a survey would start again."""
    if mode == "static" and "rx_position" not in pulse:
        raise ValueError("static mode needs position=LAT,LON,METRES, or a fix")
    before = yield from _read_time_mode(driver)
    if mode == "roving" and not any(before[:1]):
        return
    if not before:
        raise cannot("survey its place or be held at one")
    x, y, z = _earth_centred(pulse["rx_position"]) if mode == "static" else (0.0, 0.0, 0.0)
    seconds = pulse.get("rx_survey", _SURVEY_S)
    wanted = struct.pack(_TMODE, _TIME_MODES.index(mode), x, y, z, _VARIANCE_M2, seconds, _VARIANCE_M2)
    if wanted != before:
        yield from driver.exchange(_CFG_TMODE, wanted)


def _earth_centred(place: "Place") -> "tuple[float, float, float]":
    """ECEF metres. A board's floats leave an error of a metre or two."""
    from math import cos, radians, sin, sqrt

    lat, lon, height = radians(place[0] / 1e7), radians(place[1] / 1e7), place[2]
    normal = _EQUATOR_M / sqrt(1 - _ECCENTRICITY_SQUARED * sin(lat) ** 2)
    from_axis = (normal + height) * cos(lat)
    north = (normal * (1 - _ECCENTRICITY_SQUARED) + height) * sin(lat)
    return from_axis * cos(lon), from_axis * sin(lon), north


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    from gpsbox.receivers.aiding import now

    yield None
    utc = now(driver.link)
    day, ms = utc or (_FIRST_GPS_DAY, 0)
    week, second = divmod((day - _FIRST_GPS_DAY) * 86400 + ms // 1000 + _LEAP_S, _WEEK_S)
    lat, lon, height = place or (0, 0, 0)
    flags = (_HAS_PLACE if place else 0) | (_HAS_TIME if utc else 0)
    payload = struct.pack(_AIDING, lat / 1e7, lon / 1e7, height, second, bytes(20), week, 0, flags)
    try:
        yield from driver.exchange(_AID_INI, payload, 1)  # a second try would give a stale time
    except NoAnswer:
        return result(UNCONFIRMED)  # the specification promises an ACK only for CFG messages
    return result()
