"""Wakes or resets the receiver by a wire, where one is fitted."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link

_RESET_MS = const(100)
_WAKE_MS = const(200)


def wake(link: "Link") -> "Steps[bool]":
    """Toggle the wake pin. Return whether there is one."""
    pin = link.receiver.pins.get("pin_wake")
    if pin:
        pin.value(0 if pin.value() else 1)
        yield from link.pause(_WAKE_MS)
    return bool(pin)


def reset(link: "Link") -> "Steps[bool]":
    """Pull the reset pin low for a moment. Return whether there is one."""
    pin = link.receiver.pins.get("pin_reset")
    if pin:
        pin.value(0)
        yield from link.pause(_RESET_MS)
        pin.value(1)
    return bool(pin)
