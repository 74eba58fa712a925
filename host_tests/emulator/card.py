"""An SDHC card in a slot on one of the Pico's SPI buses."""

from pathlib import Path

from .process import Process, Report

_SIZE_UNIT = 512 * 1024  # a card states its size in these


class Card:
    """`pico.add_card(...)`. Each sector goes straight to the image file, so mtools can read it at any time.

    A blank image is `truncate -s 64M card.img`, and `mkfs.vfat card.img` formats it. The totals run on
    through removals and resets:

    busy_ns      time that the card was busy with writes
    cpu_ns       the part of `pico.busy_ns` that fell in that time
    transfer_ns  time that the bus was clocking bytes to and from the card, when it was not busy
    reads        sectors read
    writes       sectors written
    """

    def __init__(self, process: Process, spi: int, cs: int, image: str | Path) -> None:
        self.busy_ns = self.cpu_ns = self.transfer_ns = self.reads = self.writes = 0
        self.image = _checked(image)
        self._process = process
        self._spi = spi
        process.post("slot", spi, cs)
        self.insert()

    def set_write_busy(self, seconds: float) -> None:
        """How long the card is busy after each write command from now on, of one sector or of many."""
        if seconds < 0:
            raise ValueError(f"a card cannot be busy for {seconds} s")
        self._process.post("writeBusy", self._spi, round(seconds * 1e9))

    def refuse(self, *commands: str) -> None:
        """The commands that cards in this slot call illegal from now on. With "CMD59" they check no CRCs."""
        self._process.post("refuse", self._spi, commands)

    def remove(self) -> None:
        """Pulls the card out. The bus then reads 0xFF."""
        self._process.post("remove", self._spi)

    def insert(self, image: str | Path | None = None) -> None:
        """Puts the card back, or another in its place. It has to be initialised again."""
        self.image = _checked(image or self.image)
        self._process.post("insert", self._spi, str(self.image))

    def update(self, totals: Report) -> None:
        self.busy_ns, self.cpu_ns, self.transfer_ns = (
            round(totals[key]) for key in ("busy", "cpu", "transfer")
        )
        self.reads, self.writes = totals["reads"], totals["writes"]


def _checked(image: str | Path) -> Path:
    size = Path(image).stat().st_size
    if not size or size % _SIZE_UNIT:
        raise ValueError(f"{image} has {size} bytes, but a card's size is a multiple of 512 KiB")
    return Path(image)
