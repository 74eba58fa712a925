"""The commands about the clock, and what uses it."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import fields
from gpsbox.shell.status import timing as status
from gpsbox.timing.output import Output
from gpsbox.timing.stamper import Stamper
from gpsbox.timing.switches import connect, switch

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.box import Box
    from gpsbox.shell import dispatch
    from gpsbox.timing import Timing

_BACKLOG = const(64)  # stamps that may wait for the console
_EDGES = ("used", "missing", "doubled", "early", "late", "no_fix", "searching")
_NAMES = {"events": "The event log", "trace": "The trace", "nmea": "NMEA output"}


def _timing(box: "Box") -> "Timing":
    if not box.timing:
        raise ValueError("the clock is restarting" if box.settings.timing else "the setting timing is off")
    return box.timing


def _time(box: "Box", args: "list[str]") -> "dispatch.Item":
    timing = _timing(box)
    clock = timing.clock
    pulses = clock.pulses
    measured = pulses.last >= 0
    report = status.describe(timing.now())
    for name, value in (
        ("crystal_ppm", clock.seconds.ppb / 1000 if measured else None),
        ("jitter_ns", pulses.jitter if measured else None),
        ("capture", timing.capture.kind),
        ("pulses", fields(*zip(_EDGES, pulses.counts))),
        ("edges_lost", timing.capture.lost),
        ("steps", clock.steps),
    ):
        report[name] = value
    if clock.itrax:
        report["gps_minus_utc_s"] = clock.itrax.gps_minus_utc
    return report


def _switch(box: "Box", key: str, word: str) -> "str | None":
    if word == "on" and key == "events" and box.settings.pin_event is None:
        raise ValueError("no event pin is wired: set pin_event")
    switch(_timing(box), key, word == "on")
    box.apply_setting(key)
    if word == "on" and key == "nmea":
        return None  # nothing but sentences from here on
    waits = word == "on" and not box.card.root
    return "%s is %s%s." % (_NAMES[key], word, ", and waits for a card" if waits else "")


def _switches(key: str, on: str, off: str) -> "tuple[dispatch.Command, ...]":
    return (
        (key + " on", "", on, lambda box, args: _switch(box, key, "on")),
        (key + " off", "", off, lambda box, args: _switch(box, key, "off")),
    )


class _Watcher(Output):
    takes_events = True

    def __init__(self, timing: "Timing") -> None:
        self.stamps: list[dict[str, Any]] = []
        self.skipped = 0
        self._stamper = Stamper(timing)

    def on_edge(self, channel: int) -> None:
        if channel and self._stamper.stamp():
            if len(self.stamps) < _BACKLOG:
                self.stamps.append(status.describe(self._stamper.reading))
            else:
                self.skipped += 1


def _watch(box: "Box", args: "list[str]") -> "dispatch.Output":
    timing = _timing(box)
    if box.settings.pin_event is None or not box.shell:
        raise ValueError("no event pin is wired: set pin_event")
    if args and not (args[0].isdigit() and int(args[0])):
        raise ValueError("COUNT must be a whole number from 1 up")
    left = int(args[0]) if args else -1
    session = box.shell.session()
    watcher = _Watcher(timing)
    lost = timing.capture.lost
    connect(timing, "watch", watcher)
    try:
        while left and box.timing is timing:
            # With a count, what is typed may be a script's next command.
            if session.typed[:1] == b"q" or (session.typed and not args):
                session.typed = session.typed[1:]
                break
            missed = watcher.skipped + timing.capture.lost - lost
            if watcher.stamps:
                stamp = watcher.stamps.pop(0)
                bound = "" if stamp["utc"] is None else "%.1f" % stamp["bound_us"]
                left -= 1
                yield stamp, "%s,%s,%s" % (stamp["utc"] or "", bound, stamp["state"])
            elif missed:
                lost += missed
                yield {"not_shown": missed}, "# %d not shown" % missed
            else:
                yield None
    finally:
        if box.timing is timing:
            connect(timing, "watch", None)


COMMANDS: "tuple[dispatch.Command, ...]" = (
    (
        ("time", "", "UTC, its bound, the crystal and the pulses", _time),
        ("events watch", "[COUNT]", "show event stamps; q ends it", _watch),
    )
    + _switches("events", "write event stamps to the card", "stop that")
    + _switches("trace", "record a timing trace on the card", "stop that")
    + _switches("nmea", "make the console an NMEA source, until nmea off", "give it back to the shell")
)
