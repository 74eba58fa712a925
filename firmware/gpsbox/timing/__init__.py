"""The timing part: carries edges and sentences to the clock, and its time to whatever is switched on."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of
from gpsbox.modules import load
from gpsbox.timing.clock import STATES, Clock, Reading

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.console import Console
    from gpsbox.journal import Journal
    from gpsbox.nmea import Decoder, Fix
    from gpsbox.ports.interface import Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card
    from gpsbox.timing.interface import Capture
    from gpsbox.timing.output import Output

_PULSE = const(0)
_EDGES_PER_TURN = const(32)  # a chattering input must not starve the decoder
_TICKS_BOUND = const(500)  # 50 us: between ticks_us and the capture's own time base
_RTC_EVERY_S = const(600)
_FORGET_PACE_S = const(4)

# Each is a setting, and a module with `create(timing)` that is loaded while that is on.
_OUTPUTS = ("events", "trace", "nmea", "ntp")


class Timing:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        decoder: "Decoder",
        card: "Card",
        console: "Console",
        journal: "Journal",
    ) -> None:
        self.port = port
        self.settings = settings
        self.decoder = decoder
        self.card = card
        self.console = console
        self.outputs: dict[str, Any] = {}
        self.looked_us = port.ticks_us()  # at the last turn
        self.edges = 0  # on the event pin
        self.caught_up = True  # none is waiting
        self.blocked = False  # an output has no room, so they wait in the capture's ring
        self._outputs: list[Output] = []
        self._reading = Reading()
        self._bytes = self._count = self._rtc_due = self._steps = self._pace = 0
        self._capture_delay = self._pulse_delay = 0
        self.capture: Capture = port.device("capture", settings)
        self.clock = Clock(self.capture.kind, self.looked_us, 0, journal.note)
        try:
            for key in ("holdover_limit",) + _OUTPUTS:
                self.on_setting(key)
        except Exception:
            self.close()
            raise

    @property
    def state(self) -> str:
        return STATES[self.clock.state()]

    def now(self) -> Reading:
        """The same object every time."""
        reading = self._reading
        self.clock.read(self.port.ticks_us(), 0, reading)
        reading.bound += _TICKS_BOUND
        return reading

    def utc(self) -> "tuple[int, int] | None":
        """The day and the ms of the day."""
        now = self.now()
        return (now.day, now.second * 1000 + now.ns // 1000000) if now.state else None

    def on_setting(self, key: str) -> bool:
        settings = self.settings
        if key in ("holdover_limit", "capture_delay", "cable_delay"):
            self.clock.holdover_ms = settings["holdover_limit"]
            delay = settings["capture_delay"]
            self._capture_delay = self.capture.delay_ns if delay is None else delay
            self._pulse_delay = self._capture_delay + settings["cable_delay"]
        elif key in _OUTPUTS:
            if bool(settings[key]) != (key in self.outputs):
                self.connect(key, load("gpsbox.timing." + key).create(self) if settings[key] else None)
        else:
            return key == "event_dead_time"
        return True

    def connect(self, name: str, output: "Output | None") -> None:
        """Start an output, or with None, stop it."""
        old = self.outputs.pop(name, None)
        if output:
            self.outputs[name] = output
        self._outputs = list(self.outputs.values())
        if old:
            old.close()
        self.blocked = False
        self.capture.listen(any(output.takes_events for output in self._outputs))
        # The hook costs a call for every sentence, so it is only there while it is wanted.
        self.on_line = self._on_line
        if not any(output.takes_lines for output in self._outputs):
            del self.on_line

    def poll(self, now_ms: int) -> None:
        us = self.port.ticks_us()
        self.caught_up = self._take_edges(us)
        if self.caught_up and ticks.diff(us, self.clock.seconds.us) > 500000:
            self.clock.advance(us)
            self._each_second()
        if self._bytes:
            self.clock.link.heard(us, self._bytes)
            if self._bytes > 2:  # a turn full of bytes shows the line's pace; any other, a slower one
                pace = ticks.diff(us, self.looked_us) // (self._bytes + 1)
                self._pace = min(pace, self._pace or pace)
            self._bytes = 0
        self.looked_us = us
        for output in self._outputs:
            output.poll(now_ms)

    def _take_edges(self, us: int) -> bool:
        """Return whether there are no more."""
        capture = self.capture
        for _ in range(_EDGES_PER_TURN):
            if self.blocked:
                break
            channel = capture.take(us)
            if channel < 0:
                return True
            if channel == _PULSE:
                ns = capture.ns - self._pulse_delay
                self.clock.on_pulse(capture.us, ns)
            else:
                ns = capture.ns - self._capture_delay
                self.edges = ticks.add(self.edges, 1)
                self.clock.advance(capture.us)
            for output in self._outputs:
                output.on_edge(channel, capture.us, ns)
        return False

    def _each_second(self) -> None:
        clock = self.clock
        count = clock.seconds.count
        if self._pace and not count % _FORGET_PACE_S:
            clock.byte_us = self._pace
            self._pace = 0
        if count >= self._rtc_due or clock.steps != self._steps:
            now = self.now()
            if now.state:
                self._rtc_due = count + _RTC_EVERY_S
                self._steps = clock.steps
                self.port.set_rtc(date_of(now.day), min(now.second, 86399))

    def on_bytes(self, buf: bytearray, count: int) -> None:
        self._bytes += count

    def on_fix(self, fix: "Fix") -> None:
        self.clock.on_fix(fix)

    def on_other(self, line: bytearray, count: int) -> None:
        us = self.port.ticks_us()
        self._take_edges(us)
        self.clock.on_other(line, us, ticks.diff(us, self.looked_us))

    def _on_line(self, line: bytearray, count: int) -> None:
        us = self.port.ticks_us()
        self._take_edges(us)
        for output in self._outputs:
            output.on_line(line, count, us)

    def close(self) -> None:
        try:
            for name in list(self.outputs):
                self.connect(name, None)
        finally:
            self.capture.close()
