"""UBX: u-blox receivers. A CFG message is answered by an ACK or a NAK, and a poll by a message of its kind.

Settings go by the names in tables/ublox_keys.txt, whichever way a generation has them. All go to its RAM.
"""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.jobs import subjob
from gpsbox.loader import Scope
from gpsbox.receivers import Refused
from gpsbox.receivers.binary import kind_of, listen, payload_of, ubx_frame
from gpsbox.receivers.dialect import Dialect, cannot
from gpsbox.receivers.fields import result
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from typing import Iterable, Mapping

    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.link import Link, Periods, Result
    from gpsbox.tables import Row

    Values = Mapping[str, int | None]  # by the settings' names; None leaves one as it is

_BAUD_KEY = const(0x40520001)
_FIRST_WITH_KEYS = const(9)  # generation
_CFG = const(0x06)  # the only class that is acknowledged
_NAK = const(0x0500)
_ACK = const(0x0501)
# Of the three airborne models, that for under 4 g has the widest limits.
_MODELS = {"portable": 0, "stationary": 2, "pedestrian": 3, "car": 4, "sea": 5, "airborne": 8}
_FIRST_AIRBORNE = const(6)


def packed(value: int, size: int) -> bytes:
    return (value & ((1 << 8 * size) - 1)).to_bytes(size, "little")


def field(payload: bytes, form: str, at: str) -> int:
    """The number of a type such as I2, at a byte or a byte.bit."""
    start, _, bit = at.partition(".")
    size = int(form[1])
    data = payload[int(start) : int(start) + size]
    if len(data) < size:
        raise Refused("refused: its answer is too short")
    value = int.from_bytes(data, "little")
    if bit:
        return value >> int(bit) & 1
    return value - (1 << 8 * size) if form[0] == "I" and value >> (8 * size - 1) else value


def message(name: str, *values: int) -> bytes:
    """The frame of a row of tables/ublox_messages.txt."""
    row = tables.find("ublox_messages", name)
    assert row
    payload, left = b"", list(values)
    for word in row["payload"].split():
        payload += packed(left.pop(0), int(word[1])) if word[0] in "UI" else bytes.fromhex(word)
    return ubx_frame(int(row["kind"], 16), payload)


def setting(name: str, *columns: str) -> "list[str]":
    """These cells of its row of tables/ublox_keys.txt. One whose first is empty cannot be set this way."""
    row = tables.find("ublox_keys", name)
    if not row or not row[columns[0]]:
        raise cannot("set " + name)
    return [row[column] for column in columns]


