"""Takes an SD card from power-on to ready. Loaded only while an SDCard is being made."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.cardslot import WORKING_HZ, reset_card

if TYPE_CHECKING:
    from gpsbox.ports.sdcard import SDCard

_START_MS = const(1200)  # the standard allows 1000
_TRIES = const(3)
_CSD_BYTES = const(16)
_SECTOR = const(512)
_SECTOR_BITS = const(9)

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
    if not reset_card(card.spi, card.cs, was_empty=False):
        raise OSError(_ENODEV, "no card")
    version_2 = _is_version_2(card)
    card.command(_CRC_ON_OFF, 1)  # some cards take this only once they have started
    while _start_up(card, _HIGH_CAPACITY if version_2 else 0):
        card.pause()
    card.checks_crcs = any(not card.command(_CRC_ON_OFF, 1) for _ in range(_TRIES))
    card.spi.init(baudrate=WORKING_HZ)
    # Some cards go on showing _STARTING in this one answer.
    _check(card.command(_READ_OCR, 0) <= _STARTING, "the card gave no capacity class")
    high_capacity = bool(_word(card) & _HIGH_CAPACITY)
    csd = _read_csd(card)
    # The OCR has no checksum, and the wrong kind of address would write to the wrong sectors.
    _check(high_capacity == _is_high_capacity(csd), "the card contradicts itself")
    sectors = _size(csd)
    _check(sectors <= _MAX_SECTORS, "the card is larger than 512 GB")
    if not high_capacity:
        _check(not card.command(_SET_BLOCKLEN, _SECTOR), "the card refuses 512-byte sectors")
        card.shift = _SECTOR_BITS
    return sectors


def _check(valid: bool, text: str) -> None:
    if not valid:
        raise OSError(_EIO, text)


def _word(card: "SDCard") -> int:
    return int.from_bytes(bytes(card.exchange(0xFF) for _ in range(4)), "big")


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
    packet = bytearray(_CSD_BYTES + 2)
    _check(any(card.read(_SEND_CSD, 0, packet) for _ in range(_TRIES)), "the card gave no size")
    return int.from_bytes(packet[:_CSD_BYTES], "big")


def _is_high_capacity(csd: int) -> bool:
    return _field(csd, 126, 2) != 0  # CSD_STRUCTURE


def _size(csd: int) -> int:
    """In sectors. The fields have their names from the standard."""
    if _is_high_capacity(csd):
        c_size = _field(csd, 48, 28)
        return (c_size + 1) * 1024
    c_size = _field(csd, 62, 12)
    c_size_mult = _field(csd, 47, 3)
    read_bl_len = _field(csd, 80, 4)
    blocks = (c_size + 1) << (c_size_mult + 2)
    return (blocks << read_bl_len) // _SECTOR


def _field(register: int, lowest_bit: int, bits: int) -> int:
    return (register >> lowest_bit) & ((1 << bits) - 1)
