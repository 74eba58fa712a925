"""The jobs that the supervisor starts by itself: to find the receiver, and to bring it to the settings."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import NO_RAM, subjob
from gpsbox.loader import Scope
from gpsbox.receivers import NoAnswer

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver
    from gpsbox.receivers.link import Handler, Link, Result

_NEAR_E7 = const(2500000)  # a quarter of a degree


def _start(link: "Link") -> "Steps[None]":
    receiver = link.receiver
    receiver.banners = [start for row in tables.rows("dialects") for start in row["banners"].encode().split()]
    with Scope():
        from gpsbox.receivers.stored import recall

        receiver.own_datum = receiver.own_datum or recall(receiver).get("datum")  # until the receiver says
    # The reset pin is only ever pulled low: a GPS-24's takes 2.0 V at most.
    for key, level in (("pin_reset", 1), ("pin_wake", 0)):
        try:
            if key not in receiver.pins:
                receiver.pins[key] = None
                receiver.pins[key] = link.port.output(link.settings, key, level, key == "pin_reset")
        except ValueError as error:
            link.settings.problems.append("%s: %s" % (key, error))
    if receiver.memory.get("replaying"):
        yield from subjob(_outwait_replay(link))
    yield from _find(link)


def _outwait_replay(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.itrax_logs import outwait

    yield from outwait(link)


def _find(link: "Link", silent: bool = False) -> "Steps[None]":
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
    receiver.problems = _refusals(receiver) if silent and before == receiver.dialect else []
    if found:
        if before not in (None, receiver.dialect):
            receiver.own_datum = receiver.motion = None
            receiver.decoder.rmc_ahead = cirocomm
        left_mute = receiver.dialect == "ublox" and link.heard == heard  # by other firmware
        yield from subjob(_configure(link, afresh=True, silent=silent or left_mute))
    receiver.ready = receiver.ready or bool(link.expected) or not (found and link.settings.rx_send)
    yield from _aid_if_lost(link, restarted)
    if link.expected:
        yield from _attempt(link, _output_keys(link), _confirm_output(link))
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


def _revive(link: "Link") -> "Steps[None]":
    return _find(link, silent=True)


def _retune(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.detection import try_next_rate

    try_next_rate(link)
    yield None


def _check(link: "Link") -> "Steps[None]":
    """The receiver may have been reset."""
    if not link.receiver.is_stale():
        link.receiver.mark_current()
    link.receiver.problems = _refusals(link.receiver)
    yield from subjob(_configure(link, afresh=False))
    yield from _aid_if_lost(link, restarted=False)
    if link.receiver.dialect != "nemerix":  # which keeps all that it is sent, in its flash
        yield from _send_commands(link)


def _recheck(link: "Link") -> "Steps[None]":
    """There is still no fix. A model of motion that has stayed shows that there was no reset."""
    model, receiver = link.settings.rx_motion, link.receiver
    if _may_be_mistaken(link):
        yield from _find(link)
        return
    if model not in (None, "portable") and receiver.problems == _refusals(receiver):
        try:
            if (yield from subjob(_read_motion(link))) == model:
                return
        except ValueError:
            pass  # the check says what is wrong
    yield from _check(link)


def _may_be_mistaken(link: "Link") -> bool:
    """Whether a receiver that needs its motion may pass for plain NMEA only because it missed the probes."""
    return bool(link.settings.rx_motion) and link.receiver.dialect == "nmea" and not link.settings.receiver


def _widen(link: "Link") -> "Steps[None]":
    link.receiver.widen_at = 0
    yield from _attempt(link, "baud", _raise_baud(link))


def _remember(link: "Link") -> "Steps[None]":
    yield None
    from gpsbox.receivers.stored import save_place

    save_place(link.receiver, _NEAR_E7)


def _refusals(receiver: "Receiver") -> "list[str]":
    """Settings that the receiver will not take. Trying them over and over could wear a Nemerix's flash."""
    return [
        problem
        for problem in receiver.problems
        if ": no answer" not in problem
        and NO_RAM not in problem
        and problem.split(":")[0] not in ("start", "datum", "aiding", "rx_motion")
    ]


