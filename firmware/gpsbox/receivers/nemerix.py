"""$PNMRX: Nemerix receivers, such as the Rikaline GPS-24. Nothing is acknowledged; the 603 report tells."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.dialect import Dialect
from gpsbox.receivers.fields import (
    DONE,
    UNCONFIRMED,
    Ordered,
    as_line,
    by_fields,
    result,
    sentence,
    whole,
)
from gpsbox.receivers.link import STOPPED

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

    Report = dict[str, list[str]]  # the fields of each part, by its number

ORBITS = ("300", "301", "302", "303", "304")
SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")
_RESET_MS = const(1000)
_RELOAD_SETTINGS = const(1)  # a bit of 111
_GPS_EPOCH_DAY = const(3657)
_LEAP_SECONDS = const(18)  # a second or two more would not matter for aiding
_WEEK_S = const(604800)
_PARTS = const(5)
DATUM_FIELDS = const(7)


def code_of(fields: "list[str]") -> str:
    """Under any prefix."""
    return fields[0][-3:]


class Driver(Dialect):
    bauds = (1200, 2400, 4800, 9600, 19200, 38400, 57600)
    sentences = SENTENCES
    wgs84 = (216,)
    datum_at = ("106", 1)

    def packet(self, name: str, fields: "list[str]") -> bytes:
        return as_line(sentence(",".join(["P" + self.link.settings.rx_prefix + name] + fields)))

    def _queries(self, name: str) -> "list[bytes]":
        """The last try is as the manual prints it, with a checksum of 00."""
        return [self.packet(name, [])] * 2 + [as_line("$PNMRX%s*00" % name)]

    def baud_command(self, baud: int) -> bytes:
        return self.packet("100", ["0", str(baud), "0"])

    def report(self) -> "Steps[Report]":
        """Part 4 may be missing: the manual counts four parts, and lists five."""
        link = self.link
        parts: Report = {}

        def collect(fields: "list[str]") -> "bool | None":
            # Parts before a part 0 are the rest of an earlier report.
            if code_of(fields) == "603" and len(fields) > 2 and (parts or fields[1] == "0"):
                parts[fields[1]] = fields[2:]
                return True
            return None

        for _ in range(2):  # once more, if a part was lost
            parts.clear()
            yield from link.ask("603", self._queries("603"), by_fields(collect))
            while "4" not in parts and (yield from subjob(link.wait(by_fields(collect), link.timeout_ms()))):
                pass
            if len(parts) == _PARTS:
                break
        if len(parts) < _PARTS - 1:
            raise NoAnswer("no answer to 603, but for a part of its report")
        return parts

    # The common words. It keeps its settings in flash, so only differences are sent.

    def info(self) -> "Steps[Result]":
        return Ordered((("firmware", (yield from self.read_version())["version"]),))

    def restart(self, kind: str) -> "Steps[Result]":
        return self.reset("111", [kind.upper()])

    def sleep(self, seconds: int) -> "Steps[Result]":
        if seconds and not 5 <= seconds <= 10:
            raise ValueError("this receiver naps between fixes, for 5 to 10 seconds")
        answer = yield from self.command("112", 1, seconds or 10)
        answer["note"] = "it naps between fixes, once it has a whole almanac; rx wake ends that"
        return answer

    def wake(self) -> "Steps[Result]":
        return self.restart("hot") if self.receiver.resting == STOPPED else self.command("112", 0)

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers import aiding

        fields = aiding.position_fields(place) if place else [""] * 5
        utc = aiding.now(self.link)
        if utc:
            seconds = (utc[0] - _GPS_EPOCH_DAY) * 86400 + utc[1] // 1000 + _LEAP_SECONDS
            fields += ["", str(seconds % _WEEK_S), str(seconds // _WEEK_S)]
        return self.reset("104", fields)

    def datum_fields(self, number: int) -> "list[int]":
        if not 0 <= number <= 218:
            raise ValueError("the datum must be 0 to 218; 500 is defined with rx do 106")
        return [1 if number in self.wgs84 else 0, number]

    def read_datum(self) -> "Steps[int | None]":
        part = (yield from self.report()).get("4", [])
        if len(part) >= DATUM_FIELDS:
            return whole(part[1])
        return self.receiver.memory.get("datum_set", self.wgs84[0])  # a firmware that does not tell

    def send_unconfirmed(self, name: str, fields: "list[str]") -> "Steps[Result]":
        """All that can be known is that the receiver is listening."""
        yield from self.link.send(self.packet(name, fields))
        yield from self.report()
        return result(UNCONFIRMED)

    def reset(self, name: str, fields: "list[str]") -> "Steps[Result]":
        link = self.link
        yield from link.send(self.packet(name, fields))
        self.receiver.resting = None
        link.undo = b""
        yield from link.pause(_RESET_MS)
        self.receiver.aided = True  # aiding would spoil a cold start
        factory = fields == ["FACTORY"]
        if factory:
            self.receiver.memory.pop("datum_set", None)
        if factory or (name == "111" and (whole("".join(fields)) or 0) & _RELOAD_SETTINGS):
            from gpsbox.receivers.detection import locate

            link.reset = True
            yield None
            yield from subjob(locate(link))  # its settings have changed, and maybe its baud rate
        yield from link.probe()
        return result(UNCONFIRMED)

    def read_version(self) -> "Steps[Result]":
        """The manual does not give the reply's form, so it is whatever is not another message."""

        def match(answer: "list[str]") -> "str | None":
            code = code_of(answer)
            if code == "603" or code in ORBITS:
                return None
            return ",".join(answer[1:] if code == "600" else answer) or None

        try:
            version = yield from self.link.ask("600", self._queries("600"), by_fields(match))
        except NoAnswer:
            yield from self.report()
            return result(UNCONFIRMED, ("version", None))
        return result(DONE, ("version", version))

    # The rest is in RAM only when it is used.

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        from gpsbox.receivers.nemerix_output import read_output

        return read_output(self)

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        from gpsbox.receivers.nemerix_output import set_output

        return set_output(self, interval_ms, periods)

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.nemerix_output import make_room_for

        return make_room_for(self, name, fields)

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.nemerix_commands import run

        return run(self, row, fields)
