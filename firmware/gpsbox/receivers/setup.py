"""Finds the receiver, and brings it to the settings."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import NO_RAM, subjob
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver
    from gpsbox.receivers.dialect import Pulse
    from gpsbox.receivers.link import Link


def find(link: "Link", silent: bool = False) -> "Steps[None]":
    receiver = link.receiver
    before = receiver.dialect or receiver.memory.get("dialect")
    cirocomm = link.settings.receiver == "cirocomm"
    if cirocomm:
        receiver.decoder.rmc_ahead = True
    receiver.resting, receiver.rest_s = None, 0
    receiver.review_leap(True)
    _guard_zone(receiver)
    yield None
    heard = link.heard
    found = yield from subjob(_locate(link))
    restarted = receiver.mark_current()
    receiver.review_leap(True)
    receiver.problems = refusals(receiver) if silent and before == receiver.dialect else []
    if found:
        if before not in (None, receiver.dialect):
            receiver.own_datum = receiver.motion = None
            receiver.decoder.rmc_ahead = cirocomm
        left_mute = receiver.dialect == "ublox" and link.heard == heard  # by other firmware
        yield from subjob(_configure(link, afresh=True, silent=silent or left_mute))
    receiver.ready = receiver.ready or bool(link.expected) or not (found and link.settings.rx_send)
    yield from _aid_if_lost(link, restarted)
    if link.expected:
        yield from attempt(link, _output_keys(link), _confirm_output(link))
    if found:
        yield from _send_commands(link)
    receiver.ready = True


def _guard_zone(receiver: "Receiver") -> None:
    with Scope():
        from gpsbox.receivers.zone import ZoneGuard

        (receiver.guard or ZoneGuard(receiver)).probed = False


def _locate(link: "Link") -> "Steps[bool]":
    yield None
    from gpsbox.receivers.detection import locate

    yield None
    found = yield from locate(link)
    if link.receiver.guard:
        link.receiver.guard.probed = found
    return found


def check(link: "Link") -> "Steps[None]":
    """The receiver may have been reset."""
    if not link.receiver.is_stale():
        link.receiver.mark_current()
    link.receiver.problems = refusals(link.receiver)
    yield from subjob(_configure(link, afresh=False))
    yield from _aid_if_lost(link, restarted=False)
    if link.receiver.dialect != "nemerix":  # which keeps all that it is sent, in its flash
        yield from _send_commands(link)


def may_be_mistaken(link: "Link") -> bool:
    """One that needs its motion may pass for plain NMEA, having missed the probes."""
    return bool(link.settings.rx_motion) and link.receiver.dialect == "nmea" and not link.settings.receiver


def refusals(receiver: "Receiver") -> "list[str]":
    """Settings that it will not take. Retries could wear a Nemerix's flash."""
    return [
        problem
        for problem in receiver.problems
        if ": no answer" not in problem
        and NO_RAM not in problem
        and problem.split(":")[0] not in ("start", "datum", "aiding", "rx_motion")
    ]


def attempt(link: "Link", what: str, work: "Steps[object]") -> "Steps[None]":
    """A failure shows in `status`, and the rest goes on. What stands there already is not tried again."""
    problems = link.receiver.problems
    try:
        if not any(problem.startswith(what + ":") for problem in problems):
            yield from subjob(work)
    except ValueError as error:
        problems.append("%s: %s" % (what, error))
    except MemoryError:
        link.receiver.starve(what)


