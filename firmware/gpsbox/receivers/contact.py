"""Makes contact with a receiver: by its wake or reset pin, where one is wired, and by its dialect's probe.

A probe is a command that changes nothing, and whose answer shows who is listening.
"""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link
    from gpsbox.tables import Row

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


def probe_of(dialect: "Row", attempt: int) -> bytes:
    probes = dialect["probes"].split()
    probe = probes[min(attempt, len(probes) - 1)]
    return (probe + "\r\n").encode() if probe.startswith("$") else bytes.fromhex(probe)


def answers_probe(dialect: "Row", message: bytes) -> bool:
    if dialect["probes"][:1] not in "$":  # a binary probe has a binary answer
        return message.startswith(bytes.fromhex(dialect["answers"]))
    head, comma, rest = message[1:].partition(b",")
    for start in dialect["answers"].encode().split():
        name = b"*" + head[-3:] if start.startswith(b"*") else head
        if (name + comma + rest + b",").startswith(start if start.endswith(b"=") else start + b","):
            return True
    return False


def probe(link: "Link") -> "Steps[bool]":
    dialect = tables.find("dialects", str(link.receiver.dialect))
    assert dialect
    tries = [probe_of(dialect, attempt) for attempt in range(TRIES)]
    return link.ask("the probe", tries, lambda message: answers_probe(dialect, message) or None)
