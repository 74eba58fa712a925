"""The timing part: carries edges and sentences to the clock, and its time to whatever is switched on."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.dates import date_of
from gpsbox.loader import Scope
from gpsbox.timing.clock import ANNOUNCEMENT, STATES, Clock, Reading

if TYPE_CHECKING:
    from typing import Protocol

    from gpsbox.console import Console
    from gpsbox.feed import Feed
    from gpsbox.journal import Journal
    from gpsbox.nmea import Decoder, Fix
    from gpsbox.ports.interface import Capture, Port
    from gpsbox.settings import Settings
    from gpsbox.storage import Card

    class Output(Protocol):
        """Something that is switched on, and uses the clock."""

        def poll(self, now_ms: int) -> None:
            """Once a turn."""

        def on_edge(self, channel: int) -> None:
            """0 is the PPS, 1 and 2 are events. The capture has the stamp, whose `ns` may be negative."""

        def on_line(self, line: bytearray, count: int) -> None:
            """A good sentence, with its `*` at `count`."""

        def close(self) -> None:
            """It is being switched off."""


_PPS = const(0)  # the capture's channel
_EDGES_PER_TURN = const(32)  # a chattering input must not starve the decoder
_TICKS_BOUND = const(500)  # 50 us: between ticks_us and the capture's own time base
_RTC_EVERY_S = const(600)


class Timing:
    def __init__(
        self,
        port: "Port",
        settings: "Settings",
        feed: "Feed",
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
        self.outputs: dict[str, Output] = {}  # switches.py starts and stops them
        self.active: list[Output] = []  # the same; going through a dict's values allocates
        self.scopes: dict[str, Scope] = {}  # that hold their code
        self.wants_lines = False  # `on_line` costs a call per sentence
        self.delays = (0, 0, 0)  # ns to take off a stamp, by channel
        self.caught_up = True  # no edge is waiting
        self.blocked = False  # an output has no room, so they wait in the capture's ring
        self._reading = Reading()
        self._looked_ms = port.ticks_ms()  # when the UART was last read
        self._feed = feed
        self._received = feed.received
        self._taken_ms = self._rtc_due = self._steps = 0
        self.has_two_inputs = settings.pin_event2 is not None  # a later `set` waits for a restart
        self.capture: Capture = port.capture(settings)
        self.clock = Clock(self.capture.kind, port.ticks_us(), 0, journal.note)
        try:
            self.on_setting(None)
        except Exception:
            self.close()
            raise

    @property
    def state(self) -> str:
        return STATES[self.clock.state()]

    def now(self) -> Reading:
        """The same object every time."""
        return self.read(self.port.ticks_us())

    def read(self, us: int) -> Reading:
        """The same, for a caller that has just read the ticks."""
        reading = self._reading
        self.clock.read(us, 0, reading)
        reading.bound += _TICKS_BOUND
        return reading

    def utc(self) -> "tuple[int, int] | None":
        """The day and the ms of the day."""
        now = self.now()
        return (now.day, now.second * 1000 + now.ns // 1000000) if now.state else None

    def on_setting(self, key: "str | None") -> bool:
        with Scope():
            from gpsbox.timing.switches import apply

            return apply(self, key)

    def poll(self, now_ms: int) -> bool:
        """Return whether the box should keep its turns short."""
        if self._feed.received != self._received:
            self._count_bytes(now_ms)
        self._looked_ms = now_ms
        if not self.active and now_ms >> 9 == self._taken_ms:  # pulses alone can wait 512 ms
            return False
        self._taken_ms = now_ms >> 9
        us = self.port.ticks_us()
        self.caught_up = self.take_edges(us)
        if self.caught_up:
            self.clock.advance(us)
        self._keep_rtc()
        self.blocked = False
        for output in self.active:
            output.poll(now_ms)
        return bool(self.active)

    def _count_bytes(self, now_ms: int) -> None:
        feed, link = self._feed, self.clock.link
        link.byte_us = 10000000 // feed.baud
        link.byte_rates[0] = feed.baud // 10
        link.heard(now_ms, ticks.diff(feed.received, self._received), ticks.diff(now_ms, self._looked_ms))
        self._received = feed.received

    def take_edges(self, us: int) -> bool:
        """Return whether there are no more."""
        capture = self.capture
        left = _EDGES_PER_TURN
        while left and not self.blocked:
            left -= 1
            channel = capture.take(us)
            if channel < 0:
                return True
            capture.ns -= self.delays[channel]
            self.clock.advance(capture.us)
            if channel == _PPS:
                self.clock.on_pulse(capture.us, capture.ns)
            for output in self.active:
                output.on_edge(channel)
        return False

    def _keep_rtc(self) -> None:
        clock = self.clock
        if (clock.seconds.count >= self._rtc_due or clock.steps != self._steps) and clock.state():
            now = self.now()
            self._rtc_due = clock.seconds.count + _RTC_EVERY_S
            self._steps = clock.steps
            self.port.set_rtc(date_of(now.day), min(now.second, 86399))

    def on_fix(self, fix: "Fix") -> None:
        if not self.clock.labels.exact:
            self.take_edges(self.port.ticks_us())  # the pulse before it may complete the lock
        self.clock.on_fix(fix)

    def on_line(self, line: bytearray, count: int) -> None:
        for output in self.active:
            output.on_line(line, count)

    def on_other(self, line: bytearray, count: int) -> None:
        if line.startswith(ANNOUNCEMENT):
            us = self.port.ticks_us()
            self.take_edges(us)  # the pulse that the last one announced
            self.clock.on_announcement(line, us, self.slack_us())

    def slack_us(self) -> int:
        """How long the line in hand may have waited to be read."""
        return 1000 * min(ticks.diff(self.port.ticks_ms(), self._looked_ms), 60000)

    def close(self) -> None:
        try:
            if "pulse" in self.outputs:  # a pulse that has begun needs the counters, to end in its own time
                self.active.remove(self.outputs["pulse"])
                self.outputs.pop("pulse").close()
        finally:
            self.capture.close()
        while self.active:
            self.active.pop().close()
        for scope in self.scopes.values():
            scope.end()
