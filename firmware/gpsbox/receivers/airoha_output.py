"""Changes an Airoha's rate, sentences and satellite systems.

A new rate or new systems can restart it, and after a restart the box applies its settings again. So only what
differs is sent, and the box does not go on sending what the receiver does not keep.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, UNCONFIRMED, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.airoha import Driver
    from gpsbox.receivers.link import Link, Periods, Result

_LONGEST_PERIOD = const(20)
_MOST_FAILURES = const(2)  # one may be a loss of power


def change_output(driver: "Driver", old: "tuple[int, Periods]", new: "tuple[int, Periods]") -> "Steps[None]":
    """Each is the ms between fixes, and the sentences."""
    old_interval, old_periods = old
    interval_ms, periods = new
    driver.need_sentences(periods)
    if not 100 <= interval_ms <= 1000 or max(periods.values() or [1]) > _LONGEST_PERIOD:
        raise ValueError("this receiver needs 1 to 10 fixes a second, and a sentence every 1 to 20 fixes")
    yield from subjob(_must_fit(driver.link, interval_ms, periods))
    for name in reversed(driver.sentences):  # if ZDA is refused, nothing has changed
        if periods.get(name) != old_periods.get(name):
            yield from driver.ask("062", driver.sentences.index(name), periods.get(name, 0))
    if interval_ms != old_interval:
        restarted = yield from _change(driver, "050", "051", [str(interval_ms)])
        old_gap_ms = old_interval * min(periods.values() or [1])
        is_running = not (restarted or driver.receiver.resting)
        if is_running and (yield from subjob(_heard_gap_ms(driver.link))) == old_gap_ms:
            yield from driver.ask("050", old_interval)  # so that it reports the rate that it runs at
            raise Refused(
                "refused: it takes a new rate only from its flash. To write that: rx sleep, rx do 050 %d, "
                "rx do 513 --confirm, and switch it off and on" % interval_ms
            )


def _heard_gap_ms(link: "Link") -> "Steps[int]":
    from gpsbox.receivers.output import observe

    return (yield from observe(link))[0]


def _must_fit(link: "Link", interval_ms: int, periods: "Periods") -> "Steps[None]":
    """The baud rate is never raised to make room: that takes a write to the flash, and a power-up."""
    from gpsbox.receivers.budget import must_fit

    yield None
    try:
        must_fit(link, interval_ms, periods, link.feed.baud)
    except ValueError as error:
        raise ValueError("%s; first send less, as with rx sentences GGA RMC GSV:5" % error)


def check_room(driver: "Driver", name: str, fields: "list[str]") -> "Steps[str | None]":
    """Before a user's 050 or 062. Turning a sentence off is always allowed."""
    interval_ms, periods = yield from driver.read_output()
    if name == "050":
        interval_ms = int(fields[0])
    else:
        periods[driver.sentences[int(fields[0])]] = int(fields[1])
        periods = {key: periods[key] for key in periods if periods[key]}
    if int(fields[-1]):
        yield from subjob(_must_fit(driver.link, interval_ms, periods))
    driver.link.expected = interval_ms, periods
    return None


def set_systems(driver: "Driver", names: "list[str]") -> "Steps[Result]":
    try:
        yield from _change(driver, "066", "067", ["1" if name in names else "0" for name in driver.systems])
    except Refused as error:
        raise Refused("%s. Each board has a few sets, and most want QZSS with GPS" % error)
    if "".join((yield from driver.ask("021", until="021"))[:1]).startswith("AG3335A"):
        note = "an LC29H(DA) uses new systems only after rx do 513 --confirm and a power-up"
        return result(UNCONFIRMED, ("note", note))
    return result(DONE)


def _change(driver: "Driver", name: str, query: str, fields: "list[str]") -> "Steps[bool]":
    """Send a command that may restart the receiver, and read it back. Return whether it did restart."""
    link, kept = driver.link, driver.receiver.kept
    failures = kept.get(name, [])
    wish = ",".join(fields)
    if link.job.args is not None or failures.count(wish) < _MOST_FAILURES:
        restarted = yield from driver.restarts_for(name, fields)
        if name == "066" and not (restarted or driver.receiver.resting):
            yield from driver.restarts_for("004", [])  # until then, an LC29H uses the old systems
        if (yield from driver.ask(query, until=query)) == fields:
            kept.pop(name, None)
            return restarted
        kept[name] = failures[-1:] + [wish]
    raise Refused("refused: it acknowledges PAIR%s, but does not keep it" % name)
