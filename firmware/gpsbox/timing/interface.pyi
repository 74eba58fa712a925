"""What the timing part needs of a port's devices. For the type checker only; never installed."""

from typing import Any, Protocol

class Capture(Protocol):
    kind: str  # "pio", "hard" or "soft"
    delay_ns: int  # the constant part of the delay from an edge to its stamp
    problem: str | None  # why a better kind is not in use
    lost: int  # edges for which a ring had no room

    # The edge last taken: its stamp, and how late that may be beyond the constant part.
    us: int
    ns: int
    late_us: int

    def take(self, now_us: int) -> int: ...  # the oldest edge's channel: 0 for PPS, 1 for an event; or -1
    def listen(self, events: bool) -> None: ...  # events need a larger ring
    def close(self) -> None: ...

class Network(Protocol):
    address: str | None  # the box's own, while it is connected
    problem: str | None  # otherwise, why not

    def poll(self, now_ms: int) -> None: ...
    def socket_address(self, port: int) -> Any: ...
    def close(self) -> None: ...