def _configure(link: "Link", afresh: bool, silent: bool = False) -> "Steps[None]":
    """A flash that has the settings already is not written."""
    receiver, settings = link.receiver, link.settings
    driven = receiver.dialect not in (None, "nmea")
    if driven and afresh:
        yield from _resume(link, silent)
    if settings.rx_motion:
        yield from attempt(link, "rx_motion", _set_motion(link, settings.rx_motion))
    if settings.rx_systems:
        yield from attempt(link, "rx_systems", _set_systems(link, settings.rx_systems, afresh))
    if driven:
        yield from attempt(link, "datum", _read_datum(link))
    baud = settings.baud or 0
    if baud > link.feed.baud:
        yield from attempt(link, "baud", _set_baud(link, baud))
    if settings.rx_datum:
        yield from attempt(link, "rx_datum", _set_datum(link, settings.rx_datum))
    output = _output_keys(link)
    if output:
        yield from attempt(link, output, _set_output(link))
    if 0 < baud < link.feed.baud:
        yield from attempt(link, "baud", _set_baud(link, baud))
    if settings.rx_sbas is not None:
        yield from attempt(link, "rx_sbas", _set_sbas(link, settings.rx_sbas))
    pulse = _wanted_pulse(link)
    if pulse:
        yield from attempt(link, "rx_pps", _set_pps(link, pulse, afresh))
    chosen = settings.rx_motion or settings.rx_systems or settings.rx_datum or settings.rx_sbas is not None
    can_lose = driven and (chosen or output or pulse or receiver.own_datum)
    receiver.configured = bool(can_lose or settings.rx_send) or may_be_mistaken(link)


def _resume(link: "Link", silent: bool) -> "Steps[None]":
    try:
        driver = yield from link.driver("")
    except ValueError:
        return  # an install from source may lack it, which the next step reports
    yield from attempt(link, "start", driver.resume(silent))


def _output_keys(link: "Link") -> str:
    return ", ".join([key for key in ("rx_rate", "rx_sentences") if link.settings[key]])


def _send_commands(link: "Link") -> "Steps[None]":
    for number, command in enumerate(link.settings.rx_send or (), 1):
        yield from attempt(link, "rx_send %d" % number, _send_command(link, command))


def _send_command(link: "Link", command: str) -> "Steps[None]":
    yield None
    from gpsbox.receivers.commands import send_unasked

    yield from send_unasked(link, command)


def _read_datum(link: "Link") -> "Steps[None]":
    driver = yield from link.driver("")
    number = yield from driver.read_datum()
    link.receiver.own_datum = None if number in driver.wgs84 else "unknown"
    if link.receiver.own_datum:
        from gpsbox.receivers.datums import name_of

        yield None
        link.receiver.own_datum = name_of(driver, number)


def _set_motion(link: "Link", model: str) -> "Steps[None]":
    from gpsbox.receivers.motion import set_motion

    yield from set_motion(link, model)


def _set_systems(link: "Link", names: "list[str]", afresh: bool) -> "Steps[None]":
    from gpsbox.receivers.motion import set_systems

    just_lost = link.job.word == "check" and not link.receiver.decoder.fix.valid
    yield from set_systems(link, names, blindly=afresh or just_lost)


def _set_baud(link: "Link", baud: int) -> "Steps[None]":
    from gpsbox.receivers.budget import set_baud

    yield from set_baud(link, baud)


def _set_datum(link: "Link", text: str) -> "Steps[None]":
    from gpsbox.receivers.datums import choose

    yield from choose((yield from link.driver("change its datum")), text)


def _set_output(link: "Link") -> "Steps[None]":
    driver = yield from link.driver("change its rate or sentences")
    try:
        yield from driver.set_output(link.settings.rx_rate, link.settings.rx_sentences)
    except ValueError:
        link.expected = None
        raise


def _confirm_output(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.output import confirm

    yield from confirm(link, {}, bool(link.settings.rx_sentences))


def _set_sbas(link: "Link", on: bool) -> "Steps[None]":
    driver = yield from link.driver("use SBAS")
    yield from driver.set_sbas(on)


def _wanted_pulse(link: "Link") -> "Pulse":
    with Scope():
        from gpsbox.receivers.pulse import wanted

        return wanted(link)


def _set_pps(link: "Link", pulse: "Pulse", afresh: bool) -> "Steps[None]":
    driver = yield from link.driver("change its pulse")
    yield from driver.set_pps(pulse, afresh)


def _aid_if_lost(link: "Link", restarted: bool) -> "Steps[None]":
    receiver = link.receiver
    has_fix = receiver.decoder.fix.valid and not restarted
    needless = receiver.aided or has_fix or receiver.dialect == "nmea"
    able = receiver.found and (receiver.utc() or "day" in receiver.memory)
    if link.settings.rx_aid and able and not needless:
        yield from attempt(link, "aiding", _aid(link))


def _aid(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.aiding import aid_if_needed

    yield from aid_if_needed(link)
