"""The `$PCAS` commands, which are never acknowledged, and the binary ones, which are."""

import struct
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial

from .. import arguments
from ..arguments import among, integer, parse
from ..nmea import frame
from ..wire import MILLISECOND, SECOND, duration
from .engine import SENTENCES, Engine, Pulse, Settings, TimeMode, text
from .frames import OVERHEAD, SYNC, Kind, pack, unpack

BAUDS = (4800, 9600, 19200, 38400, 57600, 115200)
COLD, FACTORY = 2, 3
CLEAR, SAVE, LOAD = range(3)
CFG_CLASS, NMEA_CLASS = 0x06, 0x4E
NMEA_IDS = {0: "GGA", 1: "GLL", 2: "GSA", 3: "GSV", 4: "RMC", 5: "VTG", 8: "ZDA"}
APPLY_MODEL, APPLY_SYSTEMS = 0x001, 0x100
LONGEST_INPUT = 512
UBX_VERSION_QUERY = bytes.fromhex("b5620a0400000e34")
NAVX = struct.Struct("<IB8xB30x")
NAVMODE = struct.Struct("<BB14x")
AUTOMATIC_FIX_MODE = 3
TP = struct.Struct("<IIBbBBf")
TMODE = struct.Struct("<H2x3dfIf")
AID_INI = struct.Struct("<4d20xHxB")

Answers = list[bytes] | None  # the payloads that go before the ACK; None for a NAK


class Casic(Engine):
    intervals_ms: Sequence[int] = (1000, 500, 250, 200, 100)  # an L76K lists only 1000, 500 and 200
    fitted_systems = 7  # a 5N-31 has 3, which is GPS and BeiDou
    has_standby = True  # $PCAS12 is documented only for the 5L
    names_hardware = True  # a 5N-71 does not answer $PCAS06,1
    hears_binary = True
    answers_ubx = True  # it answers u-blox's MON-VER in part; the form here is invented
    acknowledges_aiding = True  # the specification promises an ACK only for CFG messages
    restart_keeps_settings = True  # over a hot, warm or cold start

    def _factory_state(self) -> None:
        super()._factory_state()
        self.frames: list[tuple[bytes, bytes]] = []  # the kind and payload of each that was heard
        self._binary = b""

    def write(self, data: bytes, host_baud: int) -> None:
        super().write(data, host_baud)
        if host_baud != self.baud or self.mode != "nmea":
            return
        self._answer_at = (
            self.now + duration(len(data), host_baud) + round(self.answer_delay_ms * MILLISECOND)
        )
        self._binary = (self._binary + data)[-LONGEST_INPUT:]
        if UBX_VERSION_QUERY in self._binary:
            self._binary = self._binary.replace(UBX_VERSION_QUERY, b"")
            if self.answers_ubx:
                self._reply(_ubx(b"\x05\x01", b"\x0a\x04"))
        at = 0
        while self.hears_binary and (at := self._binary.find(SYNC, at)) >= 0:
            if message := unpack(self._binary[at:]):
                self._binary, at = self._binary[at + len(message[1]) + OVERHEAD :], 0
                self._heard = b""
                self._hear_frame(*message)
            else:
                at += 1

    def _reply(self, data: bytes) -> None:
        """An answer waits behind the sentences, and is lost if their queue is full."""
        if self.drop_answers > 0:
            self.drop_answers -= 1
        else:
            self._at(self._answer_at, lambda: self._transmit(data if self._has_room(len(data)) else b""))

    # Sentences

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        if checksum_ok and fields[0] in COMMANDS:
            run, kinds, required = COMMANDS[fields[0]]
            with suppress(ValueError):  # a bad command is ignored without a word
                run(self, *parse(kinds, fields[1:], required))

    def _save(self) -> None:
        self.saved = deepcopy(self.settings)
        self.flash_writes += 1

    def _set_baud(self, code: int) -> None:
        self.settings.baud = BAUDS[code]
        self._after_answer(self._switch_baud)

    def _switch_baud(self) -> None:
        self._wire.cut(self.now)
        self.baud = self.settings.baud

    def _set_interval(self, ms: int) -> None:
        if ms in self.intervals_ms:
            self.settings.fix_ms = ms
            self._retime()

    def _set_rates(self, *periods: int | None) -> None:
        given = zip(SENTENCES, periods, strict=False)
        self.settings.rates.update({name: period for name, period in given if period is not None})

    def _set_systems(self, bits: int) -> None:
        self.settings.systems = bits & self.fitted_systems or self.settings.systems

    def _set_nmea_version(self, version: int) -> None:
        self.settings.nmea_version = version

    def _set_model(self, model: int) -> None:
        self.settings.model = model

    def _set_satellites(self, system: int, mask: str) -> None:
        self.settings.satellite_masks[system] = int(mask, 16)

    def _tell(self, number: int) -> None:
        notice = self._product().get(number)
        if notice and (self.names_hardware or not notice.startswith("HW=")):
            self._reply(frame(text(notice)))

    def _restart(self, kind: int) -> None:
        self._after_answer(partial(self._start_again, kind))

    def _start_again(self, kind: int) -> None:
        if kind >= COLD:
            self._forget_fix()
        if kind == FACTORY:
            self._erase()
        if kind == FACTORY or not self.restart_keeps_settings:
            self._load_saved()
        self._reboot()

    def _erase(self) -> None:
        self.saved = Settings(self.default_baud)
        self.flash_writes += 1

    def _stand_by(self, seconds: int) -> None:
        if self.has_standby:
            self._halt("standby")
            self._at(self.now + seconds * SECOND, self._leave_standby)

    def _leave_standby(self) -> None:
        self.mode = "nmea"
        self._start_navigation()

    def _upgrade(self) -> None:
        self._halt("loader")

    # Frames

    def _hear_frame(self, kind: bytes, payload: bytes) -> None:
        self.frames.append((kind, payload))
        self.commands.append(pack(kind, payload).hex())
        if self.drop_commands > 0:
            self.drop_commands -= 1
            return
        handler = (MESSAGES | FIRMWARE_MESSAGES[self.firmware]).get(kind)
        try:
            answers = handler(self, payload) if handler else None
        except struct.error:
            answers = None
        if kind[0] == CFG_CLASS or answers is None or self.acknowledges_aiding:
            verdict = pack(Kind.NAK if answers is None else Kind.ACK, kind + bytes(2))
            self._reply(b"".join(pack(kind, answer) for answer in answers or ()) + verdict)

    def _msg(self, payload: bytes) -> Answers:
        rates = self.settings.rates
        if not payload:
            return [struct.pack("<BBH", NMEA_CLASS, number, rates[name]) for number, name in NMEA_IDS.items()]
        group, number, period = struct.unpack("<BBH", payload)
        if group == NMEA_CLASS and number in NMEA_IDS:
            rates[NMEA_IDS[number]] = period
        return []

    def _rate(self, payload: bytes) -> Answers:
        if not payload:
            return [struct.pack("<H2x", self.settings.fix_ms)]
        (ms,) = struct.unpack("<H2x", payload)
        self._set_interval(ms)
        return [] if ms in self.intervals_ms else None

    def _rst(self, payload: bytes) -> Answers:
        (kind,) = struct.unpack("<3xB", payload)
        self._after_sending(partial(self._start_again, kind))
        return []

    def _cfg(self, payload: bytes) -> Answers:
        (mode,) = struct.unpack("<2xBx", payload)
        action = {CLEAR: self._erase, SAVE: self._save, LOAD: self._load_saved}.get(mode)
        if action:
            action()
        return [] if action else None

    def _tp(self, payload: bytes) -> Answers:
        if not payload:
            return [TP.pack(*self.settings.pulse)]
        self.settings.pulse = Pulse(*TP.unpack(payload))
        return []

    def _tmode(self, payload: bytes) -> Answers:
        if not payload:
            answer = TMODE.pack(*self.settings.time_mode)
            return [answer[:2] + self._random.randbytes(2) + answer[4:]]  # as a real one does
        self.settings.time_mode = TimeMode(*TMODE.unpack(payload))
        return []

    def _navx(self, payload: bytes) -> Answers:
        if not payload:
            return [NAVX.pack(0, self.settings.model, self.settings.systems)]
        mask, model, systems = NAVX.unpack(payload)
        if mask & APPLY_MODEL:
            self._set_model(model)
        if mask & APPLY_SYSTEMS:
            self._set_systems(systems)
        return []

    def _navmode(self, payload: bytes) -> Answers:
        if not payload:
            return [NAVMODE.pack(self.settings.model, AUTOMATIC_FIX_MODE)]
        model, fix_mode = NAVMODE.unpack(payload)
        if not fix_mode:
            return None
        self._set_model(model)
        return []

    def _aid(self, payload: bytes) -> Answers:
        """Latitude, longitude, metres, the second of the week, the week, and the flags."""
        self.aiding, self._aided = list(AID_INI.unpack(payload)), True
        return []


