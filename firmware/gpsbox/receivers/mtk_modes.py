"""A MediaTek's SBAS, and what the MT3339 and MT3333 add: motion models, systems, the pulse and sleep."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import cannot
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result
from gpsbox.receivers.link import ASLEEP, CUT_OFF

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Pulse
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.mtk import Driver

# Any other model is 0, the normal mode. Airborne is the balloon mode, as aviation (2) stops at 10 km too.
_MODELS = {"pedestrian": "1", "airborne": "3", "stationary": "4"}
_SYSTEMS = ("GPS", "GLONASS", "Galileo", "", "BeiDou")  # 353's fields; the fourth stays 0
_PULSE_WITH_FIX = "3"
_PULSE_MS = const(100)
_SYNC_BAUD = const(14400)  # below this, 255 leaves no time for the sentences
_ADAPTIVE_NAP_S = const(600)  # allowed for AlwaysLocate, which chooses its own times
_RESTART_MS = const(1200)
_STILL_S = const(2)
_SBAS = const(2)  # as a source of corrections


def _ask(driver: "Driver", what: str, name: str, fields: "list[str]") -> "Steps[list[str]]":
    """An older chip refuses these commands, or ignores them."""
    if driver.is_older():
        raise cannot(what)
    try:
        return (yield from driver.ask(name, fields))
    except Refused:
        pass
    except NoAnswer as error:
        if driver.is_newer() or not (yield from driver.link.answers()):
            raise error
    raise cannot(what)


def set_motion(driver: "Driver", model: str) -> "Steps[Result]":
    yield from _ask(driver, "be set to the motion model " + model, "886", [_MODELS.get(model, "0")])
    return result()


def set_systems(driver: "Driver", names: "list[str]") -> "Steps[Result]":
    """Older firmware takes only the fields for GPS and GLONASS."""
    for name in names:
        if name not in _SYSTEMS:
            raise cannot("choose %s, only GPS, GLONASS, Galileo and BeiDou" % name)
    what = "choose the satellite systems " + " ".join(names)
    fields = ["1" if name in names else "0" for name in _SYSTEMS]
    if driver.is_older():
        raise cannot(what)
    needs_all_fields = "1" in fields[2:]
    try:
        echo = yield from driver.ask("353", fields)
    except (Refused, NoAnswer):
        echo = yield from _ask(driver, what, "353", fields if needs_all_fields else fields[:2])
    if any(shown != sent for shown, sent in zip(echo, fields)):
        raise cannot(what)
    if driver.link.job.args is None:
        yield from _outlast_restart(driver)
    return result(UNCONFIRMED if needs_all_fields and len(echo) < len(fields) else DONE)


def _outlast_restart(driver: "Driver") -> "Steps[None]":
    """If 353 restarts the chip, a new set-up would send it again, for ever. So this set-up goes on."""
    from gpsbox.receivers import motion

    link = driver.link
    if (yield from link.wait(lambda message: message.startswith(b"$PMTK010,001") or None, _RESTART_MS)):
        driver.receiver.mark_current()
        if link.settings.rx_motion:
            yield from motion.set_motion(link, link.settings.rx_motion)


def set_pps(driver: "Driver", pulse: "Pulse") -> "Steps[None]":
    """The pulse comes only with a fix, since without one it does not mark the second."""
    mode = pulse.get("rx_pps", "roving")
    unknown = [key for key in pulse if key not in ("rx_pps", "rx_pulse_length", "rx_polarity")]
    if unknown or mode not in ("off", "roving") or pulse.get("rx_polarity") == "falling":
        raise cannot("change its pulse, but for off, roving and the length on a newer chip")
    on = mode != "off"
    fields = [_PULSE_WITH_FIX if on else "0", str(pulse.get("rx_pulse_length", _PULSE_MS))]
    yield from _ask(driver, "change its pulse", "285", fields)
    fast_line = driver.link.feed.baud >= _SYNC_BAUD
    yield from driver.follow_pulse(on and fast_line and (yield from driver.read_output())[0] == 1000)


def sleep(driver: "Driver", seconds: int) -> "Steps[Result]":
    """Standby has no timer. When the time is up, the supervisor's search for the receiver wakes it."""
    if driver.is_older():
        raise cannot("sleep")
    try:
        answer = result() if driver.receiver.resting == ASLEEP else (yield from run(driver, "161", ["0"]))
    except Refused:
        raise cannot("sleep")
    driver.receiver.rest_s = seconds
    return answer


