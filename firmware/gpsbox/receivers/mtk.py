"""$PMTK: MediaTek receivers, such as the Fastrax IT500. PMTK001 acknowledges a command."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.dialect import Dialect, cannot
from gpsbox.receivers.fields import DONE, as_line, by_fields, result, sentence, whole
from gpsbox.receivers.link import ASLEEP, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Link, Periods, Result
    from gpsbox.tables import Row

_SENTENCES = ("GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST", "ZDA", "CHN")
_PLACES = (0, 1, 2, 3, 4, 5, 6, 7, 17, 18)  # among 314's fields
_FIELDS = const(19)
RESTARTS = {"hot": "101", "warm": "102", "cold": "103", "factory": "104"}
_REASONS = {"0": "the command is invalid", "1": "it does not support the command", "2": "the command failed"}
_SUCCEEDED = "3"
_REPLIES = {"431": "530", "605": "705", "607": "707"}  # the other queries, 4xx, are answered by 5xx
_NEWER_SBAS_MS = const(200)  # the shortest time between fixes at which a newer chip uses SBAS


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


def periods_of(fields: "list[str]") -> "Periods":
    periods = {name: whole(fields[at]) or 0 for name, at in zip(_SENTENCES, _PLACES) if at < len(fields)}
    return {name: periods[name] for name in periods if periods[name] > 0}


class Driver(Dialect):
    # The last three are on newer chips only.
    bauds = (4800, 9600, 14400, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    sentences = _SENTENCES
    wgs84 = (0, 220)
    datum_at = ("330", 0)

    def __init__(self, link: "Link", name: str) -> None:
        super().__init__(link, name)
        self.takes_place = self.is_newer() or (link.job.word == "aid" and not self.is_older())

    def is_newer(self) -> bool:
        """Whether the name of its firmware has that of an MT3333, MT3337 or MT3339."""
        return "333" in self.receiver.kept.get("605", [""])[0]

    def is_older(self) -> bool:
        """Whether it is known to lack the newer commands. A firmware that is neither is tried."""
        return self.receiver.kept.get("605", [""])[0].startswith("AXN_1.") and not self.is_newer()

    def resume(self, silent: bool) -> "Steps[None]":
        """A GlobalTop or CDTop module (PA...) reports its antenna when asked, and ignores the other's way."""
        try:
            release = self.receiver.kept["605"] = (yield from self.ask("605", [])) + [""] * 3
        except Refused:
            return
        if self.is_newer() and release[2].startswith("PA"):
            for body in ("PGCMD,33,1", "CDCMD,33,1"):
                yield from self.link.send(as_line(sentence(body)))

    def answer_of(self, name: str, fields: "list[str]") -> "list[str] | None":
        return answer_of(name, fields)

    def ask(self, name: str, fields: "list[str]", tries: int = TRIES) -> "Steps[list[str]]":
        match = by_fields(lambda answer: answer_of(name, answer))
        return self.link.ask("PMTK" + name, [self.packet(name, fields)] * tries, match)

    def packet(self, name: str, fields: "list[str]") -> bytes:
        if self.receiver.resting == ASLEEP:
            raise ValueError("it is asleep, and any byte would wake it; first give rx wake")
        return as_line(sentence(",".join(["PMTK" + name] + fields)))

    def read_number(self, query: str) -> "Steps[int | None]":
        return whole("".join((yield from self.ask(query, []))[:1]))

    def baud_command(self, baud: int) -> bytes:
        return self.packet("251", [str(baud)])

    # The common words. None writes the receiver's flash.

    def info(self) -> "Steps[Result]":
        answer = yield from self.carry_out(self.row("605"), [])
        del answer["result"]
        return answer

    def restart(self, kind: str) -> "Steps[Result]":
        return self.command(RESTARTS[kind])

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers.mtk_commands import aid

        return aid(self, place)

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
        return max(interval_ms or 0, 0) or 1000, periods_of((yield from self.ask("414", [])))

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        from gpsbox.receivers.budget import make_room

        self.need_sentences(periods or ())
        if not 100 <= (interval_ms or 1000) <= 10000 or (periods and max(periods.values()) > 5):
            raise ValueError("this receiver needs a fix every 0.1 to 10 s, and a sentence every 1 to 5 fixes")
        old_interval, old_periods = yield from self.read_output()
        note = yield from make_room(self, interval_ms or old_interval, periods or old_periods)
        if periods and periods != old_periods:
            fields = ["0"] * max(_FIELDS, len((yield from self.ask("414", []))))  # 22 on some firmware
            for name in periods:
                fields[_PLACES[_SENTENCES.index(name)]] = str(periods[name])
            yield from self.ask("314", fields)
        if interval_ms:
            yield from self.set_interval(interval_ms)
            if self.link.settings.rx_sbas and self.bars_sbas(interval_ms):
                note = (note + "; " if note else "") + self.bars_sbas(interval_ms)
        return result(DONE, ("note", note)) if note else result()

    def set_interval(self, interval_ms: int) -> "Steps[Result]":
        """Some firmwares take the rate from 300, some from 220, and some need both."""
        if interval_ms != 1000 and "255" in self.receiver.kept:
            yield from self.follow_pulse(False)
        taken = yield from self._takes("300", [str(interval_ms), "0", "0", "0", "0"])
        yield from (self._takes if taken else self.ask)("220", [str(interval_ms)])
        return result()

    def _takes(self, name: str, fields: "list[str]") -> "Steps[bool]":
        try:
            yield from self.ask(name, fields)
        except Refused:
            return False
        return True

    def ask_either(self, names: "tuple[str, str]", fields: "list[str]") -> "Steps[Result]":
        """For a job that chips have under different numbers."""
        if not (yield from self._takes(names[0], fields)):
            yield from self.ask(names[1], fields)
        return result()

    def follow_pulse(self, on: bool) -> "Steps[None]":
        """Have the sentences come at a fixed time after the pulse, which works at 1 Hz only."""
        if (yield from self._takes("255", ["1" if on else "0"])) and on:
            self.receiver.kept["255"] = ["1"]
        else:
            self.receiver.kept.pop("255", None)

    def bars_sbas(self, interval_ms: int) -> str:
        """Why SBAS does not work at this rate, if so."""
        if self.is_newer():
            return "SBAS works up to 5 Hz only" if interval_ms < _NEWER_SBAS_MS else ""
        return "SBAS works at 1 Hz only" if interval_ms < 1000 else ""

    # The words of the newer chips, whose settings cannot be read back.

    def _unread(self, what: str) -> "Steps[None]":
        yield None
        if self.is_older():
            raise cannot(what)

    def read_motion(self) -> "Steps[None]":
        return self._unread("be told how it moves")

    def read_systems(self) -> "Steps[None]":
        return self._unread("choose its satellite systems")

    def read_pps(self) -> "Steps[None]":
        return self._unread("change its pulse")

    def read_sbas(self) -> "Steps[bool]":
        from gpsbox.receivers.mtk_modes import read_sbas

        return read_sbas(self)

    def set_sbas(self, on: bool) -> "Steps[None]":
        from gpsbox.receivers.mtk_modes import set_sbas

        return set_sbas(self, on)

    def set_motion(self, model: str) -> "Steps[Result]":
        from gpsbox.receivers.mtk_modes import set_motion

        return set_motion(self, model)

    def set_systems(self, names: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.mtk_modes import set_systems

        return set_systems(self, names)

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        from gpsbox.receivers.mtk_modes import set_pps

        return set_pps(self, pulse)

    def sleep(self, seconds: int) -> "Steps[Result]":
        from gpsbox.receivers.mtk_modes import sleep

        return sleep(self, seconds)

    def wake(self) -> "Steps[Result]":
        from gpsbox.receivers.mtk_modes import wake

        return wake(self)

    # The commands of its table.

    def carry_out(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        data = yield from self.ask(row["name"], fields, 1 if "once" in row["traits"] else TRIES)
        answer = result()
        if row["reply"]:
            from gpsbox.receivers.replies import decode

            answer.update(decode(row["reply"], data))
        return answer

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.mtk_commands import run

        return run(self, row, fields)

    def vet(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.mtk_commands import vet

        return vet(self, name, fields)

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.mtk_commands import make_room

        return make_room(self, name, fields)
