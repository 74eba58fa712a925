"""A u-blox's rate and sentences."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, decimal_text, result
from gpsbox.receivers.ublox import message

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.receivers.ublox import Driver

_LONGEST_MS = const(65535)
_RAREST = const(255)  # fixes for each sentence
_USUAL_MS = const(1000)
_USUAL_SENTENCES = {"GGA": 1, "RMC": 1, "GSA": 1, "GSV": 1}


def read_output(driver: "Driver") -> "Steps[tuple[int, Periods]]":
    values = yield from driver.read(["RATE-MEAS", "RATE-NAV"] + ["NMEA-" + name for name in driver.sentences])
    periods = {name: every for name, every in zip(driver.sentences, values[2:]) if every}
    return values[0] * values[1] or _USUAL_MS, periods


def _need_interval(driver: "Driver", interval_ms: int) -> "Steps[None]":
    shortest_ms = int((yield from driver.generation())["shortest_ms"])
    if not shortest_ms <= interval_ms <= _LONGEST_MS:
        raise ValueError("this receiver needs a fix every %s to 65 s" % decimal_text(shortest_ms))


def _make_room(driver: "Driver", interval_ms: int, periods: "Periods") -> "Steps[str | None]":
    from gpsbox.receivers.budget import make_room

    return (yield from make_room(driver, interval_ms, periods))


def set_output(driver: "Driver", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    driver.need_sentences(periods or ())
    if periods and max(periods.values()) > _RAREST:
        raise ValueError("this receiver needs a sentence every 1 to 255 fixes")
    if interval_ms:
        yield from _need_interval(driver, interval_ms)
    old_ms, old_periods = yield from read_output(driver)
    new_ms, periods = interval_ms or old_ms, periods or old_periods
    note = yield from subjob(_make_room(driver, new_ms, periods))
    # What lightens the line goes first, so that the answers to the rest get through.
    if new_ms > old_ms:
        yield from _write_interval(driver, new_ms)
    yield from _write_sentences(driver, old_periods, periods)
    if new_ms < old_ms:
        yield from _write_interval(driver, new_ms)
    return result(DONE, ("note", note)) if note else result()


def _write_interval(driver: "Driver", interval_ms: int) -> "Steps[object]":
    return driver.write({"RATE-MEAS": interval_ms, "RATE-NAV": 1})


def _write_sentences(driver: "Driver", old: "Periods", new: "Periods") -> "Steps[None]":
    changes = {
        "NMEA-" + name: new.get(name, 0) for name in driver.sentences if new.get(name) != old.get(name)
    }
    if changes:
        yield from driver.write(changes)


def make_room_for(driver: "Driver", name: str, value: int) -> "Steps[str | None]":
    """Before `rx do` changes the rate or a sentence."""
    interval_ms, periods = yield from read_output(driver)
    measure_ms, measurements = yield from driver.read(["RATE-MEAS", "RATE-NAV"])
    if name == "RATE-MEAS":
        yield from _need_interval(driver, value)
        interval_ms = value * max(1, measurements)
    elif name == "RATE-NAV":
        interval_ms = value * (measure_ms or _USUAL_MS)
    else:
        periods[name[len("NMEA-") :]] = value
    return (
        yield from _make_room(driver, interval_ms, {name: periods[name] for name in periods if periods[name]})
    )


def restore_nmea(driver: "Driver") -> "Steps[None]":
    yield from subjob(_stop_binary(driver))
    yield from subjob(_restore_sentences(driver))
    yield from driver.write({"UART1OUTPROT-NMEA": 1})


def _stop_binary(driver: "Driver") -> "Steps[None]":
    """It would count as noise. No answer is awaited: the line may be full, and some are refused."""
    from gpsbox.receivers.ublox_keys import valset

    link, has_keys = driver.link, (yield from driver.has_keys())
    for row in tables.rows("ublox_binary"):
        if not has_keys:
            group, number = bytes.fromhex(row["message"])
            yield from link.send(message("CFG-MSG", group, number, 0))
        else:
            yield from link.send(valset([(int(row["key"], 16), 0)]))
    yield from link.pause(link.timeout_ms())


def _restore_sentences(driver: "Driver") -> "Steps[None]":
    """Have it send positions. The rate that other firmware has left stays, if the line can carry it."""
    from gpsbox.receivers.budget import needed_baud

    interval_ms, old = yield from read_output(driver)
    periods = old if "GGA" in old or "RMC" in old else _USUAL_SENTENCES
    if interval_ms < _USUAL_MS and needed_baud(driver.link, interval_ms, periods) > driver.link.feed.baud:
        yield from _write_interval(driver, _USUAL_MS)
    yield from _write_sentences(driver, old, periods)
