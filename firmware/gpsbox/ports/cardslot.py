"""The card's slot: its wiring, and whether there is a card in it. In RAM for as long as none is mounted."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import FOR_GOOD

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.ports.interface import BlockDevice, Spi
    from gpsbox.settings import Settings

WORKING_HZ = const(8_000_000)  # a third of what cards take, for the sake of jumper wires
_START_HZ = const(400_000)
_TRIES = const(4)

_GO_IDLE = b"\x40\0\0\0\0\x95"  # CMD0, with its CRC
_STOP_TOKEN = b"\xff\xff\xff\xff\xfd\xff"
_ANSWER_BYTES = const(10)  # an answer comes within these
_BLOCK_BYTES = const(514)
_IDLE = const(0xFF)
_NO_ANSWER = const(0x80)  # R1 flags
_STARTING = const(1)

_answer = bytearray(_ANSWER_BYTES)


def wiring(settings: "Settings") -> "tuple[int, int, int, int, int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    bus, cs = settings.spi, settings.pin_cs
    sck, mosi, miso = settings.pin_sck, settings.pin_mosi, settings.pin_miso
    if bus is None or sck is None or mosi is None or miso is None or cs is None:
        raise ValueError("unwired")
    return bus, sck, mosi, miso, cs


def connect(settings: "Settings", was_empty: bool) -> "BlockDevice | None":
    """Start the card on a hardware SPI bus. Return None for an empty slot."""
    from machine import SPI, Pin

    bus, sck, mosi, miso, cs = wiring(settings)
    try:
        # The pull-up makes an empty slot read as no answer.
        spi = SPI(bus, sck=Pin(sck), mosi=Pin(mosi), miso=Pin(miso, Pin.IN, Pin.PULL_UP))
        select = Pin(cs, Pin.OUT, value=1)
    except ValueError:
        raise ValueError("miswired")
    return start_driver(spi, select) if reset_card(spi, select, was_empty) else None


def start_driver(spi: "Spi", cs: "Callable[[int], object]") -> "BlockDevice":
    """Only for a card that has answered: the driver has viper code, so it never leaves RAM."""
    with FOR_GOOD:
        from gpsbox.ports.sdcard import SDCard
    return SDCard(spi, cs)


def reset_card(spi: "Spi", cs: "Callable[[int], object]", was_empty: bool) -> bool:
    """Put the card in SPI mode, with its CRC checks off. Return whether one answers.

    A board that was reset in mid-transfer leaves the card there, so a silent card's block is run out (one
    that checks CRCs then refuses it). A slot that `was_empty` can hold no such card, and is spared the time.
    """
    try:
        for _ in range(1 if was_empty else _TRIES):
            if _goes_idle(spi, cs):
                return True
            if not was_empty:
                spi.init(baudrate=WORKING_HZ)
                spi.readinto(bytearray(_BLOCK_BYTES), _IDLE)
            spi.write(_STOP_TOKEN)
        return False
    finally:
        cs(1)
        spi.write(b"\xff")  # a card lets go of MISO only on a further clock


def _goes_idle(spi: "Spi", cs: "Callable[[int], object]") -> bool:
    spi.init(baudrate=_START_HZ)
    cs(1)
    spi.readinto(_answer, _IDLE)  # the 74 clocks that a card needs to wake
    cs(0)
    for _ in range(2):  # the first answer may be lost: some cards hold MISO low until they are in SPI mode
        was_idle = _answer[-1] == _IDLE
        spi.write(b"\xff")
        spi.write(_GO_IDLE)
        spi.readinto(_answer, _IDLE)
    for flags in _answer:
        if not flags & _NO_ANSWER:
            return was_idle and flags == _STARTING
    return False
