"""Which log the writer writes: the same one again, the card's last, or a new one."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage.numbering import fresh, latest, size_of
from gpsbox.track import mending
from gpsbox.track.records import HEADER, MAX_ROW

if TYPE_CHECKING:
    from gpsbox.track.writer import Job, Writer

_DENIED = const(13)


def prepare(writer: "Writer", afresh: bool) -> "Job":
    card, backlog = writer.card, writer.backlog
    card.spend(0)
    if afresh:
        yield _take_over(writer)
    if backlog.ready() and not card.full and (not writer.csv or writer.ends_before(0, writer.size)):
        if writer.csv and writer.raw:
            writer.raw.rotate()
        yield _finish(writer)
        numbered = fresh(card.root or "", "logs")
        backlog.log_started()
        path = numbered + _label(writer)
        writer.path, writer.size, writer.segment, writer.resumable = path, 0, 0, True
        yield
        writer.csv = open(path, "ab", buffering=0)
        writer.csv.close()
        yield
        if not (yield mending.open_log(writer, path, True)):
            raise OSError(_DENIED)


def _take_over(writer: "Writer") -> "Job":
    """The card's last log is mended whether or not it goes on."""
    path = writer.path if writer.resumable and (yield _recognise(writer)) else ""
    writer.resumable = bool(path)
    resume = bool(path) or writer.continuing
    path = path or latest((writer.card.root or "") + "/logs", ".csv")[1]
    yield
    if path and (yield mending.open_log(writer, path, resume)) and resume:
        writer.path, writer.resumable = path, True
    else:
        yield _finish(writer)
    writer.continuing = False


def _recognise(writer: "Writer") -> "Job":
    """Return whether this is the card that the log is on. Rows that a failed sync did store are let go."""
    path, backlog, row = writer.path or "", writer.backlog, writer.out.buf
    size = size_of(path)
    if size < writer.size:
        return False
    if not writer.size:
        return size <= len(HEADER)
    file = writer.csv = open(path, "rb", buffering=0)
    file.seek(writer.print_at)
    ours = file.read(len(writer.print)) == writer.print
    file.seek(writer.size)
    backlog.segment = writer.segment
    while ours and writer.size < size:
        count = backlog.format(row, 0, 0) if backlog.count else MAX_ROW
        text = file.read(count)
        ours = backlog.count > 0 and text == row[: len(text)]
        if not ours or len(text) < count - 1:  # one that lacks only its line end is completed by mending
            break
        writer.print_at, writer.size, writer.segment = writer.size, writer.size + len(text), backlog.segment
        writer.print[:] = row[: len(writer.print)]
        backlog.release(1)
        if not backlog.count % 8:
            yield
    writer.close_files()
    return bool(ours)


def _finish(writer: "Writer") -> "Job":
    """Complete the GPX of the open log, unless that would cost new fixes, and close it."""
    mirror, backlog = writer.mirror, writer.backlog
    rounds = 0
    while mirror and mirror.is_behind() and (rounds < 4 or backlog.count * 2 < backlog.capacity):
        rounds += 1
        mirror.begin()
        while mirror.add():
            yield
        mirror.finish()
        yield
        mirror.file.flush()
        yield
    writer.close_files()


def _first_dated(writer: "Writer") -> int:
    """Of the records that wait for the new log; 0 if none is."""
    backlog = writer.backlog
    for index in range(backlog.ready()):
        if backlog.starts_log(index):
            break
        if backlog.day(index) >= 0:
            return index
    return 0


def _label(writer: "Writer") -> str:
    """What follows the number in a new log's name. The time is that of a valid fix, never of a clock."""
    buf = writer.out.buf
    date, time = bytes(buf[: writer.backlog.format(buf, 0, _first_dated(writer))]).decode().split(",")[:2]
    when = date + "_" + time[:8].replace(":", "") if date and time else "undated"
    return "_%s_%s.csv" % (when, writer.backlog.log_name)
