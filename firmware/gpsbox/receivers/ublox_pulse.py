"""A u-blox's pulse. Every part has `roving`; only timing parts can survey or stand still."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import cannot

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Pulse
    from gpsbox.receivers.ublox import Driver

_MODES = ("roving", "survey", "static")  # by TMODE-MODE
_SECOND_US = const(1000000)
_USUAL_LENGTH_MS = const(100)
_LONGEST_DELAY_NS = const(32767)
_SURVEY_S = const(600)
_SURVEY_MM = const(10000)


def _read_mode(driver: "Driver") -> "Steps[int | None]":
    """None for a part without a time mode."""
    try:
        return (yield from driver.read(["TMODE-MODE"]))[0]
    except Refused:
        return None


def read_pps(driver: "Driver") -> "Steps[str | None]":
    if (yield from driver.read(["TP-ENA"])) == [0]:
        return "off"
    mode = (yield from _read_mode(driver)) or 0
    return _MODES[mode] if mode < len(_MODES) else None


def set_pps(driver: "Driver", pulse: "Pulse") -> "Steps[None]":
    mode, shape = pulse.get("rx_pps"), _shape(pulse)
    if mode in _MODES:
        if (yield from _read_mode(driver)) is not None:
            yield from driver.write((yield from _time_mode(driver, str(mode), pulse)))
        elif mode != "roving":
            raise cannot("survey or hold its place, as only timing receivers can; use roving")
    if shape:
        yield from driver.write(shape)
    if "rx_polarity" in pulse:
        driver.receiver.edge = pulse["rx_polarity"]


def _shape(pulse: "Pulse") -> "dict[str, int]":
    values = {}
    if pulse.get("rx_pps") in _MODES or "rx_pulse_length" in pulse:
        # One at the top of each second, and none without a fix, since the clock would believe it.
        values = {
            "TP-PULSE_DEF": 0,
            "TP-PERIOD": _SECOND_US,
            "TP-PERIOD_LOCK": _SECOND_US,
            "TP-PULSE_LENGTH_DEF": 1,
            "TP-LEN": 0,
            "TP-LEN_LOCK": pulse.get("rx_pulse_length", _USUAL_LENGTH_MS) * 1000,
            "TP-USE_LOCKED": 1,
            "TP-SYNC_GNSS": 1,
            "TP-ALIGN_TO_TOW": 1,
        }
    if "rx_pps" in pulse:
        values["TP-ENA"] = int(pulse["rx_pps"] != "off")
    if "rx_polarity" in pulse:
        values["TP-POL"] = int(pulse["rx_polarity"] == "rising")
    if "rx_cable_delay" in pulse:
        delay_ns = (pulse["rx_cable_delay"] + 500) // 1000
        if abs(delay_ns) > _LONGEST_DELAY_NS:
            raise ValueError("this receiver takes a delay of -32767 to 32767 ns")
        values["TP-ANT_CABLEDELAY"] = delay_ns
    return values


def _time_mode(driver: "Driver", mode: str, pulse: "Pulse") -> "Steps[dict[str, int]]":
    values = {"TMODE-MODE": _MODES.index(mode)}
    if mode == "survey":
        values["TMODE-SVIN_MIN_DUR"] = pulse.get("rx_survey", _SURVEY_S)
        if (yield from driver.read(["TMODE-SVIN_ACC_LIMIT"])) == [0]:  # which no survey would reach
            values["TMODE-SVIN_ACC_LIMIT"] = _SURVEY_MM * (10 if (yield from driver.has_keys()) else 1)
    elif mode == "static":
        if "rx_position" not in pulse:
            raise ValueError("static mode needs the antenna's place: position=LAT,LON,ALT, or rx_position")
        lat, lon, metres = pulse["rx_position"]
        geoid_mm = yield from _geoid_mm(driver)
        values.update({"TMODE-POS_TYPE": 1, "TMODE-LAT": lat, "TMODE-LON": lon})
        values["TMODE-HEIGHT"] = metres * 100 + geoid_mm // 10
    return values


def _geoid_mm(driver: "Driver") -> "Steps[int]":
    """The receiver wants the height above the ellipsoid, and the setting is above the sea."""
    link = driver.link
    start = link.port.ticks_ms()
    while driver.receiver.decoder.fix.geoid_mm is None and link.since(start) < link.timeout_ms():
        yield None
    geoid_mm = driver.receiver.decoder.fix.geoid_mm
    if geoid_mm is None:
        raise NoAnswer("no answer yet to how high the sea is here: static mode starts after a fix with GGA")
    return geoid_mm
