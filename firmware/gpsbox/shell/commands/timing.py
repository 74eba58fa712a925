"""The commands about the clock, and what uses it."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.shell.render import fields
from gpsbox.shell.status import timing as status

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler, Item, Report
    from gpsbox.timing import Timing

_BACKLOG = const(64)  # stamps that may wait for the console
_EDGES = ("used", "missing", "doubled", "early", "late", "no_fix", "searching")
_NAMES = {"events": "The event log", "trace": "The trace", "nmea": "NMEA output"}


def _time(box: "Box", args: "list[str]") -> "Item":
    timing = status.clock_of(box)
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


def _switch(box: "Box", key: str, word: str) -> "Steps[None]":
    timing = status.clock_of(box)
    if word == "on" and key == "events" and box.settings.pin_event is None and not timing.has_two_inputs:
        raise ValueError("no event pin is wired: set pin_event")
    from gpsbox.timing.switches import assign, change

    yield None  # each of these steps loads code, and the receiver's bytes are read in between
    assign(timing, key, word == "on")
    yield None
    change(status.clock_of(box), key, word == "on")
    box.apply_setting(key)
    if word == "on" and key == "nmea":
        return  # nothing but sentences from here on
    waits = word == "on" and not box.card.root
    yield "%s is %s%s." % (_NAMES[key], word, ", and waits for a card" if waits else "")


class _Watcher:
    """An output that keeps stamps for the console."""

    def __init__(self, timing: "Timing") -> None:
        from gpsbox.timing.shared import Stamper  # only now, when `switch_on` has loaded it for all

        self.stamps: list[Report] = []
        self.skipped = 0
        self._stamper = Stamper(timing)
        self._has_two_inputs = timing.has_two_inputs

    def poll(self, now_ms: int) -> None:
        pass

    def on_line(self, line: bytearray, count: int) -> None:
        pass

    def close(self) -> None:
        pass

    def on_edge(self, channel: int) -> None:
        if channel and self._stamper.stamp(channel):
            if len(self.stamps) < _BACKLOG:
                stamp = status.describe(self._stamper.reading)
                if self._has_two_inputs:
                    stamp["channel"] = "A" if channel == 1 else "B"
                self.stamps.append(stamp)
            else:
                self.skipped += 1


def _watch(box: "Box", args: "list[str]") -> "Steps[None]":
    timing = status.clock_of(box)
    if (box.settings.pin_event is None and not timing.has_two_inputs) or not box.shell:
        raise ValueError("no event pin is wired: set pin_event")
    if args and not (args[0].isdigit() and int(args[0])):
        raise ValueError("COUNT must be a whole number from 1 up")
    left = int(args[0]) if args else -1
    session = box.shell.session()
    from gpsbox.timing.switches import switch_off, switch_on

    lost = timing.capture.lost
    watcher = switch_on(timing, "watch", _Watcher)
    try:
        while left and box.timing is timing:
            # With a count, what is typed may be a script's next command.
            if session.typed[:1] == b"q" or (session.typed and not args):
                session.typed = session.typed[1:]
                break
            missed = watcher.skipped + timing.capture.lost - lost
            if watcher.stamps:
                stamp = watcher.stamps.pop(0)
                bound = "" if stamp["utc"] is None else "%.1f" % stamp["bound_us"]  # type: ignore[str-format]
                left -= 1
                channel = ",%s" % stamp["channel"] if "channel" in stamp else ""
                yield stamp, "%s,%s,%s%s" % (stamp["utc"] or "", bound, stamp["state"], channel)
            elif missed:
                lost += missed
                yield {"not_shown": missed}, "# %d not shown" % missed
            else:
                yield None
    finally:
        if box.timing is timing:
            switch_off(timing, "watch")


COMMANDS: "dict[str, Handler]" = {
    "time": _time,
    "events watch": _watch,
    "events on": lambda box, args: _switch(box, "events", "on"),
    "events off": lambda box, args: _switch(box, "events", "off"),
    "trace on": lambda box, args: _switch(box, "trace", "on"),
    "trace off": lambda box, args: _switch(box, "trace", "off"),
    "nmea on": lambda box, args: _switch(box, "nmea", "on"),
    "nmea off": lambda box, args: _switch(box, "nmea", "off"),
}
