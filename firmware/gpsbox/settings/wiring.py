"""Checks the pins against the board. `machine` hands out even the flash's pins, and then the board hangs."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.loader import Scope
from gpsbox.settings import keys

if TYPE_CHECKING:
    from boards import Pinout, Pins
    from gpsbox.settings import Settings

# Keys that only make sense together. Setting the last to "none" switches any group but the first off.
_RECEIVER = ("uart", "pin_tx", "pin_rx")
_OTHERS: "tuple[tuple[str, ...], ...]" = (
    ("spi", "pin_sck", "pin_mosi", "pin_miso", "pin_cs"),
    ("pin_pps",),
    ("pin_event",),
    ("pin_event2",),
    ("pin_out",),
    ("pin_reset",),
    ("pin_wake",),
    ("pin_button",),
    ("pin_led",),
)
_INPUTS = ("pin_rx", "pin_miso", "pin_pps", "pin_event", "pin_event2", "pin_button")


def correct(settings: "Settings", board_name: str) -> None:
    """Put back the defaults of pins that cannot work, and say so in `settings.problems`."""
    chosen = [group for group in (_RECEIVER,) + _OTHERS if any(map(settings.texts.get, group))]
    if board_name == "desktop" or not chosen:
        return
    with Scope():
        import boards

        board = boards.pinout(board_name)
    taken: dict[object, str] = {}
    defaults = [group for group in _OTHERS if group not in chosen]
    # The receiver goes first, then what the user chose, and the defaults get what is left.
    for group in [_RECEIVER] + [group for group in _OTHERS if group in chosen]:
        fault = _claim(settings, board, group, taken)
        if fault:
            settings.problems.append("%s; using the default %s" % (fault, ", ".join(group)))
            for key in group:
                keys.restore(settings, key)
            if group is _RECEIVER:
                _claim(settings, board, group, taken)
            else:
                defaults.append(group)
    for group in defaults:
        fault = _claim(settings, board, group, taken)
        if fault:
            settings.problems.append("%s; using %s = none" % (fault, group[-1]))
            keys.assign(settings, keys.find(group[-1]), "none")


def _claim(
    settings: "Settings", board: "Pinout", group: "tuple[str, ...]", taken: "dict[object, str]"
) -> str:
    """Add the group's pins to `taken`, or return why they cannot be used."""
    if settings[group[-1]] is None:
        return ""
    fault = _bus_fault(settings, board, group) if group[0] in board.BUSES else ""
    claimed = dict(taken)
    for key in group:
        pin = settings[key]
        if key in board.BUSES:
            continue
        if fault_of(board, key, pin):
            return fault_of(board, key, pin)
        if pin in claimed:
            return "%s = %s: that pin is %s" % (key, pin, claimed[pin])
        claimed[pin] = key
    if not fault:
        taken.update(claimed)
    return fault


def fault_of(board: "Pinout", key: str, value: object) -> str:
    """Why the board cannot have that pin or bus, whatever the other settings are."""
    if key in board.BUSES:
        numbers = sorted(board.BUSES[key])
        return "" if value in numbers else "%s = %s: this board has %s" % (key, value, _one_of(numbers))
    if value in (board.INPUTS if key in _INPUTS else board.OUTPUTS):
        return ""
    reason = "can only be an input" if value in board.INPUTS else "is not free on this board"
    return "%s = %s: that pin %s" % (key, value, reason)


def _bus_fault(settings: "Settings", board: "Pinout", group: "tuple[str, ...]") -> str:
    kind, number = group[0], settings[group[0]]
    buses = board.BUSES[kind]
    if number not in buses:
        return fault_of(board, kind, number)
    for key, pins in zip(group[1:], buses[number]):
        if settings[key] not in pins:
            return "%s = %d: with %s = %d it must be %s" % (key, settings[key], kind, number, _one_of(pins))
    return ""


def _one_of(numbers: "Pins") -> str:
    return " or ".join([str(number) for number in numbers])