def _attempt(link: "Link", what: str, work: "Steps[object]") -> "Steps[None]":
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
    """The receiver's flash is not written if it has the settings already."""
    receiver, settings = link.receiver, link.settings
    driven = receiver.dialect not in (None, "nmea")
    if driven and afresh and (yield from link.has_driver()):
        driver = yield from link.driver("")
        yield from _attempt(link, "start", driver.resume(silent))
    if settings.rx_motion:
        yield from _attempt(link, "rx_motion", _set_motion(link, settings.rx_motion))
    if settings.rx_systems:
        yield from _attempt(link, "rx_systems", _set_systems(link, settings.rx_systems, afresh))
    if driven:
        yield from _attempt(link, "datum", _read_datum(link))
    baud = settings.baud or 0
    if baud > link.feed.baud:
        yield from _attempt(link, "baud", _set_baud(link, baud))
    if settings.rx_datum:
        yield from _attempt(link, "rx_datum", _set_datum(link, settings.rx_datum))
    output = _output_keys(link)
    if output:
        yield from _attempt(link, output, _set_output(link))
    if 0 < baud < link.feed.baud:
        yield from _attempt(link, "baud", _set_baud(link, baud))
    if settings.rx_sbas is not None:
        yield from _attempt(link, "rx_sbas", _set_sbas(link, settings.rx_sbas))
    pulse = link.pulse()
    if pulse:
        yield from _attempt(link, "rx_pps", _set_pps(link, afresh))
    chosen = settings.rx_motion or settings.rx_systems or settings.rx_datum or settings.rx_sbas is not None
    can_lose = driven and (chosen or output or pulse or receiver.own_datum)
    receiver.configured = bool(can_lose or settings.rx_send) or _may_be_mistaken(link)


def _output_keys(link: "Link") -> str:
    return ", ".join([key for key in ("rx_rate", "rx_sentences") if link.settings[key]])


def _send_commands(link: "Link") -> "Steps[None]":
    for number, command in enumerate(link.settings.rx_send or (), 1):
        yield from _attempt(link, "rx_send %d" % number, _send_command(link, command))


def _send_command(link: "Link", command: str) -> "Steps[None]":
    from gpsbox.receivers.rx_send import send

    yield from send(link, command)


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


def _read_motion(link: "Link") -> "Steps[str | None]":
    from gpsbox.receivers.motion import read_motion

    return (yield from read_motion(link))


def _set_systems(link: "Link", names: "list[str]", afresh: bool) -> "Steps[None]":
    from gpsbox.receivers.motion import set_systems

    just_lost = link.job.word == "check" and not link.receiver.decoder.fix.valid
    yield from set_systems(link, names, blindly=afresh or just_lost)


def _raise_baud(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.budget import widen

    yield from widen(link)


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


def _set_pps(link: "Link", afresh: bool) -> "Steps[None]":
    driver = yield from link.driver("change its pulse")
    yield from driver.set_pps(link.pulse(), afresh)


def _aid_if_lost(link: "Link", restarted: bool) -> "Steps[None]":
    receiver = link.receiver
    has_fix = receiver.decoder.fix.valid and not restarted
    needless = receiver.aided or has_fix or receiver.dialect == "nmea"
    able = receiver.found and (receiver.utc() or "day" in receiver.memory)
    if link.settings.rx_aid and able and not needless:
        yield from _attempt(link, "aiding", _aid(link))


def _aid(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.aiding import aid_if_needed

    yield from aid_if_needed(link)


def _detect(link: "Link", args: "list[str]") -> "Steps[Result]":
    yield from _find(link)
    if not link.receiver.found:
        raise NoAnswer("no answer and no sentence at any baud rate tried; see status")
    from gpsbox.receivers.fields import DONE, result

    yield None
    return result(DONE, ("dialect", link.receiver.dialect), ("baud", link.feed.baud))


def _reset(link: "Link", args: "list[str]") -> "Steps[Result]":
    yield from subjob(_pull_reset(link))
    return (yield from _detect(link, args))


def _pull_reset(link: "Link") -> "Steps[None]":
    from gpsbox.receivers.pins import reset

    if not (yield from reset(link)):
        raise ValueError("no reset pin is wired; see the setting pin_reset")


JOBS: "dict[str, Callable[[Link], Steps[None]]]" = {
    "start": _start,
    "find": _find,
    "revive": _revive,
    "retune": _retune,
    "check": _check,
    "recheck": _recheck,
    "widen": _widen,
    "remember": _remember,
}
REQUESTS: "dict[str, Handler]" = {"detect": _detect, "reset": _reset}
