"""$PFST: the Fastrax iTrax02, the Cirocomm CT5550 and the PCM-3292. A command is acknowledged by its echo."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import Dialect
from gpsbox.receivers.fields import (
    DONE,
    Ordered,
    as_line,
    by_fields,
    result,
    scaled,
    whole,
)
from gpsbox.receivers.link import CUT_OFF, STOPPED, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.itrax_output import Changes
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

SENTENCES = ("GGA", "RMC", "GSA", "GSV", "GLL", "VTG", "ZDA", "FOM", "PPS")
PPS_MODES = ("off", "survey", "static", "roving")
FLASH_MS = const(3000)


def packet(name: str, fields: "list[str]") -> bytes:
    return as_line(",".join(["$PFST", name] + fields))


def answer_of(name: str, fields: "list[str]") -> "list[str] | None":
    """No manual shows an error reply, so it is whatever says ERR, or names the command in another place."""
    if fields[0] not in ("PFST", "CIRO") or len(fields) < 2 or fields[1] in ("FOM", "PPS"):
        return None
    fields = [field.strip() for field in fields[1:]]
    while fields[1:] and not fields[-1]:
        fields.pop()  # an iTrax03 ends in a comma
    if fields[0] == name:
        if name == "LOGNAME" or not "".join(fields[1:2]).upper().startswith("ERR"):
            return fields[1:]
    elif "ERR" not in fields[0].upper() and (fields[0].startswith("LOG") or name not in fields):
        return None
    raise Refused("refused: the receiver answered " + ",".join(fields))


class Driver(Dialect):
    bauds = (1200, 2400, 4800, 9600, 19200, 57600, 115200)
    sentences = SENTENCES
    wgs84 = (-1,)
    datum_at = ("DATUM", 0)

    def answer_of(self, name: str, fields: "list[str]") -> "list[str] | None":
        return answer_of(name, fields)

    def ask(
        self, name: str, fields: "list[str]", tries: int = TRIES, extra_ms: int = 0
    ) -> "Steps[list[str]]":
        if name == "NMEA" and not fields[1:]:  # without a speed, it may go back to 4800 baud
            fields = ["".join(fields), str(self.link.feed.baud)]
        packets = [packet(name, fields)] * tries
        if name == "LOGSTOP":  # a Cirocomm's manual prints this one with $CIRO
            packets[0 if self.receiver.decoder.rmc_ahead else 1] = b"$CIRO,LOGSTOP\r\n"
        match = by_fields(lambda answer: answer_of(name, answer))
        return self.link.ask(name, packets, match, extra_ms)

    def read_field(self, name: str) -> "Steps[str]":
        """A setting's first field, if it is told: no manual promises that for all."""
        try:
            return "".join((yield from self.ask(name, []))[:1])
        except NoAnswer:
            yield from self.link.probe()  # it may be one that refuses in silence
        except Refused:
            pass
        return ""

    def baud_command(self, baud: int) -> bytes:
        return packet("NMEA", ["", str(baud)])

    def resume(self, silent: bool) -> "Steps[None]":
        """It may have been left stopped, or in its debug display. Neither command affects one that is not."""
        yield from self.ask("START", [])
        if silent or self.receiver.health.quiet_s > self.receiver.health.still_s:
            try:
                yield from self.ask("DEBUG", ["0"], 1)
            except ValueError:
                pass  # only the iTrax02 has it

    def stop(self, save: bool = False) -> "Steps[str | None]":
        """Return what that has done to the receiver's own log, if the box started one."""
        self.link.undo = packet("START", [])
        yield from self.ask("STOP", ["1" if save else "0"], TRIES, FLASH_MS if save else 0)
        self.receiver.resting = STOPPED
        if "ALTAID" in self.receiver.kept:  # STOP ends it
            yield from self.ask("ALTAID", self.receiver.kept["ALTAID"])
        return self.end_log()

    def end_log(self) -> "str | None":
        mode = self.receiver.kept.get("LOGMODE", [""])[0]
        if mode in ("1", "2"):
            del self.receiver.kept["LOGMODE"]
            return (
                "stopping navigation for this has ended the receiver's own log; rx do LOGMODE 2 continues it"
            )
        return "stopping navigation for this has begun a new log in the receiver" if mode == "3" else None

    def start(self, mode: str) -> "Steps[None]":
        if self.receiver.resting != CUT_OFF:
            self.receiver.resting = None  # so that the supervisor goes on trying, if this fails
            yield from self.ask("START", [mode] if mode else [])
        self.link.undo = b""

    # The common words. Their settings stay in the receiver's RAM.

    def info(self) -> "Steps[Result]":
        version = ".".join((yield from self.ask("SW", []))[1:])
        try:
            hardware = " ".join((yield from self.ask("HW", [])))
        except ValueError:
            hardware = ""  # a PCM-3292's manual has no HW
        return Ordered((("firmware", version), ("hardware", hardware or None)))

    def restart(self, kind: str) -> "Steps[Result]":
        from gpsbox.receivers.itrax_power import restart

        return restart(self, kind)

    def sleep(self, seconds: int) -> "Steps[Result]":
        from gpsbox.receivers.itrax_power import sleep

        return sleep(self, seconds)

    def wake(self) -> "Steps[Result]":
        from gpsbox.receivers.itrax_power import wake

        return wake(self)

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers.itrax_timing import aid

        return aid(self, place)

    def datum_fields(self, number: int) -> "list[int]":
        if not (-1 <= number <= 218 or number == 300):
            raise ValueError("the datum must be -1 to 218 or 300")
        return [number]

    def read_datum(self) -> "Steps[int | None]":
        return whole("".join((yield from self.ask("DATUM", []))[:1]))

    def read_interval(self) -> "Steps[int]":
        return (scaled((yield from self.read_field("FIXRATE"))) or 0) // 1000000 or 1000

    def need_one_hertz(self) -> "Steps[None]":
        if (yield from self.read_interval()) != 1000:
            raise ValueError("the pulse needs one fix a second: rx rate 1")

    def read_pps(self) -> "Steps[str | None]":
        mode = whole((yield from self.read_field("PPSMODE")))
        return PPS_MODES[mode] if mode is not None and 0 <= mode < len(PPS_MODES) else None

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        from gpsbox.receivers.itrax_timing import set_pps

        return set_pps(self, pulse, afresh)

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        from gpsbox.receivers.itrax_output import read_output

        return read_output(self)

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        changes, note = yield from subjob(self._prepare_output(interval_ms, periods))
        for name, argument in changes:
            yield from self.command(name, argument)
        return result(DONE, ("note", note)) if note else result()

    def _prepare_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Changes]":
        from gpsbox.receivers.itrax_output import prepare

        return (yield from prepare(self, interval_ms, periods))

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.itrax_output import make_room_for

        return (yield from make_room_for(self, name, fields))

    def vet(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.itrax_power import vet

        return vet(self, name, fields)

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.itrax_commands import run

        return run(self, row, fields)
