"""Takes an SD card from power-on to ready. Loaded only while an SDCard is being made."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.ports.rp2.sdcard import SDCard

_START_HZ = const(400_000)
_WORKING_HZ = const(8_000_000)  # a third of what cards take, for the sake of jumper wires
_START_MS = const(1200)  # the standard allows 1000

_GO_IDLE = const(0)
_SEND_IF_COND = const(8)
_SEND_CSD = const(9)
_SET_BLOCKLEN = const(16)
_SEND_OP_COND = const(41)
_APP_COMMAND = const(55)
_READ_OCR = const(58)
_CRC_ON_OFF = const(59)

_STARTING = const(1)  # R1 flags
_ILLEGAL = const(4)
_VOLTAGE_AND_ECHO = const(0x1AA)
_HIGH_CAPACITY = const(1 << 30)
_MAX_SECTORS = const(0x3FFFFFFF)  # VfsFat passes sector numbers as small ints, and would wrap larger ones

_EIO = const(5)
_ENODEV = const(19)


def start(card: "SDCard") -> int:
    """Return the card's size in sectors."""
    card.allow(_START_MS)
    if not any(_reset(card) for _ in range(4)):
        raise OSError(_ENODEV, "no card")
    version_2 = _is_version_2(card)
    card.command(_CRC_ON_OFF, 1)  # some cards take this only once they have started
    while _start_up(card, _HIGH_CAPACITY if version_2 else 0):
        card.pause()
    _check(not card.command(_CRC_ON_OFF, 1), "the card refuses checksums")
    card.spi.init(baudrate=_WORKING_HZ)
    # Some cards go on showing _STARTING in this one answer.
    _check(card.command(_READ_OCR, 0) <= _STARTING, "the card gave no capacity class")
    high_capacity = bool(_word(card) & _HIGH_CAPACITY)
    csd = _read_csd(card)
    # The OCR has no checksum, and the wrong kind of address would write to the wrong sectors.
    _check(high_capacity == bool(csd >> 126), "the card contradicts itself")
    sectors = _size(csd)
    _check(sectors <= _MAX_SECTORS, "the card is larger than 512 GB")
    if not high_capacity:
        _check(not card.command(_SET_BLOCKLEN, 512), "the card refuses 512-byte sectors")
        card.shift = 9
    return sectors


def _check(valid: bool, text: str) -> None:
    if not valid:
        raise OSError(_EIO, text)


def _word(card: "SDCard") -> int:
    return int.from_bytes(bytes(card.exchange(0xFF) for _ in range(4)), "big")


def _reset(card: "SDCard") -> bool:
    card.spi.init(baudrate=_START_HZ)
    card.cs(1)
    card.spi.write(b"\xff" * 10)  # the 74 clocks that a card needs to wake
    card.cs(0)
    # Sent blind: some cards hold MISO low until they are in SPI mode.
    card.spi.write(b"\xff\x40\0\0\0\0\x95" + b"\xff" * 10)
    if card.command(_GO_IDLE, 0) == _STARTING:
        return True
    # A board that was reset in mid-transfer leaves the card there. Run the block out (the card refuses it
    # for its CRC), and end a write of many.
    card.spi.init(baudrate=_WORKING_HZ)
    card.spi.readinto(card.packet, 0xFF)
    card.spi.write(b"\xff\xff\xff\xff\xfd\xff")
    return False


def _is_version_2(card: "SDCard") -> bool:
    flags = card.command(_SEND_IF_COND, _VOLTAGE_AND_ECHO)
    if flags == _STARTING | _ILLEGAL:
        return False
    _check(flags == _STARTING and _word(card) & 0xFFF == _VOLTAGE_AND_ECHO, "the card does not take 3.3 V")
    return True


def _start_up(card: "SDCard", capacity: int) -> int:
    """Return 0 once the card has started. Some garble their first answers, so only time ends the trying."""
    card.command(_APP_COMMAND, 0)
    return card.command(_SEND_OP_COND, capacity)


def _read_csd(card: "SDCard") -> int:
    csd = bytearray(16)
    good = any(not card.command(_SEND_CSD, 0) and card.receive(bytearray(18), csd) for _ in range(3))
    _check(good, "the card gave no size")
    return int.from_bytes(csd, "big")


def _size(csd: int) -> int:
    if csd >> 126:
        return ((csd >> 48 & 0xFFFFFFF) + 1) << 10
    return ((csd >> 62 & 0xFFF) + 1) << (csd >> 47 & 7) + 2 + (csd >> 80 & 15) >> 9