def _ubx(kind: bytes, payload: bytes) -> bytes:
    body = kind + struct.pack("<H", len(payload)) + payload
    weighted = sum(byte * (len(body) - at) for at, byte in enumerate(body))
    return b"\xb5\x62" + body + bytes((sum(body) % 256, weighted % 256))


# What carries each out, its arguments, and how many of them are required.
COMMANDS: dict[str, tuple[Callable[..., None], tuple[arguments.Kind, ...], int]] = {
    "PCAS00": (Casic._save, (), 0),
    "PCAS01": (Casic._set_baud, (integer(0, 5),), 1),
    "PCAS02": (Casic._set_interval, (integer(100, 1000),), 1),
    "PCAS03": (Casic._set_rates, (integer(0, 9),) * 18, 0),
    "PCAS04": (Casic._set_systems, (integer(1, 7),), 1),
    "PCAS05": (Casic._set_nmea_version, (among({1, 2, 5, 9}),), 1),
    "PCAS06": (Casic._tell, (integer(0, 6),), 1),
    "PCAS10": (Casic._restart, (integer(0, 3),), 1),
    "PCAS11": (Casic._set_model, (integer(0, 7),), 1),
    "PCAS12": (Casic._stand_by, (integer(1, 65535),), 1),
    "PCAS15": (Casic._set_satellites, (integer(2, 5), arguments.text("[0-9A-F]{1,8}")), 2),
    "PCAS20": (Casic._upgrade, (), 0),
}
Messages = dict[bytes, Callable[[Casic, bytes], Answers]]
MESSAGES: Messages = {
    Kind.MSG: Casic._msg,
    Kind.RST: Casic._rst,
    Kind.RATE: Casic._rate,
    Kind.CFG: Casic._cfg,
    Kind.TP: Casic._tp,
    Kind.AID_INI: Casic._aid,
}
FIRMWARE_MESSAGES: dict[int, Messages] = {
    5: {Kind.TMODE: Casic._tmode, Kind.NAVX: Casic._navx},
    6: {Kind.NAVMODE: Casic._navmode},
}
