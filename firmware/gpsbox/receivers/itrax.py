"""$PFST: the Fastrax iTrax02, the Cirocomm CT5550 and the PCM-3292. A command is acknowledged by its echo."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.dialect import Dialect, always, cannot
from gpsbox.receivers.fields import (
    DONE,
    UNCONFIRMED,
    Ordered,
    as_line,
    by_fields,
    decimal_text,
    decode,
    is_hex,
    result,
    scaled,
    whole,
)
from gpsbox.receivers.link import ASLEEP, CUT_OFF, DEBUGGING, STOPPED, TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

_SENTENCES = ("GGA", "RMC", "GSA", "GSV", "GLL", "VTG", "ZDA", "FOM", "PPS")
_BITS = (0x2000, 0x8000, 0x0002, 0x0001, 0x1000, 0x4000, 0x0004, 0x0020, 0x0010)  # in NMEA's mask
_FACTORY_MASK = const(0xA003)
PPS_MODES = ("off", "survey", "static", "roving")
_WAKING_S = const(3)  # from the end of a sleep to the first sentence
FLASH_MS = const(3000)
_SHORTEST_MS = const(100)
_FACTORY_BAUD = const(4800)
_MOST_LOGS = const(1000)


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


def add_note(answer: "Result", note: object) -> None:
    if note:
        answer["note"] = "%s; %s" % (answer["note"], note) if "note" in answer else note


def mask_of(names: "Periods | list[str] | set[str]") -> int:
    return sum([bit for name, bit in zip(_SENTENCES, _BITS) if name in names])


def _periods_of(mask: int) -> "Periods":
    return {name: 1 for name, bit in zip(_SENTENCES, _BITS) if mask & bit}


def _check_echo(name: str, fields: "list[str]", echo: "list[str]") -> None:
    """The value must come back, though a fraction may be rounded. CONF's follows its id."""
    for sent, echoed in zip(fields[: 2 if name == "CONF" else 1], echo):
        one, other = scaled(sent) or 0, scaled(echoed)
        slack = max(abs(one) // 20, 50000) if "." in sent else 0
        if sent and (other is None or abs(one - other) > slack):
            raise Refused("refused: the receiver answered " + ",".join([name] + echo))


class Driver(Dialect):
    bauds = (1200, 2400, 4800, 9600, 19200, 57600, 115200)
    sentences = _SENTENCES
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
        return subjob(self.link.ask(name, packets, match, extra_ms))

    def _read_field(self, name: str) -> "Steps[str]":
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

    def stopped(self, work: "Steps[Result]", mode: str = "") -> "Steps[Result]":
        """Do the work with navigation stopped. If it was running, start it again, whatever happens."""
        if self.receiver.resting == STOPPED:
            return work
        return always(self._stop_and(work), self.start(mode))

    def _stop_and(self, work: "Steps[Result]") -> "Steps[Result]":
        note = yield from self.stop()
        answer = yield from work
        add_note(answer, note)
        return answer

    def stop(self, save: bool = False) -> "Steps[str | None]":
        """Return what that has done to the receiver's own log, if the box started one."""
        self.link.undo = packet("START", [])
        yield from self.ask("STOP", ["1" if save else "0"], TRIES, FLASH_MS if save else 0)
        self.receiver.resting = STOPPED
        if "ALTAID" in self.receiver.kept:  # STOP ends it
            yield from self.ask("ALTAID", self.receiver.kept["ALTAID"])
        return self._end_log()

    def _end_log(self) -> "str | None":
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

    def logs(self) -> "Steps[Result]":
        count = whole("".join((yield from self.ask("LOGNUM", []))[:1])) or 0
        for number in range(1, min(count, _MOST_LOGS) + 1):
            entry = yield from self.command("LOGINFO", number)
            del entry["result"]
            self.link.job.items.append(entry)
        return result(
            DONE, ("logs", count), ("free_items", (yield from self.command("LOGFREE")).get("items"))
        )

    def datum_fields(self, number: int) -> "list[int]":
        if not (-1 <= number <= 218 or number == 300):
            raise ValueError("the datum must be -1 to 218 or 300")
        return [number]

    def read_datum(self) -> "Steps[int | None]":
        return whole("".join((yield from self.ask("DATUM", []))[:1]))

    def read_mask(self) -> "Steps[int]":
        """It is remembered, as one that does not tell it shows nothing while navigation is stopped."""
        text = yield from self._read_field("NMEA")
        mask = int(text, 16) if is_hex(text) else (yield from self._observe_mask())
        self.receiver.kept["NMEA"] = ["%04X" % mask]
        return mask

    def _observe_mask(self) -> "Steps[int]":
        """What is heard adds to the last known mask: without a fix, some sentences do not come."""
        link = self.link
        names: set[str] = set()
        link.on_standard = lambda line: names.add(line[3:6])
        yield from link.pause(2 * link.timeout_ms())
        link.on_standard = None
        for message in link.inbox:
            if message.startswith(b"$PFST,"):
                names.add(message[6:9].decode())  # FOM and PPS
        known = int(self.receiver.kept.get("NMEA", ["0"])[0], 16) or mask_of(link.settings.rx_sentences or {})
        mask = known | mask_of(names)
        return mask if mask & ~mask_of(["GSV"]) else _FACTORY_MASK

    def _read_interval(self) -> "Steps[int]":
        return (scaled((yield from self._read_field("FIXRATE"))) or 0) // 1000000 or 1000

    def need_one_hertz(self) -> "Steps[None]":
        if (yield from self._read_interval()) != 1000:
            raise ValueError("the pulse needs one fix a second: rx rate 1")

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        return (yield from self._read_interval()), _periods_of((yield from self.read_mask()))

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        from gpsbox.receivers.budget import make_room

        yield None
        self.need_sentences(periods or ())
        if interval_ms and interval_ms < _SHORTEST_MS:
            raise cannot("do that rate, only 0.001 to 10 Hz")
        if periods and max(periods.values()) > 1:
            raise cannot("send a sentence less often than its fixes")
        if interval_ms not in (None, 1000) and self.link.settings.rx_pps not in (None, "off"):
            raise ValueError("the pulse needs one fix a second; first give rx pps off")
        old_interval, old_periods = yield from self.read_output()
        interval_ms = interval_ms or old_interval
        note = yield from make_room(self, interval_ms, periods or old_periods)
        if periods:  # always, as the old ones may be a guess
            yield from self.command("NMEA", "%04X" % mask_of(periods))
        if interval_ms != old_interval:
            yield from self.command("FIXRATE", decimal_text(interval_ms))
        return result(DONE, ("note", note)) if note else result()

    def read_pps(self) -> "Steps[str | None]":
        mode = whole((yield from self._read_field("PPSMODE")))
        return PPS_MODES[mode] if mode is not None and 0 <= mode < len(PPS_MODES) else None

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        from gpsbox.receivers.itrax_timing import set_pps

        return set_pps(self, pulse, afresh)

    # The commands of its table.

    def vet(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        yield None
        if "".join(fields).strip("0") or self.receiver.pins.get("pin_wake"):
            return None
        return "with no time and no wake pin wired, the receiver sleeps until its power is cut"

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        if name == "PPSMODE":
            if int(fields[0]):
                yield from self.need_one_hertz()
            return None
        from gpsbox.receivers import budget

        yield None
        interval_ms, periods = yield from self.read_output()
        if name == "FIXRATE":
            interval_ms = (scaled(fields[0]) or 0) // 1000000
        elif fields[0]:
            periods = _periods_of(int(fields[0], 16))
        if fields[1:]:
            budget.must_fit(self.link, interval_ms, periods, int(fields[1]))
            return None
        return (yield from budget.make_room(self, interval_ms, periods))

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        traits, work = row["traits"].split(), self._carry_out(row, fields)
        if "stop" in traits or (fields and "stop_to_set" in traits):
            work = self.stopped(work)
        if row["name"] == "LOGGET":
            return self._after_reading_mask(work)
        if row["name"] == "RESETDATA":
            from gpsbox.receivers.itrax_power import erase_data

            return erase_data(self, work)
        return work

    def _after_reading_mask(self, work: "Steps[Result]") -> "Steps[Result]":
        yield from self.read_mask()
        return (yield from work)

    def _carry_out(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        name = row["name"]
        if name == "PROBE":
            yield from self.link.probe()
            return result()
        if name == "LOGGET":
            from gpsbox.receivers.itrax_logs import download

            yield None
            return (yield from subjob(download(self.link, fields)))
        if name == "NMEA" and fields[1:] and int(fields[1]) != self.link.feed.baud:
            from gpsbox.receivers.budget import change

            yield from change(self, int(fields[1]), packet(name, fields))
            self._note_effect(row, fields)
            return result(DONE, ("speed", self.link.feed.baud))
        if name == "RESTORE":
            return (yield from self._restore(row))
        last = name in ("PWRDOWN", "ITALK")
        answer = yield from self._last_command(row, fields) if last else self._plain(row, fields)
        self._note_effect(row, fields)
        return answer

    def _plain(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        name, traits = row["name"], row["traits"].split()
        tries = 1 if "once" in traits else TRIES
        try:
            echo = yield from self.ask(name, fields, tries, FLASH_MS if "slow" in traits else 0)
        except NoAnswer as error:
            if "once" in traits or not (yield from self.link.answers()):
                raise error
            raise NoAnswer("no answer to %s, though the receiver is listening: it may have refused" % name)
        if "echoed" in traits:
            _check_echo(name, fields, echo)
        answer = result()
        answer.update(decode(row["reply"], echo))
        return answer

    def _last_command(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        """The receiver may be gone before its echo is out."""
        heard = not self.receiver.health.silent()
        try:
            return (yield from self._plain(row, fields))
        except NoAnswer as error:
            if (yield from self.link.answers()) or not heard:
                raise error
        return result(UNCONFIRMED)

    def _restore(self, row: "Row") -> "Steps[Result]":
        """The factory's parameters include its baud rate."""
        link, before = self.link, self.link.feed.baud
        self.receiver.kept.clear()
        self.receiver.edge = None
        link.reset = True
        try:
            yield from self._plain(row, [])
        except NoAnswer as error:
            if not (yield from subjob(self._find_again())) or link.feed.baud == before:
                raise error
        else:
            yield from subjob(self._find_again())
        return result()

    def _find_again(self) -> "Steps[bool]":
        """The usual rate is tried first, since a small board has hardly the RAM for a search besides."""
        link, before = self.link, self.link.feed.baud
        link.feed.set_baud(_FACTORY_BAUD)
        if (yield from link.answers()):
            return True
        link.feed.set_baud(before)
        from gpsbox.receivers.detection import locate

        yield None
        return (yield from locate(link))

    def _note_effect(self, row: "Row", fields: "list[str]") -> None:
        """Tell the supervisor what follows from a command that was carried out."""
        receiver, name = self.receiver, row["name"]
        if name == "STOP":
            receiver.resting = STOPPED
            receiver.kept.pop("ALTAID", None)
            self._end_log()
        elif name == "LOGSTOP":
            self._end_log()
        elif name == "DEBUG" and int(fields[0]):
            receiver.resting = receiver.resting or DEBUGGING
        elif (name, receiver.resting) in (("START", STOPPED), ("DEBUG", DEBUGGING)):
            receiver.resting = None
        elif name == "ITALK":
            receiver.resting = CUT_OFF
        elif name == "PWRDOWN":
            seconds = sum([int(field or "0") * unit for field, unit in zip(fields, (3600, 60, 1))])
            receiver.resting = ASLEEP
            receiver.rest_s = seconds + _WAKING_S if seconds else 0
        elif fields and name == "FIXRATE":
            receiver.health.asked_s = int(float(fields[0]))
        elif fields and name == "PULSEPOL":
            receiver.edge = "rising" if fields[0] == "1" else "falling"
        elif fields and fields[0] and "kept" in row["traits"]:
            receiver.kept[name] = fields