class Driver(Dialect):
    bauds = (4800, 9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
    sentences = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "GRS", "GST", "ZDA")

    def __init__(self, link: "Link", name: str) -> None:
        super().__init__(link, name)
        listen(link)

    def ask(self, name: str, frame: bytes, is_poll: bool = False, tries: int = TRIES) -> "Steps[bytes]":
        """The payload of the answer to a poll. Its ACK is awaited too, or it could pass for the next one."""
        kind, asked = kind_of(frame), frame[2:4]
        replies = [] if is_poll else [b""]

        def match(message: bytes) -> "bytes | None":
            heard, payload = kind_of(message), payload_of(message)
            if heard == _NAK and payload == asked:
                raise Refused("refused: it does not take this " + name)
            if heard == kind and is_poll and payload:
                replies.append(payload)
            ended = heard == _ACK and payload == asked if kind >> 8 == _CFG else heard == kind
            return replies[-1] if ended and replies else None

        return self.link.ask(name, [frame] * tries, match)

    def generation(self) -> "Steps[Row]":
        """Its row of tables/ublox_generations.txt."""
        if "MON-VER" not in self.receiver.kept:
            yield from subjob(self._identify())
        row = tables.find("ublox_generations", self.receiver.kept["MON-VER"][0])
        assert row
        return row

    def _identify(self) -> "Steps[Result]":
        from gpsbox.receivers.ublox_start import identify

        return (yield from identify(self))

    def has_keys(self) -> "Steps[bool]":
        return int((yield from self.generation())["generation"]) >= _FIRST_WITH_KEYS

    def read(self, names: "Iterable[str]") -> "Steps[list[int]]":
        return subjob(self._exchange(dict.fromkeys(names), list(names)))

    def write(self, values: "dict[str, int]") -> "Steps[list[int]]":
        """Only what differs is sent, so that a survey, say, does not start again."""
        return subjob(self._exchange(values, list(values)))

    def _exchange(self, values: "Values", names: "list[str]") -> "Steps[list[int]]":
        if (yield from self.has_keys()):
            from gpsbox.receivers.ublox_keys import exchange
        else:
            from gpsbox.receivers.ublox_legacy import exchange
        return (yield from exchange(self, values, names))

    def read_motion(self) -> "Steps[str | None]":
        (number,) = yield from self.read(["NAVSPG-DYNMODEL"])
        if _FIRST_AIRBORNE <= number <= _MODELS["airborne"]:
            return "airborne"
        return {_MODELS[name]: name for name in _MODELS}.get(number, "model number %d" % number)

    def set_motion(self, model: str) -> "Steps[Result]":
        yield from self.write({"NAVSPG-DYNMODEL": _MODELS[model]})
        return result()

    # The rest is in modules that are loaded only while they are needed.

    def resume(self, silent: bool) -> "Steps[None]":
        """Other firmware may have left it stopped, or without NMEA."""
        yield from subjob(self._greet(silent))
        nmea, gga, rmc = yield from self.read(["UART1OUTPROT-NMEA", "NMEA-GGA", "NMEA-RMC"])
        if not (nmea and (gga or rmc)):
            from gpsbox.receivers.ublox_output import restore_nmea

            yield from restore_nmea(self)

    def _greet(self, silent: bool) -> "Steps[None]":
        from gpsbox.receivers.ublox_start import greet

        yield from greet(self, silent)

    def info(self) -> "Steps[Result]":
        from gpsbox.receivers.ublox_start import info

        return info(self)

    def baud_command(self, baud: int) -> bytes:
        kept = self.receiver.kept.get("MON-VER")
        if not kept:
            raise ValueError("the receiver has not said which u-blox it is; try rx detect")
        if int(kept[0]) < _FIRST_WITH_KEYS:
            return message("CFG-PRT", baud)
        with Scope():
            from gpsbox.receivers.ublox_keys import valset

            return valset([(_BAUD_KEY, baud)])

    def read_output(self) -> "Steps[tuple[int, Periods]]":
        from gpsbox.receivers.ublox_output import read_output

        return read_output(self)

    def set_output(self, interval_ms: "int | None", periods: "Periods | None") -> "Steps[Result]":
        from gpsbox.receivers.ublox_output import set_output

        return (yield from set_output(self, interval_ms, periods))

    def make_room(self, name: str, fields: "list[str]") -> "Steps[str | None]":
        from gpsbox.receivers.ublox_output import make_room_for

        return (yield from make_room_for(self, name, int(fields[0])))

    def read_systems(self) -> "Steps[list[str] | None]":
        from gpsbox.receivers.ublox_systems import read_systems

        return read_systems(self)

    def set_systems(self, names: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.ublox_systems import set_systems

        return set_systems(self, names)

    def read_sbas(self) -> "Steps[bool]":
        from gpsbox.receivers.ublox_systems import read_sbas

        return read_sbas(self)

    def set_sbas(self, on: bool) -> "Steps[None]":
        from gpsbox.receivers.ublox_systems import set_sbas

        return set_sbas(self, on)

    def read_pps(self) -> "Steps[str | None]":
        from gpsbox.receivers.ublox_pulse import read_pps

        return read_pps(self)

    def set_pps(self, pulse: "Pulse", afresh: bool) -> "Steps[None]":
        from gpsbox.receivers.ublox_pulse import set_pps

        return set_pps(self, pulse)

    def aid(self, place: "Place | None") -> "Steps[Result]":
        from gpsbox.receivers.ublox_power import aid

        return aid(self, place)

    def restart(self, kind: str) -> "Steps[Result]":
        from gpsbox.receivers.ublox_power import restart

        return restart(self, kind)

    def sleep(self, seconds: int) -> "Steps[Result]":
        from gpsbox.receivers.ublox_power import sleep

        return sleep(self, seconds)

    def wake(self) -> "Steps[Result]":
        from gpsbox.receivers.ublox_power import wake

        return wake(self)

    def run(self, row: "Row", fields: "list[str]") -> "Steps[Result]":
        from gpsbox.receivers.ublox_commands import run

        return run(self, row["name"], fields)
