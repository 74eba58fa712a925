"""A meter's result, for people and for scripts. A board's float has too few digits, so none is used."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import Number, fields, wrap

if TYPE_CHECKING:
    from typing import Any, Callable

    from gpsbox.shell.interface import Screen
    from gpsbox.timing import Timing
    from gpsbox.timing.meters import IntervalMeter, PeriodMeter

    Result = tuple[list[tuple[str, object]], list[str]]  # the report's fields, and the lines

_SECOND_NS = const(1000000000)
_TIME_UNITS = ((_SECOND_NS, "s"), (1000000, "ms"), (1000, "us"), (1, "ns"))
_NEAR_NOMINAL_PPM = const(200)  # as a poor crystal is
_NO_EDGES = "no signal on pin_event: check its wire, or give a slow one a longer gate"
_NO_PAIRS = "no edge on pin_event2 has followed one on pin_event: check the wires, or give a longer gate"


def describe(what: str, meter: "Any", timing: "Timing") -> "Screen":
    pulses = timing.clock.pulses
    reference = "gps" if pulses.locked else "holdover" if pulses.last >= 0 else "crystal"
    pairs: list[tuple[str, object]] = []
    lines = [_NO_PAIRS if what == "interval" else _NO_EDGES]
    if meter.count:
        pairs, lines = _RESULTS[what](meter)
        if not pulses.locked:
            lines.append("timed by the box's own crystal, since the clock is not locked")
    wrapped = (part for line in lines for part in wrap(line, "  "))
    return fields(*(pairs + [("count", meter.count), ("reference", reference)])), wrapped


def _interval(meter: "IntervalMeter") -> "Result":
    tenths, doubt = meter.mean_tenths(), meter.doubt()
    lines = ["interval %s" % _time_text(tenths, 10 * doubt, 10)]
    if meter.count > 1:
        spread = "the mean of %d, from %d to %d ns, standard deviation %d ns"
        lines.append(spread % (meter.count, meter.least, meter.most, meter.deviation()))
    pairs: list[tuple[str, object]] = [
        ("interval_ns", Number(_decimal(tenths, 10, 1))),
        ("uncertainty_ns", doubt),
    ]
    pairs += [("least_ns", meter.least), ("most_ns", meter.most), ("deviation_ns", meter.deviation())]
    return pairs, lines


def _period(meter: "PeriodMeter") -> "Result":
    period, doubt = _with_doubt(meter.span, meter.doubt(), meter.count)
    lines = ["period %s" % _time_text(meter.span, meter.doubt(), meter.count), _basis(meter)]
    return [("period_ns", Number(period)), ("uncertainty_ns", Number(doubt)), ("gate_ns", meter.span)], lines


def _frequency(meter: "PeriodMeter") -> "Result":
    span, cycles = meter.span, meter.count * _SECOND_NS  # their ratio is in Hz
    hz, doubt = _with_doubt(cycles * span, cycles * meter.doubt(), span * span)
    nominal = _nominal_hz(cycles, span)
    error = cycles - nominal * span if nominal else 0
    ppm, doubt_ppm = _with_doubt(
        1000000 * error, 1000000 * meter.doubt() * (nominal or 1), span * (nominal or 1)
    )
    lines = ["frequency %s Hz +/- %s Hz" % (hz, doubt), _basis(meter)]
    if nominal:
        lines.insert(
            1, "%s%s ppm from %d Hz, +/- %s ppm" % ("" if ppm[0] == "-" else "+", ppm, nominal, doubt_ppm)
        )
    return [
        ("frequency_hz", Number(hz)),
        ("uncertainty_hz", Number(doubt)),
        ("nominal_hz", nominal),
        ("error_ppm", Number(ppm) if nominal else None),
        ("uncertainty_ppm", Number(doubt_ppm)),
        ("gate_ns", span),
    ], lines


_RESULTS: "dict[str, Callable[[Any], Result]]" = {
    "interval": _interval,
    "period": _period,
    "frequency": _frequency,
}


def _basis(meter: "PeriodMeter") -> str:
    seconds = _decimal(meter.span, _SECOND_NS, 3)
    return "from %d period%s in %s s" % (meter.count, "" if meter.count == 1 else "s", seconds)


def _nominal_hz(cycles: int, span: int) -> "int | None":
    """A power of two or a number of three digits and zeros, if one is near."""
    hz = (2 * cycles + span) // (2 * span)
    scale = 10 ** max(0, len(str(hz)) - 3)
    power = len(bin(hz)) - len("0b")
    for nominal in (1 << power - 1, 1 << power, (hz + scale // 2) // scale * scale):
        if abs(cycles - nominal * span) * 1000000 <= _NEAR_NOMINAL_PPM * nominal * span:
            return nominal
    return None


def _time_text(ns: int, doubt_ns: int, divisor: int) -> str:
    size, unit = next((size, unit) for size, unit in _TIME_UNITS if abs(ns) >= size * divisor or size == 1)
    value, doubt = _with_doubt(ns, doubt_ns, size * divisor)
    return "%s %s +/- %s %s" % (value, unit, doubt, unit)


def _with_doubt(value: int, doubt: int, divisor: int) -> "tuple[str, str]":
    """Both over the divisor, to the second digit of the doubt, which is rounded up."""
    places = 0
    while doubt * 10**places < 10 * divisor:
        places += 1
    scale = 10**places
    return _decimal(value, divisor, places), _decimal(-(-doubt * scale // divisor), scale, places)


def _decimal(value: int, divisor: int, places: int) -> str:
    digits = str((2 * abs(value) * 10**places + divisor) // (2 * divisor))
    digits = "0" * (places + 1 - len(digits)) + digits
    sign = "-" if value < 0 and digits.strip("0") else ""
    return sign + (digits[:-places] + "." + digits[-places:] if places else digits)
