"""$PNMRX: Nemerix receivers, such as the Rikaline GPS-24. Nothing is acknowledged; the 603 report tells."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import Dialect
from gpsbox.receivers.fields import (
    DONE,
    UNCONFIRMED,
    Ordered,
    as_line,
    by_fields,
    result,
    scaled,
    sentence,
    whole,
)
from gpsbox.receivers.link import CUT_OFF, STOPPED, TRIES
from gpsbox.receivers.replies import decode

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

    Report = dict[str, list[str]]  # the fields of each part, by its number

ORBITS = ("300", "301", "302", "303", "304")
_SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")
_FACTORY_SENTENCES = {"GGA": 1, "GSA": 3, "GSV": 3, "RMC": 1, "VTG": 1}
_USUAL_PERIOD_S = const(3)
_LONGEST_PERIOD_S = const(9)
_LONGEST_NAP_S = const(11)  # with the second that the fix takes
_SLACK_MS = const(1500)
_RESET_MS = const(1000)
_RELOAD_SETTINGS = const(1)  # a bit of 111
_GPS_EPOCH_DAY = const(3657)
_LEAP_SECONDS = const(18)  # a second or two more would not matter for aiding
_WEEK_S = const(604800)
_PARTS = const(5)
_DATUM_FIELDS = const(7)
_LIST_DIGITS = const(7)
# Where the report shows a mask of 110: part, field, and by what the manual may have divided it.
_SHOWN = {"1": ("2", 0, 10), "2": ("2", 1, 10), "4": ("2", 3, 1), "5": ("2", 4, 1), "6": ("3", 2, 1)}


def code_of(fields: "list[str]") -> str:
    """Under any prefix."""
    return fields[0][-3:]


def decode_report(report: "Report") -> "Result":
    values = result()
    for row in tables.rows("nemerix_report"):
        fields = report.get(row["part"], [])
        if fields and row["part"] == "0":
            digits = "".join(fields[:-2])  # the two lists come with commas or without
            fields = [digits[:_LIST_DIGITS], digits[_LIST_DIGITS:]] + fields[-2:]
        values.update(decode(row["reply"], fields))
    return values


def shows_datum(report: "Report", fields: "list[str]") -> "bool | None":
    """None if the report cannot tell."""
    part = report.get("4", [])
    if len(part) < _DATUM_FIELDS:
        return None
    wanted = fields if fields[1] == "500" else fields[:2]
    return all(scaled(one) == scaled(other) for one, other in zip(wanted, part))


def shows_masks(report: "Report", fields: "list[str]") -> "bool | None":
    shown: bool | None = True
    wanted = {fields[at]: fields[at + 1] for at in range(0, len(fields), 2)}
    zone = report.get("1", [])[10:12]
    for mask in wanted:
        part, at, divisor = _SHOWN.get(mask, ("", 0, 1))
        value = scaled("".join(report.get(part, [])[at : at + 1]))
        if mask == "0" and len(zone) == 2:
            if [scaled(zone[0]), scaled(zone[1].strip(" -"))] != list(map(scaled, wanted[mask].split(":"))):
                return False
        elif value is None:
            shown = None
        elif scaled(wanted[mask]) not in (value, value * divisor):
            return False
    return shown


def _periods_of(name: str, fields: "list[str]") -> "Periods":
    """What 103 or 108 asks for, with 0 for what it turns off."""
    if name == "108":
        return {kind: 1 if kind in fields else 0 for kind in _SENTENCES}
    periods = {}
    for at in range(0, len(fields), 2):
        for kind in _SENTENCES if fields[at] == "ALL" else fields[at : at + 1]:
            periods[kind] = int(fields[at + 1])
    return periods


class Driver(Dialect):
    bauds = (1200, 2400, 4800, 9600, 19200, 38400, 57600)
    sentences = _SENTENCES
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
            yield from subjob(link.ask("603", self._queries("603"), by_fields(collect)))
            while "4" not in parts and (yield from subjob(link.wait(by_fields(collect), link.timeout_ms()))):
                pass
            if len(parts) == _PARTS:
                break
        if len(parts) < _PARTS - 1:
            raise NoAnswer("no answer to 603, but for a part of its report")
        return parts

    def _observe(self, longest_s: int) -> "Steps[Periods]":
        """The sentences that come, and every how many seconds. One that comes once has the longest period."""
        link = self.link
        first: dict[str, int] = {}
        periods: Periods = {}

        def note(line: str) -> None:
            name = line[3:6]
            seconds = (link.since(first.setdefault(name, link.port.ticks_ms())) + 500) // 1000
            if periods.get(name) in (None, _LONGEST_PERIOD_S):
                periods[name] = seconds or _LONGEST_PERIOD_S

        yield from link.pause(link.timeout_ms() - 1000)  # for what was already on its way
        link.on_standard = note
        yield from link.pause(2000 * longest_s + _SLACK_MS)
        link.on_standard = None
        return periods

    def _sends(self, wanted: "Periods") -> "Steps[bool]":
        """Whether these sentences come at these periods, where 0 is never."""
        seen = yield from self._observe(max(list(wanted.values()) + [2]))
        return all(seen.get(name, 0) == wanted[name] for name in wanted)

    # The common words. It keeps its settings in flash, so only differences are sent.

    def info(self) -> "Steps[Result]":
        return Ordered((("firmware", (yield from self._version())["version"]),))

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
        if len(part) >= _DATUM_FIELDS:
            return whole(part[1])
        return self.receiver.memory.get("datum_set", self.wgs84[0])  # a firmware that does not tell

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        """Its report gives the output in a coding that the manual leaves out, so the output is watched."""
        seen = yield from self._observe(_USUAL_PERIOD_S)
        periods = {name: seen[name] for name in seen if name in _SENTENCES}
        seconds = min(list(periods.values()) or [1])
        return 1000 * seconds, {name: max(1, periods[name] // seconds) for name in periods}

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        """It fixes once a second, so a lower rate is made of longer periods."""
        from gpsbox.receivers.budget import make_room

        self.need_sentences(periods or ())
        seconds, fraction = divmod(interval_ms or 1000, 1000)
        if fraction or seconds > _LONGEST_PERIOD_S:
            raise ValueError("this receiver cannot do that rate, only a fix every 1 to 9 whole seconds")
        periods = periods or _FACTORY_SENTENCES
        wanted = {name: min(_LONGEST_PERIOD_S, periods.get(name, 0) * seconds) for name in _SENTENCES}
        names = [name for name in _SENTENCES if wanted[name]]
        note = yield from make_room(self, 1000, {name: wanted[name] for name in names})
        answer = result(DONE, ("note", note)) if note else result()
        if self.receiver.memory.get("output") == (yield from self._fingerprint(wanted)):
            return answer
        if not (yield from self._sends(wanted)):
            yield from self.command("108", *names)
            slower = [word for name in names if wanted[name] > 1 for word in (name, wanted[name])]
            if slower:
                yield from self.command("103", *slower)
            if not (yield from self._sends(wanted)):
                answer["result"] = UNCONFIRMED
        self.receiver.memory["output"] = yield from self._fingerprint(wanted)
        return answer

    def _fingerprint(self, wanted: "Periods") -> "Steps[str]":
        """While the wish and the receiver's own account of its output stay the same, nothing is written."""
        lists = "".join((yield from self.report()).get("0", [])[:-2])
        return "".join([str(wanted[name]) for name in _SENTENCES]) + lists[:40]

    # The commands of its table.

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers import budget

        yield None
        roomy = budget.needed_baud(self.link, 1000, dict.fromkeys(_SENTENCES, 1))
        yield None
        if name == "100" and int(fields[1]) < roomy:
            yield from budget.output_must_fit(self, int(fields[1]))
        if name == "100" or self.link.feed.baud >= roomy:
            return None
        _, periods = yield from self.read_output()
        periods.update(_periods_of(name, fields))
        return (
            yield from budget.make_room(self, 1000, {key: periods[key] for key in periods if periods[key]})
        )

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        name = row["name"]
        if name in ORBITS or name == "107":
            from gpsbox.receivers.nemerix_orbits import transfer

            yield None
            return (yield from transfer(self, name, fields))
        if name in ("101", "104", "111"):
            return (yield from self.reset(name, fields))
        if name in ("103", "108"):
            return (yield from self._change_output(name, fields))
        if name in ("106", "110"):
            return (yield from self._change_reported(name, fields))
        if name in ("100", "601"):
            return (yield from self._change_port(name, fields))
        if name == "600":
            return (yield from self._version())
        if name == "603":
            return decode_report((yield from self.report()))
        answer = yield from self.send_unconfirmed(name, fields)
        if name == "113":
            self.receiver.resting = STOPPED
        elif name == "112":
            # The naps start only once it has a whole almanac, so their pace cannot be learned now.
            # A sentence's period may then count in fixes, and not in seconds.
            period = max(1, (self.link.settings.rx_rate or 0) // 1000)
            self.receiver.health.asked_s = period * _LONGEST_NAP_S if int(fields[0]) else 0
        return answer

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

    def _change_reported(self, name: str, fields: "list[str]") -> "Steps[Result]":
        shows = shows_datum if name == "106" else shows_masks
        for _ in range(TRIES):
            yield from self.link.send(self.packet(name, fields))
            shown = shows((yield from self.report()), fields)
            if shown is not False:
                if name == "106":
                    self.receiver.memory["datum_set"] = int(fields[1])
                return result(DONE if shown else UNCONFIRMED)
        raise Refused("refused: the receiver's report still shows the old value")

    def _change_output(self, name: str, fields: "list[str]") -> "Steps[Result]":
        """Part 0 of the report changes with the output, unless that was right already."""
        before = (yield from self.report()).get("0")
        for _ in range(TRIES - 1):
            yield from self.link.send(self.packet(name, fields))
            changed = (yield from self.report()).get("0") != before
            if changed or (yield from self._sends(_periods_of(name, fields))):
                return result()
        return result(UNCONFIRMED)

    def _change_port(self, name: str, fields: "list[str]") -> "Steps[Result]":
        """The flash loader, binary mode and parity are all beyond the box's reach."""
        if name == "601" or int(fields[0]) or int(fields[2]):
            yield from self.link.probe()
            yield from self.link.send(self.packet(name, fields))
            self.receiver.resting = CUT_OFF
            return result(UNCONFIRMED)
        from gpsbox.receivers.budget import change

        yield from change(self, int(fields[1]))
        return result(DONE, ("baud", self.link.feed.baud))

    def _version(self) -> "Steps[Result]":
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
