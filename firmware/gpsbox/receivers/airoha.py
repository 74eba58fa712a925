"""$PAIR: Airoha receivers, such as Quectel's LC76G, LC86G and LC29H. PAIR001 acknowledges a command.

Quectel's own commands, $PQTM, have names where Airoha's have numbers.
"""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.receivers import Refused
from gpsbox.receivers.dialect import Dialect, cannot
from gpsbox.receivers.fields import as_line, by_fields, result, sentence, whole
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Periods, Result
    from gpsbox.tables import Row

_SUCCEEDED = "0"
_WORKING = "1"  # the real acknowledgement follows
_REASONS = {
    "2": "the command failed",
    "3": "it does not support the command",
    "4": "it does not take that value",
}
_BUSY = "5"
_BUSY_ERROR = "refused: the receiver is busy"
_BUSY_MS = const(500)
_EPOCH_MS = const(1500)  # its slowest rate is 1 Hz
_RESTARTS = {"hot": "004", "warm": "005", "cold": "006", "factory": "007"}
# Its normal mode is for any vehicle. Only the balloon mode, 3, has a fix above 10 km.
_MOTIONS = {"portable": 0, "car": 0, "sea": 0, "pedestrian": 1, "airborne": 3, "stationary": 4}
_SBAS = const(2)  # as a source of corrections
_PULSE_WITH_3D_FIX = const(2)
_PULSE_MS = const(100)


def _head(name: str) -> str:
    return ("PAIR" if name.isdigit() else "PQTM") + name


def _is_acknowledged(name: str, fields: "list[str]") -> bool:
    """Whether this is the command's last PAIR001. Raises Refused if it reports a failure."""
    if fields[0] != "PAIR001" or len(fields) < 3 or whole(fields[1]) != whole(name):
        return False
    if fields[2] == _BUSY:
        raise Refused(_BUSY_ERROR)
    if fields[2] not in (_SUCCEEDED, _WORKING):
        raise Refused("refused: " + _REASONS.get(fields[2], "the receiver answered " + ",".join(fields)))
    return fields[2] == _SUCCEEDED


class Driver(Dialect):
    bauds = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    sentences = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")  # in the order of their numbers in 062
    systems = ("GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC")  # and of the fields of 066
    stores_baud = True

    def answer_of(self, name: str, fields: "list[str]") -> "list[str] | None":
        if fields[0] != _head(name):
            return [] if _is_acknowledged(name, fields) else None
        if fields[1:2] == ["ERROR"]:
            raise Refused("refused: the receiver answered " + ",".join(fields))
        return fields[1:]

    def ask(self, name: str, *args: object, until: str = "", tries: int = TRIES) -> "Steps[list[str]]":
        """Send a command, and wait for its acknowledgement.

        A query goes on `until` the sentence of that name has come, and returns its data.
        """

        def match(fields: "list[str]") -> "list[str] | None":
            answer = self.answer_of(name, fields)
            if until:
                return fields[1:] if fields[0] == _head(until) else None
            # One that restarts for a command may never give the last acknowledgement.
            return fields if tries == 1 and fields[0] == "PAIR011" else answer

        line = as_line(sentence(",".join([_head(name)] + list(map(str, args)))))
        attempts = TRIES
        while True:
            try:
                return (yield from self.link.ask(_head(name), [line] * tries, by_fields(match)))
            except Refused as error:
                attempts -= 1
                if str(error) != _BUSY_ERROR or not attempts:
                    raise error
            yield from self.link.pause(_BUSY_MS)

    def read_number(self, query: str, *args: object) -> "Steps[int | None]":
        """The answer's last field."""
        return whole("".join((yield from self.ask(query, *args, until=query))[-1:]))

    def restarts_for(self, name: str, fields: "list[str]") -> "Steps[bool]":
        """Send a command for which some boards restart, and return whether this one did."""
        if (yield from self.ask(name, *fields, tries=1)):
            return True
        return bool((yield from self.link.wait(lambda line: line.startswith(b"$PAIR011") or None, _EPOCH_MS)))

    def resume(self, silent: bool) -> "Steps[None]":
        """It answers the probe in `rx sleep` too."""
        link = self.link
        start = link.port.ticks_ms()
        while not link.heard and link.since(start) < _EPOCH_MS:
            yield None
        if not link.heard:
            yield from self.ask("002")

    # The common words. Only a new baud rate and a factory reset write the receiver's flash.

    def info(self) -> "Steps[Result]":
        answer = yield from self.command("021")
        del answer["result"]
        answer.pop("more", None)
        return answer

    def restart(self, kind: str) -> "Steps[Result]":
        return self.command(_RESTARTS[kind])

    def read_motion(self) -> "Steps[str | None]":
        number = yield from self.read_number("081")
        for model in self.receiver.kept.get("080", []) + ["portable"] + list(_MOTIONS):
            if _MOTIONS[model] == number:
                return model
        return "its own mode %s" % number

    def set_motion(self, model: str) -> "Steps[Result]":
        yield from self.ask("080", _MOTIONS[model])
        self.receiver.kept["080"] = [model]  # which of those that share a mode was meant
        return result()

    def read_sbas(self) -> "Steps[bool]":
        return bool((yield from self.read_number("411"))) and (yield from self.read_number("401")) == _SBAS

    def set_sbas(self, on: bool) -> "Steps[None]":
        yield from self.ask("410", int(on))
        if on or (yield from self.read_number("401")) == _SBAS:  # RTCM is left alone
            yield from self.ask("400", _SBAS if on else 0)

    def read_pps(self) -> "Steps[str | None]":
        yield None
        return None

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        mode = pulse.get("rx_pps", "roving")
        if mode not in ("off", "roving"):
            raise cannot("hold a position for its pulse; use roving")
        if pulse.get("rx_cable_delay") or pulse.get("rx_polarity") == "falling":
            raise cannot("delay or invert its pulse; the clock has the setting cable_delay")
        length_ms = pulse.get("rx_pulse_length", _PULSE_MS)
        yield from self.ask("752", 0 if mode == "off" else _PULSE_WITH_3D_FIX, length_ms)

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        periods = {}
        for number, name in enumerate(self.sentences):
            try:
                period = yield from self.read_number("063", number)
            except Refused as error:
                if name != "ZDA":  # which an LC29H(DA) lacks
                    raise error
                period = 0
            if period:
                periods[name] = period
        return (yield from self.read_number("051")) or 1000, periods

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        old = yield from self.read_output()
        new = interval_ms or old[0], periods or old[1]
        if new != old:
            from gpsbox.receivers.airoha_output import change_output

            yield from change_output(self, old, new)
        self.link.expected = new
        return result()

    def read_systems(self) -> "Steps[list[str] | None]":
        flags = yield from self.ask("067", until="067")
        return [name for name, flag in zip(self.systems, flags) if flag == "1"]

    # The rest is in RAM only when it is used.

    def set_systems(self, names: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.airoha_output import set_systems

        return set_systems(self, names)

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.airoha_output import check_room

        return check_room(self, name, fields)

    def store_baud(self, baud: int) -> "Steps[str | None]":
        from gpsbox.receivers.airoha_actions import store_baud

        return store_baud(self, baud)

    def sleep(self, seconds: int) -> "Steps[Result]":
        from gpsbox.receivers.airoha_actions import sleep

        return sleep(self, seconds)

    def wake(self) -> "Steps[Result]":
        from gpsbox.receivers.airoha_actions import wake

        return wake(self)

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers.airoha_actions import aid

        return aid(self, place)

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.airoha_actions import run

        return run(self, row, fields)
