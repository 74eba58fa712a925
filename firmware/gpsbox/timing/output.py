"""What the timing part calls on each thing that is switched on."""

from gpsbox.compat import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.timing import Timing


class Output:
    takes_events = False
    takes_lines = False

    def poll(self, now_ms: int) -> None:
        """Once a turn."""

    def on_edge(self, channel: int) -> None:
        """0 is the PPS, 1 the event pin. The capture has the stamp, whose `ns` may by now be negative."""

    def on_line(self, line: bytearray, count: int) -> None:
        """A good sentence, with its `*` at `count`."""

    def close(self) -> None:
        """It is being switched off."""


def line_hook(timing: "Timing") -> "Callable[[bytearray, int], None]":
    def on_line(line: bytearray, count: int) -> None:
        at = len(timing.active)
        while at:
            at -= 1
            timing.active[at].on_line(line, count)

    return on_line
