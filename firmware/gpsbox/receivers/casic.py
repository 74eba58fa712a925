"""$PCAS: CASIC receivers, such as the ATGM336H and the Quectel L76K.

No $PCAS command is acknowledged, so what it has set is read back with a binary query. Those are acknowledged.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.binary import casic_frame, kind_of, listen, payload_of
from gpsbox.receivers.dialect import Dialect, cannot
from gpsbox.receivers.fields import Ordered, as_line, result, sentence, whole
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

_NAK = const(0x0500)
_ACK = const(0x0501)
_CFG_MSG = const(0x0601)
_CFG_RATE = const(0x0604)
_NMEA_CLASS = const(0x4E)
_NMEA_IDS = (0, 1, 2, 3, 4, 5, 8)  # of Driver.sentences, in V5's CFG-MSG
_NOTICE = b"TXT,01,01,02,"
_ITEMS = "SW= HW= MO= CI= --- BS= IC="  # how the answers to $PCAS06 start, by its argument
_FIRMWARE = const(0)
_CHIP = const(6)
_QUEUED_BYTES = const(6000)  # ahead of an answer, once its sentences have overfilled the line


def packet(name: str, *fields: object) -> bytes:
    return as_line(sentence(",".join(["PCAS" + name] + list(map(str, fields)))))


def notice_of(message: bytes, start: str = "") -> "str | None":
    """What follows `start` in a TXT sentence that is a notice, and not a warning or the antenna's state."""
    head = _NOTICE + start.encode()
    return message[3 + len(head) :].decode() if kind_of(message) < 0 and message.startswith(head, 3) else None


class Driver(Dialect):
    bauds = (4800, 9600, 19200, 38400, 57600, 115200)  # in the order of $PCAS01
    sentences = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")  # in the order of $PCAS03

    def ask(self, item: int, tries: int = TRIES) -> "Steps[str]":
        start = _ITEMS.split()[item]
        queries = [packet("06", item)] * tries
        return self.link.ask("PCAS06", queries, lambda message: notice_of(message, start), self._late_ms())

    def exchange(self, kind: int, payload: bytes = b"", tries: int = TRIES) -> "Steps[list[bytes]]":
        """Send a frame, and return the payloads that come before its ACK. No payload makes it a query."""
        name = "message %02X-%02X" % (kind >> 8, kind & 255)
        answers: list[bytes] = []

        def match(message: bytes) -> "list[bytes] | None":
            heard = kind_of(message)
            if heard == kind:
                answers.append(payload_of(message))
            elif heard in (_ACK, _NAK) and payload_of(message)[:2] == kind.to_bytes(2, "big"):
                if heard == _NAK:
                    raise Refused("refused: it does not take " + name)
                return answers if answers or payload else None  # else that was an earlier command's ACK
            return None

        listen(self.link)
        return self.link.ask(name, [casic_frame(kind, payload)] * tries, match, self._late_ms())

    def _late_ms(self) -> int:
        return self.link.line_ms(_QUEUED_BYTES) if self.receiver.health.saturated() else 0

    def generation(self) -> "Steps[int | None]":
        """5 of URANUS5,V5.3.0.0. V6 has dropped some of V5's binary messages, and renumbered others."""
        return whole((yield from self.ask(_FIRMWARE)).partition(",")[0].replace("URANUS", ""))

    def is_v5(self) -> "Steps[bool]":
        """Or older."""
        return 0 < ((yield from self.generation()) or 0) <= 5

    def baud_command(self, baud: int) -> bytes:
        return packet("01", self.bauds.index(baud))

    def info(self) -> "Steps[Result]":
        answer: Result = Ordered()
        answer["firmware"] = yield from self.ask(_FIRMWARE)
        try:
            answer["hardware"] = yield from self.ask(_CHIP, 1)
        except NoAnswer:
            pass  # the specification does not list that query
        return answer

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        try:
            if (yield from self.is_v5()):
                interval_ms = int.from_bytes((yield from self.exchange(_CFG_RATE))[-1][:2], "little")
                return interval_ms or 1000, self._periods_of((yield from self.exchange(_CFG_MSG)))
        except (NoAnswer, Refused):
            pass  # a full line loses answers, but still shows what is sent
        return (yield from subjob(self._observe()))

    def _periods_of(self, payloads: "list[bytes]") -> "Periods":
        periods = {
            self.sentences[_NMEA_IDS.index(payload[1])]: int.from_bytes(payload[2:], "little")
            for payload in payloads
            if len(payload) == 4 and payload[0] == _NMEA_CLASS and payload[1] in _NMEA_IDS
        }
        return {name: periods[name] for name in periods if periods[name]}

    def _observe(self) -> "Steps[tuple[int, Periods]]":
        from gpsbox.receivers.output import observe

        yield None
        return (yield from observe(self.link))

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        self.need_sentences(periods or ())
        if interval_ms not in (None, 100, 200, 250, 500, 1000):
            raise cannot("fix at that rate, only at 1, 2, 4, 5 or 10 Hz")
        if periods and max(periods.values()) > 9:
            raise cannot("send a sentence less often than every 9 fixes")
        old_interval, old_periods = yield from self.read_output()
        from gpsbox.receivers.budget import make_room

        note = yield from make_room(self, interval_ms or old_interval, periods or old_periods)
        fields = [periods.get(name, 0) if periods else "" for name in self.sentences]
        antenna = max(1, min(9, 1000 // (interval_ms or old_interval)))  # its state, about once a second
        yield from self.link.send(packet("03", *(fields + [antenna] + [""] * 10)))
        if interval_ms:
            yield from self.link.send(packet("02", interval_ms))
        yield from self.ask(_FIRMWARE)  # its answer comes behind what was queued before the change
        answer = result()
        if note:
            answer["note"] = note
        return answer

    def read_motion(self) -> "Steps[str | None]":
        from gpsbox.receivers.casic_navigation import read_motion

        return read_motion(self)

    def set_motion(self, model: str) -> "Steps[Result]":
        from gpsbox.receivers.casic_navigation import MODELS, set_model

        return set_model(self, MODELS.index(model))

    def read_systems(self) -> "Steps[list[str] | None]":
        from gpsbox.receivers.casic_navigation import read_systems

        return read_systems(self)

    def set_systems(self, names: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.casic_navigation import bits_of, set_systems

        return set_systems(self, bits_of(names))

    def read_pps(self) -> "Steps[str | None]":
        from gpsbox.receivers.casic_timing import read_pps

        return read_pps(self)

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        from gpsbox.receivers.casic_timing import set_pps

        return set_pps(self, pulse)

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers.casic_timing import aid

        return aid(self, place)

    def restart(self, kind: str) -> "Steps[Result]":
        return self.command("10", ("hot", "warm", "cold", "factory").index(kind))

    def sleep(self, seconds: int) -> "Steps[Result]":
        from gpsbox.receivers.casic_commands import sleep

        return sleep(self, seconds)

    def wake(self) -> "Steps[Result]":
        from gpsbox.receivers.casic_commands import wake

        return wake(self)

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.casic_commands import make_room

        return make_room(self, name, fields)

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.casic_commands import run

        return run(self, row["name"], fields)