def wake(driver: "Driver") -> "Steps[Result]":
    """The probe ends standby. Only a pin ends the backup mode."""
    from gpsbox.receivers import contact

    link, receiver = driver.link, driver.receiver
    if driver.is_older() and receiver.resting != ASLEEP:
        raise cannot("sleep")
    if not (yield from link.answers()):
        for _ in range(2):  # up and down, as it cannot sleep again while the pin is high
            yield from contact.wake(link)
        yield from link.probe()
        receiver.mark_stale()  # the backup mode may have cost it its settings
    receiver.resting, receiver.rest_s = None, 0
    yield from _ask(driver, "sleep", "225", ["0"])
    _expect_naps(driver, 0)
    return result()


def run(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    """A command of the table with the trait `silences`."""
    if name == "225" and fields[0] != "4":
        return _set_naps(driver, fields)
    if name == "253" and fields[0] == "0":
        driver.link.reset = True  # it stays with NMEA, maybe at another rate
        return _last_command(driver, name, fields, None)
    return _last_command(driver, name, fields, CUT_OFF if name in ("180", "253") else ASLEEP)


def _last_command(driver: "Driver", name: str, fields: "list[str]", why: "str | None") -> "Steps[Result]":
    """It is sent once, since a second try would wake the receiver. Without an answer, its silence tells."""
    receiver, outcome = driver.receiver, DONE
    talked = not receiver.health.silent()
    try:
        yield from driver.ask(name, fields, 1)
    except NoAnswer as error:
        if not talked or receiver.health.quiet_s < _STILL_S:
            raise error
        outcome = UNCONFIRMED
    receiver.resting = why
    return result(outcome)


def _set_naps(driver: "Driver", fields: "list[str]") -> "Steps[Result]":
    off_ms = max([int(field or "0") for field in fields[2::2]] + [0])
    if fields[0] in ("1", "2") and not off_ms:
        raise ValueError("225: the periodic modes need a time on and a time off")
    yield from driver.ask("225", fields)
    longest_s = _ADAPTIVE_NAP_S if fields[0] in ("8", "9") else off_ms // 1000 + 1
    _expect_naps(driver, 0 if fields[0] == "0" else longest_s)
    return result()


def _expect_naps(driver: "Driver", longest_s: int) -> None:
    """The fix comes and goes with the naps, and must not set off a check of the settings."""
    receiver = driver.receiver
    napped, receiver.health.asked_s = receiver.health.asked_s, longest_s
    receiver.kept.pop("225", None)
    if longest_s:
        receiver.kept["225"] = []  # for `status`
        receiver.configured = False
        if not receiver.is_stale():
            receiver.mark_current()  # nor must one that was already due
    elif napped:
        receiver.mark_stale()  # so that its settings are watched again


def read_sbas(driver: "Driver") -> "Steps[bool]":
    return bool((yield from driver.read_number("413"))) and (yield from driver.read_number("401")) == _SBAS


def set_sbas(driver: "Driver", on: bool) -> "Steps[None]":
    barred = on and driver.bars_sbas((yield from driver.read_output())[0])
    if barred:
        raise ValueError(barred + ": rx rate 1")
    yield from driver.ask("313", ["1" if on else "0"])
    if on or (yield from driver.read_number("401")) == _SBAS:  # RTCM is left alone
        yield from driver.ask("301", [str(_SBAS if on else 0)])
