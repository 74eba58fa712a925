"""The one reader behind `convert`, `report` and `demo --capture`: files of any kind, as one track."""

from collections.abc import Iterable, Iterator

from gpsbox_tools.amounts import counted
from gpsbox_tools.convert.capture import Capture
from gpsbox_tools.convert.dating import FirstDay
from gpsbox_tools.convert.gpx_in import Gpx, is_gpx
from gpsbox_tools.convert.point import Notes, Options, Point
from gpsbox_tools.convert.rows import has_header
from gpsbox_tools.convert.source import Source
from gpsbox_tools.convert.table import Table
from gpsbox_tools.convert.waypoints import Waypoints
from gpsbox_tools.errors import UserError

Reader = Capture | Table | Gpx
_BLANK = b" \t\r\n\0\xff"  # a file that a power loss has left unwritten


class NoFixes(UserError):
    """The files are of the right kind, but hold no position."""


def is_capture(source: Source) -> bool:
    """Anything may be one, since a capture can start with any amount of noise."""
    return not has_header(source.head) and not is_gpx(source.head)


class Track:
    """Each file starts a new segment. One without a fix is passed over, and one of another kind refused."""

    def __init__(self, options: Options, notes: Notes) -> None:
        self.first_day = FirstDay(options.date)
        self._options, self._notes = options, notes
        self._waypoints = Waypoints()
        self._files = self._segment = 0  # so far
        self._remarks: list[tuple[str, str]] = []  # each with its file's name
        self._empty: list[str] = []
        self._any_untimed = False

    def points(self, sources: Iterable[Source]) -> Iterator[Point]:
        """There may be none if there are waypoints. With neither, a UserError says why."""
        for source in sources:
            yield from self.read(source)
        self.finish()

    def waypoints(self) -> Iterator[Point]:
        """Once the points have been read: the waypoints that are not among them, a segment each."""
        waypoints, self._waypoints = self._waypoints, Waypoints()
        for point in waypoints.off_the_track():
            self._segment += 1
            yield point._replace(segment=self._segment)

    def read(self, source: Source) -> Iterator[Point]:
        """The points of the next file."""
        self._files += 1
        reader, waypoints = self._reader(source), self._waypoints.count
        point, undated, untimed, earlier = None, 0, 0, self._segment
        for point in self.first_day.fill(reader.points()):
            if point.day is None:
                undated, untimed = undated + 1, untimed + (point.time_ms is None)
            yield point._replace(segment=earlier + point.segment) if earlier else point
        self._any_untimed |= untimed > 0
        if point:
            self._segment += point.segment
        if point or self._waypoints.count > waypoints:
            remarks = [*source.faults, *reader.remarks(), *self._about_dates(reader, undated, untimed)]
            self._remarks += [(source.name, remark) for remark in remarks]
            return
        reason = f"{source.name} {'; '.join([reader.why_empty(), *source.faults])}"
        if isinstance(reader, Capture) and reader.is_foreign() and source.head.strip(_BLANK):
            raise UserError(reason)
        self._empty.append(reason)

    def finish(self) -> None:
        """After the last file: refuse them all, or make the remarks."""
        if len(self._empty) == self._files == 1:
            raise NoFixes(self._empty[0])
        self._notes += self._empty
        if len(self._empty) == self._files:
            raise NoFixes(f"none of the {self._files} files has a fix")
        self._notes += [f"{name}: {remark}" if self._files > 1 else remark for name, remark in self._remarks]
        if self._options.date and not self.first_day.filled:
            use = "it is for a file that starts with times but no date"
            why = "a point without a time cannot take a date" if self._any_untimed else use
            self._notes.append(f"--date was not used: {why}")

    def _reader(self, source: Source) -> Reader:
        if is_capture(source):
            return Capture(source, self._options)
        if has_header(source.head):
            return Table(source, self._options)
        return Gpx(source, self._options, self._waypoints)

    def _about_dates(self, reader: Reader, undated: int, untimed: int) -> list[str]:
        advice = "; give the first day with --date" if self.first_day.would_help else ""
        if isinstance(reader, Capture):
            return [reader.why_undated(undated, untimed == undated) + advice] if undated else []
        return [f"there is no date for {counted(undated, 'point')}{advice}"] if advice else []
