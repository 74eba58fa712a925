"""What a u-blox does with UBX frames and `$PUBX` sentences."""

from collections.abc import Callable
from functools import partial

from ..wire import MILLISECOND, duration
from . import frames
from .engine import Engine
from .frames import HEAD, OVERHEAD, SYNC, Message, build
from .models import (
    BAUDS,
    GNSS_IDS,
    HEIGHT_LIMITS_M,
    MAJOR_SYSTEMS,
    REPORTS,
    SENTENCES,
    Settings,
    output_key,
    system_key,
)

LONGEST_PAYLOAD = 1024
UART1 = 1
COLD = 0xFFFF
GNSS_ONLY, STOP, START = 2, 8, 9  # CFG-RST's modes; the others reset the whole receiver
RAM, BATTERY_RAM, FLASH, DEFAULT = 0, 1, 2, 7  # VALGET's layers
WILDCARD = 0xFFFF

# The old messages' fields, and the keys that took their place.
FIELDS = {
    "CFG-PRT": {
        "baudRate": "CFG_UART1_BAUDRATE",
        "inUBX": "CFG_UART1INPROT_UBX",
        "inNMEA": "CFG_UART1INPROT_NMEA",
        "outUBX": "CFG_UART1OUTPROT_UBX",
        "outNMEA": "CFG_UART1OUTPROT_NMEA",
    },
    "CFG-RATE": {"measRate": "CFG_RATE_MEAS", "navRate": "CFG_RATE_NAV", "timeRef": "CFG_RATE_TIMEREF"},
    "CFG-NAV5": {
        "dynModel": "CFG_NAVSPG_DYNMODEL",
        "fixMode": "CFG_NAVSPG_FIXMODE",
        "minElev": "CFG_NAVSPG_INFIL_MINELEV",
        "pDop": "CFG_NAVSPG_OUTFIL_PDOP",
        "pAcc": "CFG_NAVSPG_OUTFIL_PACC",
        "staticHoldThresh": "CFG_MOT_GNSSSPEED_THRS",
    },
    "CFG-ITFM": {"enable": "CFG_ITFM_ENABLE"},
    "CFG-SBAS": {
        "enabled": "CFG_SIGNAL_SBAS_ENA",
        "test": "CFG_SBAS_USE_TESTMODE",
        "range": "CFG_SBAS_USE_RANGING",
        "diffCorr": "CFG_SBAS_USE_DIFFCORR",
        "integrity": "CFG_SBAS_USE_INTEGRITY",
    },
    "CFG-TP": {
        "interval": "CFG_TP_PERIOD_LOCK_TP1",
        "length": "CFG_TP_LEN_LOCK_TP1",
        "timeRef": "CFG_TP_TIMEGRID_TP1",
        "antennaCableDelay": "CFG_TP_ANT_CABLEDELAY",
    },
    "CFG-TP5": {
        "antCableDelay": "CFG_TP_ANT_CABLEDELAY",
        "freqPeriod": "CFG_TP_PERIOD_TP1",
        "freqPeriodLock": "CFG_TP_PERIOD_LOCK_TP1",
        "pulseLenRatio": "CFG_TP_LEN_TP1",
        "pulseLenRatioLock": "CFG_TP_LEN_LOCK_TP1",
        "userConfigDelay": "CFG_TP_USER_DELAY_TP1",
        "active": "CFG_TP_TP1_ENA",
        "lockGnssFreq": "CFG_TP_SYNC_GNSS_TP1",
        "lockedOtherSet": "CFG_TP_USE_LOCKED_TP1",
        "isFreq": "CFG_TP_PULSE_DEF",
        "isLength": "CFG_TP_PULSE_LENGTH_DEF",
        "alignToTow": "CFG_TP_ALIGN_TO_TOW_TP1",
        "polarity": "CFG_TP_POL_TP1",
        "gridUtcGnss": "CFG_TP_TIMEGRID_TP1",
    },
    "CFG-TMODE2": {
        "timeMode": "CFG_TMODE_MODE",
        "lla": "CFG_TMODE_POS_TYPE",
        "ecefXOrLat": "CFG_TMODE_LAT",
        "ecefYOrLon": "CFG_TMODE_LON",
        "ecefZOrAlt": "CFG_TMODE_HEIGHT",
        "svinMinDur": "CFG_TMODE_SVIN_MIN_DUR",
        "svinAccLimit": "CFG_TMODE_SVIN_ACC_LIMIT",
    },
}
NAV5_MASKS = {"dynModel": "dyn", "fixMode": "posFixMode", "minElev": "minEl"}
NAV5_MASKS |= {"pDop": "posMask", "pAcc": "posMask", "staticHoldThresh": "staticHoldMask"}
TENTHS = 10  # in the key for PDOP, which pyubx2 scales in CFG-NAV5
FIXED_FIELDS = {"CFG-PRT": {"portID": UART1, "charLen": 3, "parity": 4}, "CFG-NAV5": {"dyn": 1}}
POLL_LENGTHS = {"CFG-PRT": 1, "CFG-TP5": 1, "CFG-MSG": 2}  # besides 0

