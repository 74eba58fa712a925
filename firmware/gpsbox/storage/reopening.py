"""Finds an AppendLog's file again on a card that has come back, or starts a new one."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.storage.numbering import fresh, size_of

if TYPE_CHECKING:
    from gpsbox.storage.appendlog import AppendLog


def open_log(log: "AppendLog", rotate: bool) -> None:
    """Leave `log.file` at the place for the held bytes; or None, if the card turns out to be full."""
    log.card.spend(0)
    if log.card.full:
        return
    if log.path and not rotate and log.size <= size_of(log.path) <= log.size + log.held:
        log.file = open(log.path, "r+b", buffering=0)
        if _is_ours(log):
            log.file.seek(log.size)  # what a failed sync left there is written again, the same
            return
        log.file.close()
    path = fresh(log.card.root or "", log.folder) + log.suffix
    log.file = open(path, "ab", buffering=0)
    log.file.write(log.header)  # synced with the first lines
    log.path, log.size, log.print_size = path, len(log.header), 0


def _is_ours(log: "AppendLog") -> bool:
    """Another card may have a file of the same name."""
    file = log.file
    file.seek(log.print_at)
    if file.read(log.print_size) != log.print[: log.print_size]:
        return False
    file.seek(log.size)
    for at in range(0, log.held, 256):
        text = file.read(256)
        if text != log.buffer[at : at + len(text)]:
            return False
    return True
