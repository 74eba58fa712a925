"""The emulated board's hardware: time, flash, pins, UARTs and the raw USB console."""

import base64
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, Self, get_args

from . import flash
from .attachment import Attachment, Receiver
from .card import Card
from .ethernet import Ethernet
from .process import Process, Report, boot_rom
from .terminal import Terminal
from .uart import Uart

Host = Literal["reading", "stalled", "closed", "suspended"]
GPIOS = range(30)
SLICE_NS = 10_000_000
_OVERRUN_NS = 10_000  # a run ends with a whole instruction, so the receiver keeps this much further ahead


class Board:
    """Times are emulated nanoseconds since the first power-on; they run on through resets.

    now_ns     the present
    busy_ns    how much of that time the core was awake
    resets     how often the chip has been reset (a soft reset is not one); reset_ns is when it last was
    uart       the two `Uart`s
    changes    changes[gpio] lists the (time, level) of each change of an output pin
    console    every byte that the USB console has printed
    connected  whether the USB console is up
    """

    def __init__(
        self, uf2: str | Path, files: Mapping[str, bytes | str] | None = None, interpret: bool = False
    ) -> None:
        """`files` go into the flash. `interpret` turns off the compiling of hot code, to check on it."""
        image, rom = flash.build(Path(uf2), files or {}), boot_rom()
        self._drive = flash.drive(image)
        self.now_ns = self.busy_ns = self.resets = self.reset_ns = 0
        self.connected = False
        self.console = bytearray()
        self.changes: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._attachments: list[Attachment] = []
        self._cards: dict[int, Card] = {}
        self._ethernet: Ethernet | None = None
        self._terminal: Terminal | None = None
        self._process = Process(self._update)
        self.uart = (Uart(self._process, 0), Uart(self._process, 1))
        self._process.call("boot", rom, image, not interpret)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        try:
            self.stop_pty()
        finally:
            self._process.close()

    def run(self, seconds: float) -> None:
        self.run_to(self.now_ns + round(seconds * 1e9))

    def run_to(self, at_ns: int) -> None:
        """Runs until `at_ns`, and on to the end of the instruction in hand."""
        while self.now_ns < at_ns:
            self.step(at_ns)

    def reboot(self) -> None:
        """Cuts the power and restores it. Only the flash survives."""
        self._process.call("reboot")

    def files(self) -> dict[str, bytes]:
        """Every file in the flash, by its path without the leading slash."""
        volume = self._process.call("flash", self._drive.start, self._drive.stop)
        return flash.read_files(base64.b64decode(volume))

    def type(self, text: str | bytes) -> None:
        """Sends `text` to the USB console, as soon as that is up. Enter is "\\r"."""
        self._process.post("type", text.encode() if isinstance(text, str) else text)

    def set_host(self, state: Host) -> None:
        """The USB host is "reading" (as at first), "stalled" with the port open, or has "closed" it.

        A "suspended" host is asleep, or its cable is pulled from a board that has other power: the chip
        cannot tell which. The port stays as it was, and what is typed waits until the host is back.
        """
        if state not in get_args(Host):
            raise ValueError(f"a host is one of {get_args(Host)}, not {state!r}")
        self._process.post("host", state)

    def edge(self, gpio: int, level: int, at_ns: int | None = None) -> None:
        """Drives an input to `level` from `at_ns` (or now) on. An undriven input follows its pull."""
        if gpio not in GPIOS:
            raise ValueError(f"there is no GPIO {gpio}")
        if at_ns is not None and at_ns < self.now_ns:
            raise ValueError(f"{at_ns} ns has passed: it is {self.now_ns} ns now")
        self._process.post("edge", gpio, bool(level), self.now_ns if at_ns is None else at_ns)

    def pulse(self, gpio: int, at_ns: int | None = None, width_ns: int = 100_000, level: int = 1) -> None:
        """Drives an input to `level` at `at_ns` (or now), and back after `width_ns`."""
        with self._process.lock:
            at_ns = self.now_ns if at_ns is None else at_ns
            self.edge(gpio, level, at_ns)
            self.edge(gpio, not level, at_ns + width_ns)

    def wire(self, output: int, to: int) -> None:
        """Joins one GPIO to another, which follows it with no delay."""
        self._process.post("wire", output, to)

    def wave(self, gpio: int, period_ns: float | None) -> None:
        """Drives an input with a square wave from now on, until the next call. Each edge is emulated."""
        self._process.post("wave", gpio, period_ns)

    def attach(
        self,
        receiver: Receiver,
        uart: int = 0,
        pps: int | None = None,
        ppm: float = 0,
        pulse_ns: int = 100_000_000,
    ) -> Attachment:
        """Wires a simulated receiver to a UART, and its PPS (high for `pulse_ns`) to the GPIO `pps`.

        The receiver's time 0 is the Pico's. The Pico's crystal is fast by `ppm`, so that a true second
        lasts 1e9 + 1000 * ppm of its nanoseconds.
        """

        def pulse(at_ns: int) -> None:
            if pps is not None:
                self.pulse(pps, at_ns, pulse_ns)

        with self._process.lock:
            if pps is not None:
                self.edge(pps, 0)
            self._attachments.append(Attachment(receiver, self.uart[uart], pulse, ppm))
            return self._attachments[-1]

    def add_card(self, image: str | Path, spi: int, cs: int, write_busy_s: float = 0.001) -> Card:
        """Wires an SD card, backed by the file `image`, to SPI bus `spi` and the chip-select GPIO `cs`."""
        if spi not in (0, 1) or spi in self._cards or cs not in GPIOS:
            raise ValueError(f"no card can go on SPI {spi} with CS on GPIO {cs}: SPI 0 and 1 take one each")
        with self._process.lock:
            card = self._cards[spi] = Card(self._process, spi, cs, image)
            card.set_write_busy(write_busy_s)
        return card

    def add_ethernet(self) -> Ethernet:
        """Wires a W5500 as on the W5500-EVB-Pico (SPI 0, CS 17, reset 20, INTn 21), with its cable in."""
        with self._process.lock:
            self._ethernet = self._ethernet or Ethernet(self._process, self.now_ns)
            return self._ethernet

    def serve_pty(self) -> str:
        """Returns the path of a serial port that leads to the USB console, and stays through resets.

        Until `stop_pty` or `close`, the board runs by itself, no faster than real time. The test may go on
        using it: `run` then skips ahead at full speed, and `console` shows what the clients are sent.
        """
        self._terminal = self._terminal or Terminal(self)
        return self._terminal.path

    def stop_pty(self) -> None:
        terminal, self._terminal = self._terminal, None
        if terminal:
            terminal.close()

    def step(self, limit_ns: int, stop_on_output: bool = False) -> None:
        """Runs one slice of at most 10 ms, and no further than `limit_ns`."""
        with self._process.lock:
            until_ns = min(limit_ns, self.now_ns + SLICE_NS)
            for attachment in self._attachments:
                attachment.look_ahead(self.now_ns, until_ns + _OVERRUN_NS)
            self._process.call("run", until_ns, stop_on_output)

    def _update(self, report: Report) -> None:
        self.now_ns, self.busy_ns = report["now"], report["busy"]
        self.resets, self.reset_ns = report["resets"], report["resetAt"]
        self.connected = report["connected"]
        self.console += report["console"].encode("latin-1")
        for spi, card in self._cards.items():
            card.update(report["cards"][spi])
        for gpio, at_ns, level in report["pins"]:
            self.changes[gpio].append((round(at_ns), level))
        for uart, state in zip(self.uart, report["uarts"], strict=True):
            uart.update(state, self.now_ns)
        if self._ethernet:
            self._ethernet.update(report["ethernet"], self.now_ns)