# The generations that have each message, and the lengths that it may have.
OLD, EVERY, KEYED = range(6, 9), range(6, 11), range(9, 11)
ANY_LENGTH = range(4, LONGEST_PAYLOAD)
ACCEPTED = {
    "CFG-PRT": (OLD, (20,)),
    "CFG-MSG": (OLD, (3, 8)),
    "CFG-RATE": (OLD, (6,)),
    "CFG-NAV5": (OLD, (36,)),
    "CFG-GNSS": (range(7, 9), range(4, LONGEST_PAYLOAD, 8)),
    "CFG-SBAS": (OLD, (8,)),
    "CFG-ITFM": (OLD, (8,)),
    "CFG-TP": (range(6, 7), (20,)),
    "CFG-TP5": (OLD, (32,)),
    "CFG-TMODE2": (OLD, (28,)),
    "CFG-RST": (EVERY, (4,)),
    "CFG-CFG": (EVERY, (12, 13)),
    "CFG-VALSET": (KEYED, ANY_LENGTH),
    "CFG-VALGET": (KEYED, ANY_LENGTH),
    "CFG-VALDEL": (KEYED, ANY_LENGTH),
    "RXM-PMREQ": (EVERY, (8, 16)),
    "AID-INI": (OLD, (48,)),
    "MGA-INI-POS-LLH": (range(8, 11), (20,)),
    "MGA-INI-TIME-UTC": (range(8, 11), (24,)),
}


class RefusedError(ValueError):
    """The command gets a NAK, if it is a CFG message."""


def require(condition: object) -> None:
    if not condition:
        raise RefusedError


