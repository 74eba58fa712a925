"""Builds the parts from the settings and runs them. No other module knows them all."""

import gc
import sys

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython
from gpsbox.console import Console
from gpsbox.feed import Feed
from gpsbox.health import Health
from gpsbox.journal import Journal
from gpsbox.modules import load
from gpsbox.nmea import Decoder
from gpsbox.settings import Settings
from gpsbox.shell import Shell

if TYPE_CHECKING:
    from typing import Any

    from gpsbox.faults import Crash
    from gpsbox.nmea import Fix
    from gpsbox.ports.interface import Port
    from gpsbox.receivers import Receiver
    from gpsbox.storage import Card
    from gpsbox.timing import Timing
    from gpsbox.track import Logger

# A turn costs a Pico 0.5 ms. While no part is busy they are longer, and every other one only reads the UART.
_BUSY_TURN_MS = const(10)
_CALM_TURN_MS = const(22)  # so a fix waits under 25 ms, and the clock's turns are under 50 ms apart
_STARTING_GARBAGE = const(16384)
_HOOKS = ("poll", "on_fix", "on_line", "on_other", "on_bytes")
_PARTS = ("timing", "receiver", "logger", "shell")  # in the order in which they are called


class Box:
    """A part is an object with any of the methods in `_HOOKS`, `on_setting` and `close`.

    Its `poll` returns True while it has work in hand.
    """

    def __init__(self, port: "Port") -> None:
        self.port = port
        self.uptime_s = 0
        self.restarting = self._resting = False
        self.timing: Timing | None = None
        self.receiver: Receiver | None = None
        self.logger: Logger | None = None
        self.shell: Shell | None = None
        self.crashes: dict[str, Crash] = {}
        self.journal = Journal(port.flash, self._timestamp)
        self.console = Console(port)
        self.settings = settings = Settings(port.defaults)
        self._read_settings(port.flash)
        self.card: Card = load("gpsbox.storage").Card(port, settings)
        if self.card.root and self.card.root != port.flash:
            self._read_settings(self.card.root)
        gc.collect()
        if port.name == "esp32" and settings.timing and settings.ntp and settings.wifi_name:
            port.device("network", settings).start_radio()  # before the heap grows into its memory
        self.decoder = Decoder(self._on_fix, not_before=settings.not_before, checksums=settings.checksums)
        self.feed = self._open_feed()
        self._second = port.ticks_ms()
        self.health = Health(self.feed, settings, self._second)
        self._calls: dict[str, list[tuple[str, Any]]] = {"pump": [("feed", self.feed.pump)]}
        self._connect()
        if port.was_hung():
            self.journal.note("the watchdog restarted the box")
        try:
            for name in _PARTS:
                self._start(name)
        except KeyboardInterrupt:
            self.close()  # or the capture would go on writing to memory
            raise
        gc.collect()

    def _read_settings(self, folder: str) -> None:
        from gpsbox.settings import ini, wiring

        if ini.read(self.settings, folder):
            wiring.correct(self.settings, self.port.board)

    def _open_feed(self) -> Feed:
        settings = self.settings
        baud = settings.baud or 9600
        try:
            uart = self.port.uart(settings, baud, settings.uart_buffer)
        except (ValueError, OSError) as error:
            settings.problems.append("the receiver's UART: %s; using the board's own pins" % error)
            for name in ("uart", "pin_tx", "pin_rx", "uart_buffer"):
                load("gpsbox.settings.keys").restore(settings, name)
            uart = self.port.uart(settings, baud, settings.uart_buffer)
        return Feed(uart, baud, settings.uart_buffer, self.decoder, self.port.ticks_us())

    def _build(self, name: str) -> "Any":
        port, settings, feed, card = self.port, self.settings, self.feed, self.card
        if name == "shell":
            return Shell(self)
        if name == "receiver":
            feed.decoder = self.decoder
            return load("gpsbox.receivers").Receiver(port, settings, feed, self.health, card, self._utc)
        if not settings[name]:
            return None
        if name == "logger":
            return load("gpsbox.track").Logger(port, settings, feed, card, self._datum)
        return load("gpsbox.timing").Timing(
            port, settings, feed, self.decoder, card, self.console, self.journal
        )

    def _start(self, name: str) -> None:
        gc.collect()  # what stays is then packed together, and not strewn among garbage
        try:
            setattr(self, name, self._build(name))
        except Exception as error:
            self._crashed(name, error)
        self._connect()

    def _connect(self) -> None:
        """Look the hooks up once, because fetching a bound method allocates."""
        parts = [(name, getattr(self, name)) for name in ("card", "health") + _PARTS]
        for hook in _HOOKS:
            self._calls[hook] = [(name, getattr(part, hook)) for name, part in parts if hasattr(part, hook)]
        self.decoder.on_line = self._on_line if self._calls["on_line"] else None
        self.decoder.on_other = self._on_other
        self.feed.on_bytes = self._on_bytes if self._calls["on_bytes"] else None

    def _crashed(self, name: str, error: Exception) -> None:
        if name in _PARTS:
            self._stop(name)  # first: that frees RAM, and the journal asks the clock, which may be at fault
        gc.collect()
        crash = self.crashes[name] = self.crashes.get(name) or load("gpsbox.faults").Crash()
        crash.note(error, self.uptime_s)
        self.journal.note("%s crashed: %s" % (name, crash.cause))

    def _stop(self, name: str) -> None:
        part = getattr(self, name)
        setattr(self, name, None)
        self._connect()
        try:
            if hasattr(part, "close"):
                part.close()
        except Exception as error:
            self.journal.note("%s did not close: %r" % (name, error))

    @micropython.native  # as bytecode, a frame with a `try` is fetched from the heap at every call
    def _tell(self, hook: str, value: object, count: int = -1) -> bool:
        busy = False
        for name, call in self._calls[hook]:
            try:
                if call(value) if count < 0 else call(value, count):
                    busy = True
            except Exception as error:
                self._crashed(name, error)
        return busy

    def _on_fix(self, fix: "Fix") -> None:
        self._tell("on_fix", fix)

    def _on_line(self, line: bytearray, count: int) -> None:
        self._tell("on_line", line, count)

    def _on_other(self, line: bytearray, count: int) -> None:
        self._tell("on_other", line, count)

    def _on_bytes(self, data: bytearray, count: int) -> None:
        self._tell("on_bytes", data, count)

    def _utc(self) -> "tuple[int, int] | None":
        return self.timing.utc() if self.timing else None

    def _datum(self) -> "str | None":
        return self.receiver.datum if self.receiver else None

    def _timestamp(self) -> str:
        dates = load("gpsbox.dates")
        utc = self._utc()
        if not utc:
            return "%d s after a start:" % self.uptime_s
        return "%sT%sZ" % (dates.date_text(utc[0]), dates.time_text(utc[1])[:8])

    def apply_setting(self, key: str) -> bool:
        """Tell the parts of a change. Return whether one took it up; if none did, it needs a restart."""
        parts = [getattr(self, name) for name in ("card",) + _PARTS]
        taken = [part.on_setting(key) for part in parts if hasattr(part, "on_setting")]
        self._connect()  # a part may have gained or dropped a hook
        return any(taken)

    def poll(self) -> int:
        """Give each part a turn. Return how many ms may pass before the next."""
        self._tell("pump", self.port.ticks_us())
        if self._resting:
            self._resting = False
            return _CALM_TURN_MS
        now = self.port.ticks_ms()
        busy = self._tell("poll", now)
        if ticks.diff(now, self._second) >= 1000:
            self._each_second()
        if self.console.waiting and self.console.send():
            return 1  # a listing goes as fast as the host takes it
        self._resting = not busy
        return max(1, (_BUSY_TURN_MS if busy else _CALM_TURN_MS) - ticks.diff(self.port.ticks_ms(), now))

    def _each_second(self) -> None:
        self._second = ticks.add(self._second, 1000)
        self.uptime_s += 1
        self.port.feed_watchdog()
        for name in self.crashes:
            if self.crashes[name].retry_s == self.uptime_s and name in _PARTS:
                self._start(name)

    def run(self) -> None:
        """Run until `restart` or Ctrl-C. Either way the logs are closed and the watchdog is stopped."""
        try:
            if self.settings.watchdog:
                self.port.start_watchdog()
            while not self.restarting:
                self.port.sleep_ms(self.poll())
        finally:
            self.close()

    def close(self) -> None:
        self.port.stop_watchdog()
        self.decoder.flush()
        for name in _PARTS:
            self._stop(name)
        self.card.close()


def _announce_restart(port: "Port", cause: str) -> None:
    """Not with `print`, which could wait for a sleeping host while no watchdog runs."""
    text = "gpsbox crashed: %s. It restarts in 10 s; Ctrl-C gives the REPL.\r\n" % cause
    notice = bytearray(text.encode())
    sent = 0
    for _ in range(100):
        sent += port.write_console(notice, sent, len(notice) - sent)
        port.sleep_ms(100)


def main() -> None:
    """Start the box on the board that this is."""
    port = load("gpsbox.ports." + sys.platform).Port()
    try:
        gc.threshold(_STARTING_GARBAGE)  # or what stays is strewn over the heap, with no room for buffers
        box = Box(port)
        gc.threshold(-1)
        box.run()
    except KeyboardInterrupt:
        # This may wait for the host, but so will the REPL's prompt.
        print("\ngpsbox has stopped, and its logs are closed. Ctrl-D starts it again.")
        return
    except Exception as error:
        cause = load("gpsbox.faults").describe(error)
        Journal(port.flash, lambda: "at a restart:").note("the box crashed: " + cause)
        _announce_restart(port, cause)
    finally:
        port.allow_ctrl_c()
    port.reset()
