"""The box: gives each part its turn, and keeps one that crashes from harming the others."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const, micropython
from gpsbox.loader import FOR_GOOD, Scope

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.console import Console
    from gpsbox.feed import Feed
    from gpsbox.health import Health
    from gpsbox.journal import Journal
    from gpsbox.network import Network
    from gpsbox.nmea import Decoder, Fix
    from gpsbox.ports.interface import Port
    from gpsbox.receivers import Receiver
    from gpsbox.settings import Settings
    from gpsbox.shell import Shell
    from gpsbox.storage import Card
    from gpsbox.timing import Timing
    from gpsbox.timing.clock import Days
    from gpsbox.track import Logger

    Listeners = list[tuple[str, Callable[..., object]]]  # each is a part's name and its method

# A turn costs a Pico 0.5 ms. While no part is busy they are longer, and every other one only reads the UART.
_BUSY_TURN_MS = const(10)
_CALM_TURN_MS = const(22)  # so a fix waits under 25 ms, and the clock's turns are under 50 ms apart
_LONGEST_WAIT_S = const(256)
_FORGIVEN_S = const(600)


class Crash:
    """A part's crashes. The wait before it is built again doubles while it keeps crashing."""

    def __init__(self) -> None:
        self.count = 0
        self.cause = ""
        self.retry_s = 0  # as the box's uptime
        self._wait_s = 0

    def note(self, error: Exception, uptime_s: int) -> None:
        self.count += 1
        again = self._wait_s and uptime_s - self.retry_s < _FORGIVEN_S
        self._wait_s = min(2 * self._wait_s, _LONGEST_WAIT_S) if again else 1
        self.retry_s = uptime_s + self._wait_s
        try:
            with Scope():
                from gpsbox.faults import describe

                self.cause = describe(error)
        except (MemoryError, ImportError):  # with no RAM at all, even the file is not found
            self.cause = type(error).__name__