class Ublox(Engine):
    deaf = False  # as a clone that takes no input
    shuts_input_after: int | None = None  # bytes at a wrong rate; then only a loss of power opens it
    acks_reset = False

    def _factory_state(self) -> None:
        super()._factory_state()
        self.messages: list[Message] = []  # every frame that it has understood; `commands` has the names
        self.wrong_bytes = 0
        self._binary = b""
        self._wakes_on_uart = False

    @property
    def input_shut(self) -> bool:
        return self.shuts_input_after is not None and self.wrong_bytes > self.shuts_input_after

    def power_cycle(self) -> None:
        self.wrong_bytes = 0
        super().power_cycle()

    def write(self, data: bytes, host_baud: int) -> None:
        self.advance(self.now)
        if self.deaf or self.input_shut:
            return
        if self.mode == "asleep" and self._wakes_on_uart:
            self._wake()
        elif self.mode == "nmea" and host_baud != self.baud:
            self._count_wrong(len(data))
        elif self.mode == "nmea":
            self._answer_at = self.now + duration(len(data), host_baud)
            self._answer_at += round(self.answer_delay_ms * MILLISECOND)
            self._take_frames(bytes(data))
            super().write(data, host_baud)

    def _count_wrong(self, count: int) -> None:
        self.wrong_bytes += count
        if self.input_shut:
            self._send([f"{self._talker()}TXT,01,01,01,More than 100 frame errors, UART RX was disabled"])

    def _take_frames(self, data: bytes) -> None:
        self._binary += data
        while (start := self._binary.find(SYNC)) >= 0:
            rest = self._binary = self._binary[start:]
            length = int.from_bytes(rest[4:HEAD], "little")
            if length <= LONGEST_PAYLOAD and len(rest) < length + OVERHEAD:
                return
            frame = rest[: length + OVERHEAD]
            sound = length <= LONGEST_PAYLOAD and frames.is_sound(frame)
            self._binary = rest[len(frame) if sound else 1 :]
            if sound and self.settings["CFG_UART1INPROT_UBX"] and self.mode == "nmea":
                self._hear_frame(frame)
        self._binary = self._binary[-1:]

    def _hear_frame(self, frame: bytes) -> None:
        name = frames.name_of(frame)
        self.commands.append(name)
        if self.drop_commands > 0:
            self.drop_commands -= 1
            return
        try:
            answer, verdict = self._obey(name, frame), "ACK-ACK"
        except ValueError:
            answer, verdict = b"", "ACK-NAK"
        unanswered = name == "CFG-RST" and verdict == "ACK-ACK" and not self.acks_reset
        if name.startswith("CFG") and not unanswered:
            answer += build(verdict, clsID=frame[2], msgID=frame[3])
        if answer and self.drop_answers > 0:
            self.drop_answers -= 1
        elif answer and self.settings["CFG_UART1OUTPROT_UBX"]:
            self._at(self._answer_at, partial(self._transmit, answer))

    def _obey(self, name: str, frame: bytes) -> bytes:
        """Return the answer, without its acknowledgement."""
        length = len(frame) - OVERHEAD
        is_poll = length in (0, POLL_LENGTHS.get(name))
        message = frames.parse(frame, is_poll or name == "CFG-VALGET")
        self.messages.append(message)
        if is_poll and not name.startswith("CFG"):
            return self._poll(name)
        generations, lengths = ACCEPTED.get(name, ((), ()))
        require(self.generation in generations and (is_poll or length in lengths))
        require(name != "CFG-TMODE2" or self.survey_in)
        if is_poll:
            return self._read_old(message)
        if name == "CFG-VALGET":
            return self._get_keys(message)
        actions: dict[str, Callable[[Message], None]] = {
            "CFG-PRT": self._set_port,
            "CFG-MSG": self._set_output,
            "CFG-NAV5": self._set_navigation,
            "CFG-GNSS": self._set_systems,
            "CFG-TP": self._set_old_pulse,
            "CFG-RST": self._restart,
            "CFG-CFG": self._clear_save_load,
            "CFG-VALSET": self._set_keys,
            "CFG-VALDEL": self._delete_keys,
            "RXM-PMREQ": self._sleep,
        }
        actions.get(name, self._set_fields if name in FIELDS else self._aid)(message)
        return b""

    # Settings

    def _check(self, changes: Settings) -> None:
        model, wanted = self.model, self.settings | changes
        require(changes.keys() <= self.settings.keys())
        require(wanted["CFG_RATE_MEAS"] >= model.shortest_ms and wanted["CFG_RATE_NAV"] >= 1)
        require(changes.get("CFG_UART1_BAUDRATE", BAUDS[0]) in BAUDS)
        require(wanted["CFG_NAVSPG_DYNMODEL"] in HEIGHT_LIMITS_M)
        require(1 <= sum(wanted.get(system_key(name), 0) for name in MAJOR_SYSTEMS) <= model.most_major)
        require(self.survey_in or not any(key.startswith("CFG_TMODE") for key in changes))

    def _change(self, changes: Settings) -> None:
        self._check(changes)
        interval_ms = self._interval_ms()
        self.settings |= changes
        if self._interval_ms() != interval_ms:
            self._retime()
        if "CFG_UART1_BAUDRATE" in changes:  # at once, so the acknowledgement goes at the new rate
            self._at(self._answer_at - 1, partial(setattr, self, "baud", changes["CFG_UART1_BAUDRATE"]))

    def _store(self, settings: Settings, battery_ram: object, flash: object) -> None:
        if battery_ram:
            self.battery_ram |= settings
            self.battery_writes += 1
        if flash and self.model.has_flash:
            self.flash |= settings
            self.flash_writes += 1

    def _erase(self, keys: list[str], battery_ram: object, flash: object) -> None:
        self._store({}, battery_ram, flash)
        for layer, chosen in ((self.battery_ram, battery_ram), (self.flash, flash)):
            for key in keys if chosen else ():
                layer.pop(key, None)

    def _clear_save_load(self, message: Message) -> None:
        """Any bit of a mask stands for all the settings."""
        clear, save, load = (any(message.payload[at : at + 4]) for at in (0, 4, 8))
        devices = message.payload[12] if message.payload[12:] else 0x17
        battery_ram, flash = devices & 1, devices & 0x16
        if clear:
            self._erase(list(self.settings), battery_ram, flash)
        if save:
            self._store(self.settings, battery_ram, flash)
        if load:
            self._after_answer(self._load_layers)
            self._after_answer(self._retime)

    # The old messages

    def _read_old(self, message: Message) -> bytes:
        name, settings = message.name, self.settings
        if name == "CFG-MSG":
            rate = settings[self._output_key(message.payload)]
            return build(name, msgClass=message.payload[0], msgID=message.payload[1], rateUART1=rate)
        if name == "CFG-GNSS":
            blocks = {"numTrkChHw": 32, "numTrkChUse": 32, "numConfigBlocks": len(self.model.systems)}
            for number, system in enumerate(sorted(self.model.systems, key=GNSS_IDS.__getitem__), 1):
                block = {"gnssId": GNSS_IDS[system], "maxTrkCh": 16, "sigCfMask": 1}
                block["enable"] = settings[system_key(system)]
                blocks |= {f"{field}_{number:02}": value for field, value in block.items()}
            return build(name, **blocks)
        require(name in FIELDS)
        fields = {field: settings[key] for field, key in FIELDS[name].items()} | FIXED_FIELDS.get(name, {})
        if name == "CFG-NAV5":
            return build(name, **(fields | {"pDop": fields["pDop"] / TENTHS}))
        if name == "CFG-TP":
            fields["status"] = settings["CFG_TP_TP1_ENA"] * (1 if settings["CFG_TP_POL_TP1"] else -1)
        return build(name, **fields)

    def _set_fields(self, message: Message) -> None:
        self._change({key: message.fields[field] for field, key in FIELDS[message.name].items()})

    def _set_port(self, message: Message) -> None:
        if message.fields["portID"] == UART1:
            self._set_fields(message)

    def _set_navigation(self, message: Message) -> None:
        fields = message.fields | {"pDop": round(message.fields["pDop"] * TENTHS)}
        keys = FIELDS[message.name]
        self._change({keys[field]: fields[field] for field, mask in NAV5_MASKS.items() if fields[mask]})

    def _set_old_pulse(self, message: Message) -> None:
        self._set_fields(message)
        status = message.fields["status"]
        self._change({"CFG_TP_TP1_ENA": int(status != 0), "CFG_TP_POL_TP1": int(status >= 0)})

    def _output_key(self, kind: bytes) -> str:
        name = (SENTENCES | REPORTS).get(kind, "")
        require(kind in SENTENCES or self._poll(name))
        return output_key(name)

    def _set_output(self, message: Message) -> None:
        kind, rates = message.payload[:2], message.payload[2:]
        self._change({self._output_key(kind): rates[UART1] if rates[1:] else rates[0]})

    def _set_systems(self, message: Message) -> None:
        fields, names = message.fields, {number: name for name, number in GNSS_IDS.items()}
        require(len(message.payload) == 4 + 8 * fields["numConfigBlocks"])
        blocks = [f"{number + 1:02}" for number in range(fields["numConfigBlocks"])]
        enabled = {names.get(fields[f"gnssId_{block}"], ""): fields[f"enable_{block}"] for block in blocks}
        self._change({system_key(name): on for name, on in enabled.items()})

    # The keys

    def _set_keys(self, message: Message) -> None:
        fields = message.fields
        changes = {name: value for name, value in fields.items() if name.startswith("CFG_")}
        require(changes and (fields["ram"] or fields["bbr"] or fields["flash"]))
        self._check(changes)
        if fields["ram"]:
            self._change(changes)
        self._store(changes, fields["bbr"], fields["flash"])

    def _keys_in(self, message: Message) -> list[str]:
        names = []
        for at in range(4, len(message.payload), 4):
            key = int.from_bytes(message.payload[at : at + 4], "little")
            if key & WILDCARD == WILDCARD:
                group = key >> 16 & 0xFFF
                names += [
                    name for name in self.settings if group in (0xFFF, frames.key_of(name) >> 16 & 0xFFF)
                ]
            else:
                names.append(frames.key_name(key))
        require(names and set(names) <= self.settings.keys())
        require(self.survey_in or not all(name.startswith("CFG_TMODE") for name in names))
        return names

    def _get_keys(self, message: Message) -> bytes:
        layers = {
            RAM: self.settings,
            BATTERY_RAM: self.battery_ram,
            FLASH: self.flash,
            DEFAULT: self._defaults(),
        }
        layer = layers.get(message.payload[1], {})
        pairs = b""
        for name in self._keys_in(message):
            if name in layer:
                key = frames.key_of(name)
                value = layer[name].to_bytes(frames.size_of(key), "little", signed=layer[name] < 0)
                pairs += key.to_bytes(4, "little") + value
        require(pairs)
        return build("CFG-VALGET", payload=b"\x01" + message.payload[1:4] + pairs)

    def _delete_keys(self, message: Message) -> None:
        self._erase(self._keys_in(message), message.fields["bbr"], message.fields["flash"])

    # Power and aiding

    def _restart(self, message: Message) -> None:
        mode = message.fields["resetMode"]
        if int.from_bytes(message.payload[:2], "little") == COLD:
            self._forget_fix()
        actions = {
            GNSS_ONLY: self._start_navigation,
            STOP: self._stop_navigation,
            START: self._start_navigation,
        }
        self._after_sending(actions.get(mode, self._reset))

    def _reset(self) -> None:
        self._load_layers()
        self._reboot()

    def _sleep(self, message: Message) -> None:
        fields = message.fields
        require(fields["backup"] and ("force" in fields or self.generation < 10))
        self._wakes_on_uart = bool(fields.get("uartrx", True))
        self._halt("asleep")
        if fields["duration"]:
            self._at(self.now + fields["duration"] * MILLISECOND, self._wake)

    def _wake(self) -> None:
        """Backup mode keeps the battery RAM, but not the RAM."""
        if self.mode == "asleep":
            self._reset()

    def _aid(self, message: Message) -> None:
        self.aiding = list(message.fields.values())
        if message.name != "MGA-INI-TIME-UTC" and not self._aided and not self.last_fix:
            self._aided = True
            self._start_navigation()

    # Sentences

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        if not checksum_ok or not self.settings["CFG_UART1INPROT_NMEA"]:
            return
        try:
            match fields:
                case ["PUBX", "40", name, _, rate, _, _, _, _]:
                    self._change({output_key(name): int(rate)})
                case ["PUBX", "41", "1", inputs, outputs, baud, _]:
                    heard, sent = int(inputs, 16), int(outputs, 16)
                    values = (int(baud), heard & 1, heard >> 1 & 1, sent & 1, sent >> 1 & 1)
                    self._change(dict(zip(FIELDS["CFG-PRT"].values(), values, strict=True)))
                case [name, *_] if name.startswith("P") and self.generation >= 8:
                    self._answer(f"{self._talker()}TXT,01,01,01,{name[:4]} inv format")
        except ValueError:
            pass  # a sentence gets no NAK
