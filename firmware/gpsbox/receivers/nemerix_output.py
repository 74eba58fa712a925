"""A Nemerix's sentences and their periods, which can only be confirmed by listening."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result
from gpsbox.receivers.link import TRIES
from gpsbox.receivers.nemerix import SENTENCES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.receivers.nemerix import Driver

_FACTORY_SENTENCES = {"GGA": 1, "GSA": 3, "GSV": 3, "RMC": 1, "VTG": 1}
_USUAL_PERIOD_S = const(3)
_LONGEST_PERIOD_S = const(9)
_SLACK_MS = const(1500)


def _periods_of(name: str, fields: "list[str]") -> "Periods":
    """What 103 or 108 asks for, with 0 for what it turns off."""
    if name == "108":
        return {kind: 1 if kind in fields else 0 for kind in SENTENCES}
    periods = {}
    for at in range(0, len(fields), 2):
        for kind in SENTENCES if fields[at] == "ALL" else fields[at : at + 1]:
            periods[kind] = int(fields[at + 1])
    return periods


def _observe(driver: "Driver", longest_s: int) -> "Steps[Periods]":
    """The sentences that come, and every how many seconds. One that comes once has the longest period."""
    link = driver.link
    first: dict[str, int] = {}
    periods: Periods = {}

    def note(line: str) -> None:
        name = line[3:6]
        seconds = (link.since(first.setdefault(name, link.port.ticks_ms())) + 500) // 1000
        if periods.get(name) in (None, _LONGEST_PERIOD_S):
            periods[name] = seconds or _LONGEST_PERIOD_S

    yield from link.pause(link.timeout_ms() - 1000)  # for what was already on its way
    link.on_standard = note
    yield from link.pause(2000 * longest_s + _SLACK_MS)
    link.on_standard = None
    return periods


def _sends(driver: "Driver", wanted: "Periods") -> "Steps[bool]":
    """Whether these sentences come at these periods, where 0 is never."""
    seen = yield from _observe(driver, max(list(wanted.values()) + [2]))
    return all(seen.get(name, 0) == wanted[name] for name in wanted)


def read_output(driver: "Driver") -> "Steps[tuple[int, Periods]]":
    """Its report gives the output in a coding that the manual leaves out, so the output is watched."""
    seen = yield from _observe(driver, _USUAL_PERIOD_S)
    periods = {name: seen[name] for name in seen if name in SENTENCES}
    seconds = min(list(periods.values()) or [1])
    return 1000 * seconds, {name: max(1, periods[name] // seconds) for name in periods}


def set_output(driver: "Driver", interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
    """It fixes once a second, so a lower rate is made of longer periods."""
    driver.need_sentences(periods or ())
    seconds, fraction = divmod(interval_ms or 1000, 1000)
    if fraction or seconds > _LONGEST_PERIOD_S:
        raise ValueError("this receiver cannot do that rate, only a fix every 1 to 9 whole seconds")
    periods = periods or _FACTORY_SENTENCES
    wanted = {name: min(_LONGEST_PERIOD_S, periods.get(name, 0) * seconds) for name in SENTENCES}
    names = [name for name in SENTENCES if wanted[name]]
    note = yield from subjob(_make_room(driver, {name: wanted[name] for name in names}))
    answer = result(DONE, ("note", note)) if note else result()
    if driver.receiver.memory.get("output") == (yield from _fingerprint(driver, wanted)):
        return answer
    if not (yield from _sends(driver, wanted)):
        yield from subjob(change_output(driver, "108", names))
        slower = [word for name in names if wanted[name] > 1 for word in (name, str(wanted[name]))]
        if slower:
            yield from subjob(change_output(driver, "103", slower))
        if not (yield from _sends(driver, wanted)):
            answer["result"] = UNCONFIRMED
    driver.receiver.memory["output"] = yield from _fingerprint(driver, wanted)
    return answer


def _fingerprint(driver: "Driver", wanted: "Periods") -> "Steps[str]":
    """While the wish and the receiver's own account of its output stay the same, nothing is written."""
    lists = "".join((yield from driver.report()).get("0", [])[:-2])
    return "".join([str(wanted[name]) for name in SENTENCES]) + lists[:40]


def _make_room(driver: "Driver", periods: "Periods") -> "Steps[str | None]":
    from gpsbox.receivers.budget import make_room

    return (yield from make_room(driver, 1000, periods))


def make_room_for(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    from gpsbox.receivers import budget

    yield None
    roomy = budget.needed_baud(driver.link, 1000, dict.fromkeys(SENTENCES, 1))
    yield None
    if name == "100" and int(fields[1]) < roomy:
        yield from budget.output_must_fit(driver, int(fields[1]))
    if name == "100" or driver.link.feed.baud >= roomy:
        return None
    _, periods = yield from read_output(driver)
    periods.update(_periods_of(name, fields))
    return (yield from budget.make_room(driver, 1000, {key: periods[key] for key in periods if periods[key]}))


def change_output(driver: "Driver", name: str, fields: "list[str]") -> "Steps[Result]":
    """Part 0 of the report changes with the output, unless that was right already."""
    before = (yield from driver.report()).get("0")
    for _ in range(TRIES - 1):
        yield from driver.link.send(driver.packet(name, fields))
        changed = (yield from driver.report()).get("0") != before
        if changed or (yield from _sends(driver, _periods_of(name, fields))):
            return result()
    return result(UNCONFIRMED)
