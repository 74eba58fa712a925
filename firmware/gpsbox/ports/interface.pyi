"""What the box needs of a port. For the type checker only; never installed."""

from typing import Any, Callable, Protocol, TypeAlias

from gpsbox.network.listener import Listener
from gpsbox.network.ntp import Answers
from gpsbox.settings import Settings

class Uart(Protocol):
    def any(self) -> int: ...
    def readinto(self, buf: bytearray, count: int, /) -> int | None: ...
    def write(self, data: bytes, /) -> int | None: ...
    def txdone(self) -> bool: ...
    def init(self, *, baudrate: int) -> None: ...

class Pin(Protocol):
    def value(self, level: int = ..., /) -> int | None: ...

class Spi(Protocol):
    def init(self, *, baudrate: int) -> None: ...
    def readinto(self, buf: bytearray, write: int, /) -> object: ...
    def write(self, data: bytes | bytearray, /) -> object: ...

class BlockDevice(Protocol):
    """A transfer raises OSError if it fails. machine.SDCard returns False or an error number instead."""

    def readblocks(self, sector: int, buf: bytearray, /) -> int | None: ...
    def writeblocks(self, sector: int, buf: bytearray, /) -> int | None: ...
    def ioctl(self, operation: int, argument: int, /) -> int | None: ...

class Disk(Protocol):
    """The card slot and the file system on its card."""

    QUEUES: bool  # whether it has a queue of sectors at all
    spooling: bool  # while this is set, written sectors wait in the queue
    queued: int  # sectors
    gathers: int  # so many of them may wait for their neighbours
    on_wait: Callable[[], None] | None  # called after each transfer

    def mount(self) -> str | None:
        """Return the card's folder, or None if the slot is empty.

        Raises OSError(number, reason) if the card does not start, and ValueError(problem) if it is of no use.
        """

    def unmount(self) -> None: ...
    def drain(self) -> None: ...  # makes one write from the queue
    def discard(self, close: Callable[[], object]) -> None: ...  # closes a file whose card has gone
    def check(self, thorough: bool, path: str | None) -> None: ...  # see Card.check

class Capture(Protocol):
    """Stamps the edges on the PPS pin and the event pins."""

    kind: str  # "pio", "hard" or "soft"
    delay_ns: int  # the constant part of the delay from an edge to its stamp
    problem: str | None  # why a better kind is not in use
    lost: int  # edges for which a ring had no room

    # The edge last taken: its stamp, and how late that may be beyond the constant part.
    us: int
    ns: int
    late_us: int

    def take(
        self, now_us: int
    ) -> int: ...  # the oldest edge's channel: 0 for PPS, 1 or 2 for an event; or -1
    def listen(self, events: bool) -> None: ...  # events need a larger ring
    def close(self) -> None: ...

class EdgeCounter(Protocol):
    """Counts the edges on the event pin. It has to be read every few seconds."""

    us: int  # the newest one's stamp, if `count` has given any
    ns: int

    def count(self) -> int: ...  # those since the last call; or -1 if some may have gone uncounted

class PulseOutput(Protocol):
    """Gives pulses at instants of the capture's time base, whatever the processor is doing."""

    is_muted: bool

    def make_room(self, count: int) -> None: ...  # for so many to be queued at once
    # The first starts `ns` past `us`, and after all that are queued. Returns False, and queues none, if it
    # is too late for that or there is no room yet.
    def queue(self, us: int, ns: int, step_ps: int, count: int, width_ns: int) -> bool: ...
    def mute(self, muted: bool) -> None: ...  # no pulse starts; the queue still plays out
    def close(self) -> None: ...  # waits for the end of a pulse that has begun

# An NTP packet with its sender, the ticks_us at which it came, and how far out those may be.
Request: TypeAlias = tuple[tuple[bytes, Any], int, int]

class PacketStamps(Protocol):
    """Receives and sends NTP's packets, and knows as well as it can when they came and left."""

    kind: str  # "pio" or "software"
    precision: int  # of a stamp, as a power of two of seconds
    send_doubt_us: int  # how far out a time of sending may be, when it is told beforehand

    def receive(self, listener: Listener, requests: list[Request]) -> None: ...  # adds a few at most
    # Sets the transmit timestamp of a basic answer, and afterwards has any answer kept with the true one.
    # Returns whether it was sent.
    def send(self, answers: Answers, listener: Listener, client: Any, doubt_us: int) -> bool: ...
    def close(self) -> None: ...

class Link(Protocol):
    address: str | None  # the box's own, while it is connected
    problem: str | None  # otherwise, why not

    def start_radio(self) -> object: ...  # ahead of the first `poll`, so that it gets its memory first
    def poll(self, now_ms: int) -> None: ...
    def rejoin(self) -> None: ...  # the network's name or password has changed
    def packet_stamps(self) -> PacketStamps | None: ...  # where the hardware can stamp; the caller closes it
    def socket_address(self, port: int) -> Any: ...  # for `bind`; each socket module has its own kind
    def close(self) -> None: ...

class Port(Protocol):
    name: str  # "rp2", "esp32" or "desktop"
    board: str
    flash: str  # the folder of the board's own files, with no slash at the end
    defaults: dict[str, str]  # settings that this board presets

    # Ticks wrap at 2**30.
    def ticks_ms(self) -> int: ...
    def ticks_us(self) -> int: ...
    def sleep_ms(self, ms: int) -> None: ...
    def set_rtc(self, date: int, seconds: int) -> None: ...  # yyyymmdd, and seconds of the day
    def uart(self, settings: Settings, baud: int, capacity: int) -> Uart: ...

    # `key` is a setting such as "pin_led"; None if it is not wired. Inputs are pulled up.
    def input(self, settings: Settings, key: str) -> Pin | None: ...
    def output(self, settings: Settings, key: str, level: int, open_drain: bool = False) -> Pin | None: ...

    # Each imports its code, which belongs to the caller's scope.
    def disk(self, settings: Settings) -> Disk: ...
    def capture(self, settings: Settings) -> Capture: ...
    def network(self, settings: Settings) -> Link: ...

    # Neither waits. The first gives a byte or -1; the second, how many bytes it took.
    def read_console(self) -> int: ...
    def write_console(self, buf: bytearray, start: int, count: int) -> int: ...
    def allow_ctrl_c(self) -> None: ...  # at any moment again, not only between turns
    def start_watchdog(self) -> None: ...
    def feed_watchdog(self) -> None: ...
    def stop_watchdog(self) -> None: ...
    def was_hung(self) -> bool: ...  # the watchdog caused the last reset
    def reset(self) -> None: ...