class Box:
    """`startup.py` builds all that is in it."""

    settings: "Settings"
    journal: "Journal"
    console: "Console"
    card: "Card"
    decoder: "Decoder"
    feed: "Feed"
    health: "Health"

    def __init__(self, port: "Port") -> None:
        self.port = port
        self.uptime_s = 0
        self.restarting = False
        self.hurried = False  # a part sets this in its turn, to have the next one at once
        # These five are None while they are off, or wait to be built again after a crash.
        self.timing: Timing | None = None
        self.receiver: Receiver | None = None
        self.logger: Logger | None = None
        self.network: Network | None = None
        self.shell: Shell | None = None
        self.crashes: dict[str, Crash] = {}
        self._resting = False
        self._second = port.ticks_ms()
        with Scope():
            from gpsbox import startup

            startup.assemble(self)

    def connect(self) -> None:
        """Say who hears what. Fetching a bound method allocates, so this is not done at each turn."""
        self._pumps: Listeners = [("feed", self.feed.pump)]
        self._polls: Listeners = [("card", self.card.poll)]
        self._seconds: Listeners = [("health", self.health.each_second)]
        self._fixes: Listeners = [("health", self.health.on_fix)]
        self._others: Listeners = [("health", self.health.on_other)]
        self._lines: Listeners = []
        self._bytes: Listeners = []
        for name, part in (("timing", self.timing), ("receiver", self.receiver), ("logger", self.logger)):
            if part:
                self._polls.append((name, part.poll))
                self._fixes.append((name, part.on_fix))
                self._others.append((name, part.on_other))
        if self.timing and self.timing.wants_lines:
            self._lines.append(("timing", self.timing.on_line))
        if self.receiver:
            self._lines.append(("receiver", self.receiver.on_line))
        if self.logger and self.logger.raw:
            self._bytes.append(("logger", self.logger.on_bytes))
        if self.network:
            self._polls.append(("network", self.network.poll))
            if self.network.feed:
                self._lines.append(("network", self.network.feed.on_line))
        if self.shell:
            self._polls.append(("shell", self.shell.poll))
        self.decoder.on_other = self._on_other
        self.decoder.on_line = self._on_line if self._lines else None
        self.feed.on_bytes = self._on_bytes if self._bytes else None

    def poll(self) -> int:
        """Give each part a turn. Return how many ms may pass before the next."""
        self._tell(self._pumps, self.port.ticks_us())
        if self._resting:
            self._resting = False
            return _CALM_TURN_MS
        now = self.port.ticks_ms()
        busy = self._tell(self._polls, now)
        if ticks.diff(now, self._second) >= 1000:
            self._each_second(now)
        if self.console.waiting and self.console.send():
            self.hurried = True  # a listing goes as fast as the host takes it
        if self.hurried:
            self.hurried = False
            return 1
        self._resting = not busy
        return max(1, (_BUSY_TURN_MS if busy else _CALM_TURN_MS) - ticks.diff(self.port.ticks_ms(), now))

    def on_fix(self, fix: "Fix") -> None:
        self._tell(self._fixes, fix)

    def apply_setting(self, key: str) -> bool:
        """Tell the parts of a change. Return whether one took it up; if none did, it needs a restart."""
        if self.settings.uses_network() and not self.network:
            with FOR_GOOD:  # not by `_restart`, below which a Pico's stack has no room for a service
                from gpsbox.network import Network

                self.network = Network(self)
        taken = False
        try:
            for part in (self.timing, self.receiver, self.logger, self.network):
                if part and part.on_setting(key):
                    taken = True
        finally:
            self.connect()  # a part may want to hear more now, or less
        if not self.settings.uses_network():
            self._stop("network")
        return taken

    def utc(self) -> "tuple[int, int] | None":
        """The day and its ms, if the clock knows them."""
        return self.timing.utc() if self.timing else None

    def days(self) -> "Days | None":
        """The clock's calendar, for a receiver that knows of leap seconds."""
        return self.timing.clock.days if self.timing else None

    def datum(self) -> "str | None":
        return self.receiver.datum if self.receiver else None

    def timestamp(self) -> str:
        """For the journal."""
        utc = self.utc()
        try:
            if utc:
                with Scope():
                    from gpsbox.datetext import second_text

                    return second_text(*utc)
        except (MemoryError, ImportError):
            pass  # the note matters more than its date
        return "%d s after a start:" % self.uptime_s

    def note_crash(self, name: str, error: Exception) -> None:
        self._stop(name)  # first: that frees RAM, and the journal asks the clock, which may be at fault
        crash = self.crashes[name] = self.crashes.get(name) or Crash()
        crash.note(error, self.uptime_s)
        self.journal.note("%s crashed: %s" % (name, crash.cause))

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
        for name in ("network", "timing", "receiver", "logger", "shell"):
            self._stop(name)
        self.card.close()

    def _on_line(self, line: bytearray, count: int) -> None:
        self._tell(self._lines, line, count)

    def _on_other(self, line: bytearray, count: int) -> None:
        self._tell(self._others, line, count)

    def _on_bytes(self, data: bytearray, count: int) -> None:
        self._tell(self._bytes, data, count)

    @micropython.native  # as bytecode, a frame with a `try` is fetched from the heap at every call
    def _tell(self, listeners: "Listeners", value: object, count: int = -1) -> bool:
        """Return whether any of them is busy."""
        busy = False
        for name, call in listeners:
            try:
                if call(value) if count < 0 else call(value, count):
                    busy = True
            except Exception as error:
                self.note_crash(name, error)
        return busy

    def _each_second(self, now: int) -> None:
        self._second = ticks.add(self._second, 1000)
        self.uptime_s += 1
        self.port.feed_watchdog()
        self._tell(self._seconds, now)
        for name in self.crashes:
            if self.crashes[name].retry_s == self.uptime_s:
                self._restart(name)

    def _restart(self, name: str) -> None:
        try:
            with Scope():
                from gpsbox import startup

                startup.start_part(self, name)
        except MemoryError as error:
            self.note_crash(name, error)

    def _stop(self, name: str) -> None:
        """The feed, the card and the health are never stopped: all else rests on them."""
        part: Timing | Receiver | Logger | Network | Shell | None = None
        if name == "timing":
            part, self.timing = self.timing, None
        elif name == "receiver":
            part, self.receiver = self.receiver, None
        elif name == "logger":
            part, self.logger = self.logger, None
        elif name == "network":
            part, self.network = self.network, None
        elif name == "shell":
            part, self.shell = self.shell, None
        self.connect()
        try:
            if part:
                part.close()
        except Exception as error:
            self.journal.note("%s did not close: %r" % (name, error))


def main() -> None:
    """Start the box on the board that this is."""
    from gpsbox.ports import this_port

    port = this_port()
    try:
        Box(port).run()
    except KeyboardInterrupt:
        # This may wait for the host, but so will the REPL's prompt.
        print("\ngpsbox has stopped, and its logs are closed. Ctrl-D starts it again.")
        return
    except Exception as error:
        from gpsbox import startup

        startup.announce_crash(port, error)
    finally:
        port.allow_ctrl_c()
    port.reset()
