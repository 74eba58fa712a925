"""What the timing part calls on each thing that is switched on."""


class Output:
    takes_events = False
    takes_lines = False

    def poll(self, now_ms: int) -> None:
        """Once a turn."""

    def on_edge(self, channel: int, us: int, ns: int) -> None:
        """0 is the PPS and 1 the event pin. The constant delays are taken off, so `ns` may be negative."""

    def on_line(self, line: bytearray, count: int, us: int) -> None:
        """A good sentence, with its `*` at `count`."""

    def close(self) -> None:
        """It is being switched off."""
