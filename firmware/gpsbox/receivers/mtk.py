"""$PMTK: MediaTek receivers, such as the Fastrax IT500. PMTK001 acknowledges a command."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import Dialect
from gpsbox.receivers.fields import DONE, UNCONFIRMED, as_line, by_fields, decode, result, sentence, whole
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

_SENTENCES = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", "ZDA", "CHN")
_PLACES = (0, 1, 2, 3, 4, 5, 6, 7, 17, 18)  # among 314's fields
_FIELDS = const(19)
_POWER_UP_SENTENCES = ("GLL", "RMC", "VTG", "GSA", "GSV", "GGA", "ZDA", "CHN")  # in 390's order
_FACTORY_SENTENCES = {"GGA": 1, "RMC": 1, "GSA": 1, "GSV": 1}
_RESTARTS = {"hot": "101", "warm": "102", "cold": "103", "factory": "104"}
_REASONS = {"0": "the command is invalid", "1": "it does not support the command", "2": "the command failed"}
_SUCCEEDED = "3"
_REPLIES = {"431": "530", "605": "705", "607": "707"}  # the other queries, 4xx, are answered by 5xx
_RESTART_MS = const(2000)
_SHORTEST_220_MS = const(200)
_SBAS = const(2)  # as a source of corrections


def _packet(name: str, fields: "list[str]") -> bytes:
    return as_line(sentence(",".join(["PMTK" + name] + fields)))


def is_acknowledged(name: str, fields: "list[str]") -> bool:
    """Whether this is the command's PMTK001. Raises Refused if it reports a failure."""
    if fields[0] != "PMTK001" or len(fields) < 3 or whole(fields[1]) != whole(name):
        return False
    if fields[2] != _SUCCEEDED:
        raise Refused("refused: " + _REASONS.get(fields[2], "the receiver answered " + ",".join(fields)))
    return True


def answer_of(name: str, fields: "list[str]") -> "list[str] | None":
    reply = _REPLIES.get(name) or ("5" + name[1:] if name[0] == "4" else None)
    if is_acknowledged(name, fields) and not reply:
        return fields[3:]
    # 530 answers two queries, in two shapes.
    if fields[0] != "PMTK%s" % reply or (reply == "530" and (len(fields) > 3) != (name == "431")):
        return None
    return fields[1:]


def _periods_of(fields: "list[str]") -> "Periods":
    periods = {name: whole(fields[at]) or 0 for name, at in zip(_SENTENCES, _PLACES) if at < len(fields)}
    return {name: periods[name] for name in periods if periods[name] > 0}


