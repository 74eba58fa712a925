"""The card's slot: its wiring, and whether there is a card in it. Loaded only while none is mounted."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from typing import Any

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
_ENODEV = const(19)


def wiring(settings: "Settings") -> "list[int]":
    """The bus, and the pins SCK, MOSI, MISO and CS."""
    numbers = [settings[key] for key in ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs")]
    if None in numbers:
        raise ValueError("unwired")
    return numbers


def reset_card(spi: "Any", cs: "Any", was_empty: bool = False) -> None:
    """Put the card in SPI mode, with its CRC checks off. Raises OSError if none answers.

    A board that was reset in mid-transfer leaves the card there, so a silent card's block is run out (one
    that checks CRCs then refuses it). A slot that `was_empty` can hold no such card, and is spared the time.
    """
    try:
        for _ in range(1 if was_empty else _TRIES):
            if _goes_idle(spi, cs):
                return
            if not was_empty:
                spi.init(baudrate=WORKING_HZ)
                spi.readinto(bytearray(_BLOCK_BYTES), _IDLE)
            spi.write(_STOP_TOKEN)
        raise OSError(_ENODEV, "no card")
    finally:
        cs(1)
        spi.write(b"\xff")  # a card lets go of MISO only on a further clock


def _goes_idle(spi: "Any", cs: "Any") -> bool:
    answer = bytearray(_ANSWER_BYTES)
    spi.init(baudrate=_START_HZ)
    cs(1)
    spi.readinto(answer, _IDLE)  # the 74 clocks that a card needs to wake
    cs(0)
    for _ in range(2):  # the first answer may be lost: some cards hold MISO low until they are in SPI mode
        was_idle = answer[-1] == _IDLE
        spi.write(b"\xff")
        spi.write(_GO_IDLE)
        spi.readinto(answer, _IDLE)
    for flags in answer:
        if not flags & _NO_ANSWER:
            return was_idle and flags == _STARTING
    return False
