"""Each dialect's probe: a command that changes nothing, and whose answer shows who is listening."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link
    from gpsbox.tables import Row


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