class Driver(Dialect):
    # The last three are on newer chips only.
    bauds = (4800, 9600, 14400, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    sentences = _SENTENCES
    wgs84 = (0, 220)
    datum_at = ("330", 0)
    takes_place = False

    def answer_of(self, name: str, fields: "list[str]") -> "list[str] | None":
        return answer_of(name, fields)

    def ask(self, name: str, fields: "list[str]", tries: int = TRIES) -> "Steps[list[str]]":
        match = by_fields(lambda answer: answer_of(name, answer))
        return self.link.ask("PMTK" + name, [_packet(name, fields)] * tries, match)

    def read_number(self, query: str) -> "Steps[int | None]":
        return whole("".join((yield from self.ask(query, []))[:1]))

    def baud_command(self, baud: int) -> bytes:
        return _packet("251", [str(baud)])

    # The common words. None writes the receiver's flash.

    def info(self) -> "Steps[Result]":
        answer = yield from self.command("605")
        del answer["result"]
        return answer

    def restart(self, kind: str) -> "Steps[Result]":
        return self.command(_RESTARTS[kind])

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.dates import date_of
        from gpsbox.receivers.aiding import now

        day, ms = now(self.link) or (0, 0)
        date, second = date_of(day), min(ms // 1000, 86399)
        when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
        yield None
        return (yield from self.command("335", *when))

    def datum_fields(self, number: int) -> "list[int]":
        if not 0 <= number <= 222:
            raise ValueError("the datum must be 0 to 222")
        return [number]

    def read_datum(self) -> "Steps[int | None]":
        try:
            return (yield from self.read_number("430"))
        except Refused:
            return self.wgs84[0]  # a firmware without datums

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        try:
            interval_ms = yield from self.read_number("400")
        except Refused:
            interval_ms = self.link.settings.rx_rate
        return max(interval_ms or 0, 0) or 1000, _periods_of((yield from self.ask("414", [])))

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        from gpsbox.receivers.budget import make_room

        self.need_sentences(periods or ())
        if (interval_ms or 0) > 10000 or (periods and max(periods.values()) > 5):
            raise ValueError("this receiver needs a fix every 0.1 to 10 s, and a sentence every 1 to 5 fixes")
        old_interval, old_periods = yield from self.read_output()
        note = yield from make_room(self, interval_ms or old_interval, periods or old_periods)
        if periods and periods != old_periods:
            fields = ["0"] * _FIELDS
            for name in periods:
                fields[_PLACES[_SENTENCES.index(name)]] = str(periods[name])
            yield from self.ask("314", fields)
        if interval_ms:
            # 220 alone can repeat each fix, and the manual's way to 5 and 10 Hz is 300 alone.
            taken = yield from self._try_300(str(interval_ms))
            if not taken or interval_ms > _SHORTEST_220_MS:
                yield from self.ask("220", [str(interval_ms)])
            if interval_ms < 1000 and self.link.settings.rx_sbas:
                note = (note + "; " if note else "") + "SBAS works at 1 Hz only"
        return result(DONE, ("note", note)) if note else result()

    def _try_300(self, interval_ms: str) -> "Steps[bool]":
        try:
            yield from self.ask("300", [interval_ms, "0", "0", "0", "0"])
        except Refused:
            return False  # newer chips have only 220
        return True

    def read_sbas(self) -> "Steps[bool]":
        return bool((yield from self.read_number("413"))) and (yield from self.read_number("401")) == _SBAS

    def set_sbas(self, on: bool) -> "Steps[None]":
        if on and (yield from self.read_output())[0] < 1000:
            raise ValueError("SBAS works at 1 Hz only: rx rate 1")
        yield from self.ask("313", ["1" if on else "0"])
        if on or (yield from self.read_number("401")) == _SBAS:  # RTCM is left alone
            yield from self.ask("301", [str(_SBAS if on else 0)])

    # The commands of its table.

    def vet(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.dates import day_of
        from gpsbox.receivers.budget import must_fit

        yield None
        if name == "335":
            if day_of(int(fields[0]), int(fields[1]), int(fields[2])) < 0:
                raise ValueError("335: that month has no such day")
            return None
        periods = {key: int(field) for key, field in zip(_POWER_UP_SENTENCES, fields[3:]) if int(field)}
        must_fit(self.link, 1000 // int(fields[1]), periods, int(fields[2]))
        left = (yield from self.read_number("490")) if self.receiver.dialect == self.name else None
        if left == 0:
            raise ValueError("this module has used up its 8 writes of 390")
        count = "an unknown number" if left is None else str(left)
        return "390 writes the module's flash, which works 8 times in its life; writes left: " + count

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers import budget

        yield None
        if name == "251":
            yield from budget.output_must_fit(self, int(fields[0]) or self.link.feed.baud)
            return None
        interval_ms, periods = yield from self.read_output()
        if name == "314":
            periods = _periods_of(fields) if fields[1:] else _FACTORY_SENTENCES
        else:
            interval_ms = int(fields[0])
        return (yield from budget.make_room(self, interval_ms, periods))

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        name = row["name"]
        if name in _RESTARTS.values():
            return self._restart(name)
        if name in ("220", "300"):
            return self._set_interval(row, fields)
        if name == "251":
            return self._set_baud(int(fields[0]))
        if name in ("386", "397"):
            return self._set_static_speed(name, fields)
        if name == "390":
            return self._write_flash(row, fields)
        if name == "331":
            self.receiver.mark_stale()  # the manual does not say whether defining a datum also selects it
        return self._plain(row, fields)

    def _plain(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        data = yield from self.ask(row["name"], fields, 1 if "once" in row["traits"] else TRIES)
        answer = result()
        if row["reply"]:
            answer.update(decode(row["reply"], data))
        return answer

    def _restart(self, name: str) -> "Steps[Result]":
        """The manual promises no acknowledgement, but a receiver that starts says so."""
        link = self.link
        yield from link.send(_packet(name, []))
        match = by_fields(lambda answer: is_acknowledged(name, answer) or answer[0] == "PMTK010" or None)
        started = yield from link.wait(match, _RESTART_MS)
        link.reset = True
        self.receiver.aided = True  # aiding would spoil a cold start
        return result(DONE if started else UNCONFIRMED)

    def _set_interval(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        if row["name"] == "220":
            yield from self._try_300(fields[0])
        answer = yield from self._plain(row, fields)
        self.receiver.health.asked_s = int(fields[0]) // 1000
        return answer

    def _set_baud(self, baud: int) -> "Steps[Result]":
        """0 is its default rate, which has to be searched for."""
        link = self.link
        if baud:
            from gpsbox.receivers.budget import change

            yield from change(self, baud)
        else:
            from gpsbox.receivers.detection import locate

            yield from link.send(self.baud_command(0))
            yield from link.pause(link.timeout_ms())
            yield from subjob(locate(link))
            link.reset = True
        return result(DONE, ("baud", link.feed.baud))

    def _set_static_speed(self, name: str, fields: "list[str]") -> "Steps[Result]":
        """A chip has either 397 or 386."""
        try:
            yield from self.ask(name, fields)
        except Refused:
            yield from self.ask("386" if name == "397" else "397", fields)
        return result()

    def _write_flash(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        """If the acknowledgement is lost, the count of writes still tells."""
        before = yield from self.read_number("490")
        try:
            yield from self._plain(row, fields)
        except NoAnswer as error:
            if (yield from self.read_number("490")) == before:
                raise error
        return result(DONE, ("writes_left", None if before is None else before - 1))
