"""The entries of `status`. Each part's come from `report(box)`, in a module that is in RAM only meanwhile."""

import gc
import sys

from gpsbox import VERSION
from gpsbox.compat import MICROPYTHON, TYPE_CHECKING, const
from gpsbox.health import GRACE_S
from gpsbox.jobs import subjob

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.health import Health
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Entry

# The receiver's states, from the worst to the best.
NO_BYTES = "no bytes"
NOISE = "noise"  # bytes, but no sentences
NO_POSITION = "no position"  # sentences, but none of the kinds that hold one
NO_FIX = "no fix"
NO_DATE = "no date"
SURVEYED = "surveyed"  # held at a known place, as for timing
FIX = "fix"

NO_CHECKSUMS = "its lines lack checksums; if the receiver sends none, set checksums = off"

_WAKING_S = const(15)  # from the end of a nap to the next fix


def entries(box: "Box") -> "Steps[list[Entry]]":
    found = yield from subjob(_receiver(box))
    found += yield from subjob(_receiver_warnings(box))
    timing = yield from subjob(_timing(box))
    found += timing
    if box.settings.uses_network() or box.settings.ntp:
        found += yield from subjob(_network(box, timing[0]["advice"]))
    found += yield from subjob(_log(box))
    found.append(_box(box))
    if box.settings.problems:
        found.append(_settings(box.settings.problems))
    return found


def receiver_state(health: "Health") -> str:
    if health.silent() or not (health.heard_baud or health.decoder.sentences):
        noise_lately = health.noisy_s or health.garbled_bursts
        return NOISE if noise_lately and health.still_s < health.patience_s() else NO_BYTES
    if not health.epochs.seen:
        return NO_POSITION if health.seconds > GRACE_S else NO_FIX
    if health.epochs.age_s > health.patience_s():
        return NO_POSITION
    fix = health.decoder.fix
    if not fix.valid and fix.source != "manual":
        return NO_FIX
    if fix.day is None:
        return NO_DATE
    return FIX if fix.valid else SURVEYED


def is_napping(box: "Box") -> bool:
    """Whether a MediaTek naps as it was told to, and had a fix before its last nap or since."""
    if not (box.receiver and box.timing and box.receiver.dialect == "mtk" and "225" in box.receiver.kept):
        return False
    clock = box.timing.clock
    return clock.dated.last >= 0 and clock.seconds.count - clock.dated.last <= box.health.asked_s + _WAKING_S


def lacks_checksums(box: "Box") -> bool:
    """Whether that is why most of the dropped lines were dropped."""
    return 2 * box.decoder.dropped["no_checksum"] > box.decoder.damaged


def percent(part: int, whole: int) -> int:
    return (100 * part + whole // 2) // max(1, whole)


def counted(count: int, thing: str, things: str = "") -> str:
    """Such as "1 point", "5 fixes" or "2.4 million points"."""
    for word, size in (("billion", 1000000000), ("million", 1000000)):
        if count >= size:
            tenths = ".%d" % (count % size // (size // 10)) if count < 10 * size else ""
            return "%d%s %s %s" % (count // size, tenths, word, things or thing + "s")
    return "%d %s" % (count, thing if count == 1 else things or thing + "s")


def bound_text(us: float) -> str:
    """A large one is rounded up."""
    if us >= 1000000:
        return "%d.%d s" % divmod(int(us) // 100000 + 1, 10)
    return "%.0f us" % us if us < 10000 else "%d ms" % (us // 1000 + 1)


def _receiver(box: "Box") -> "Steps[list[Entry]]":
    from gpsbox.shell.status.receiver import report

    yield None
    return report(box)


def _receiver_warnings(box: "Box") -> "Steps[list[Entry]]":
    from gpsbox.shell.status.receiver_warnings import report

    yield None
    return report(box)


def _timing(box: "Box") -> "Steps[list[Entry]]":
    from gpsbox.shell.status.timing import report

    yield None
    return report(box)


def _network(box: "Box", clock_advice: object) -> "Steps[list[Entry]]":
    from gpsbox.shell.status.network import report

    yield None
    return report(box, clock_advice)


def _log(box: "Box") -> "Steps[list[Entry]]":
    from gpsbox.shell.status.log import report

    yield None
    return report(box)


def _box(box: "Box") -> "Entry":
    down = [name for name, crash in box.crashes.items() if crash.retry_s > box.uptime_s]
    if down:
        advice = "the %s crashed and is being restarted: %s" % (down[0], box.crashes[down[0]].cause)
    else:
        advice = box.journal.last  # all there is, if the flash could not be written
        for line in box.journal.lines():
            advice = "last in the journal: " + line
    return {
        "name": "box",
        "ok": not down,
        "summary": "gpsbox %s on %s, up %s" % (VERSION, box.port.board, duration_text(box.uptime_s)),
        "advice": advice or None,
        "version": VERSION,
        "board": box.port.board,
        "micropython": sys.implementation.version[:3] if MICROPYTHON else None,
        "free_heap_bytes": gc.mem_free() if MICROPYTHON else None,  # at least: a collection would take 20 ms
        "uptime_s": box.uptime_s,
        "crashes": {name: crash.count for name, crash in box.crashes.items()},
    }


def duration_text(seconds: int) -> str:
    for unit, length in (("years", 31557600), ("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return "%d %s" % (seconds // length, unit)
    return "%d s" % seconds


def _settings(problems: "list[str]") -> "Entry":
    more = " (and %d more: see get)" % (len(problems) - 1) if len(problems) > 1 else ""
    return {
        "name": "settings",
        "ok": False,
        "summary": "not all could be used",
        "advice": problems[0] + more,
        "problems": problems,
    }
