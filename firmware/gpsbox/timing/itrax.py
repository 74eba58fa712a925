"""An iTrax's `$PFST,PPS,week,second,satellites,offset`, which describes the next pulse in GPS time."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.timing.clock import Clock

_FIRST_FIELD = const(10)
_STAR = const(42)
_PLUS = const(43)
_COMMA = const(44)
_MINUS = const(45)
_ZERO = const(48)
_NINE = const(57)

# The fields, after the week.
_SECOND = const(1)
_SATELLITES = const(2)
_OFFSET = const(3)  # in units of 10 ps

_WEEK_S = const(604800)
_THURSDAY = const(4)  # day 0's place in the GPS week
_TRUST_S = const(3)
_ALONE_BEATS = const(3)  # with no fix for this long, these sentences name the pulses
_LEARN = const(3)  # sentences in a row that must give the same difference


class Announcements:
    def __init__(self) -> None:
        self.count = -1  # of the pulse announced
        self.offset_ns = 0  # by which it will be late
        self.gps_minus_utc: int | None = None  # learned: the receiver's count of leap seconds is not sent
        self._difference = self._times = self._leaps = 0
        self._spoke = -1  # the count at which these last named a pulse
        self._fields = [0] * 4

    def hear(self, clock: "Clock", line: bytearray, us: int, slack_us: int) -> None:
        fields = self._fields
        if not self._read(line) or not 0 <= fields[_SECOND] < _WEEK_S:
            return
        if fields[_SATELLITES] <= 0:  # it pulses on with no satellites
            clock.trusted = -1
            return
        seconds, labels, days = clock.seconds, clock.labels, clock.days
        seconds.locate(us, 0)
        if not clock.valid or seconds.fraction // 1000 < slack_us:  # or a pulse may have come in between
            return
        self.count = seconds.second + 1
        self.offset_ns = (fields[_OFFSET] + 50) // 100
        clock.trusted = max(clock.trusted, self.count + _TRUST_S)
        # The week is left out, so that its rollover cannot matter.
        named = self.count + labels.offset // 1000
        ahead = fields[_SECOND] - (days.first + _THURSDAY) % 7 * 86400 - named % _WEEK_S + days.leaps
        ahead = (ahead + _WEEK_S // 2) % _WEEK_S - _WEEK_S // 2
        if self._leaps != days.leaps and self.gps_minus_utc is not None:
            self.gps_minus_utc += days.leaps - self._leaps
        self._leaps = days.leaps
        if not labels.exact:
            return
        if labels.heard != self._spoke and self.count - labels.heard <= _ALONE_BEATS * labels.beat_s:
            self._times = self._times + 1 if labels.agrees and ahead == self._difference else 1
            self._difference = ahead
            if self._times >= _LEARN:
                self.gps_minus_utc = ahead
        elif self.gps_minus_utc is not None:
            clock.hear(named - 1 + ahead - self.gps_minus_utc, 0, us, slack_us)
            self._spoke = labels.heard

    def _read(self, line: bytearray) -> bool:
        at = _FIRST_FIELD
        for field in range(4):
            negative = line[at] == _MINUS
            if negative or line[at] == _PLUS:
                at += 1
            start = at
            value = 0
            while _ZERO <= line[at] <= _NINE and at - start < 8:
                value = value * 10 + line[at] - _ZERO
                at += 1
            ended = line[at] == _COMMA or (field == _OFFSET and line[at] == _STAR)
            if at == start or not ended:
                return False
            self._fields[field] = -value if negative else value
            at += 1
        return True
