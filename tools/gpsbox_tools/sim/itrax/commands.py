"""The `$PFST` commands."""

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from ..arguments import FLAG, POSITION, Kind, all_or_none, among, degrees, integer, parse, text
from ..route import Place
from .logbook import WITH_QUALITY, Log
from .output import Output
from .settings import CONF, LOG_SETTINGS, PARAMETERS, SPEED, WORD, defaults

STOP_FIRST = {
    *("STORE", "RESTORE", "RESETDATA", "PPSMODE", "ITALK", "INITAID"),
    *("LOGCLEAR", "LOGGET", "LOGMODE", "LOGSETTING"),
}
UNKNOWN_COMMAND, BAD_ARGUMENT, NAVIGATING = 1, 2, 3
COLD_START = 1

Reply = list[Any] | None  # None echoes the arguments


class Itrax(Output):
    # The manuals show no error reply. None makes errors silent.
    error_reply: str | None = "PFST,ERR,{name},{code}"
    trailing_comma = False  # as an iTrax03 answers
    full_echo = False  # the echo also holds the arguments that were left off the end
    accepts_checksums = True
    logget_echo_last = False
    speed_defaults = False  # an NMEA command without a speed means 4800 baud
    tells_mask = True  # else an NMEA command without a mask is only echoed
    replays_quality = True  # else the points of a log below level 4 come as no fix
    unsupported: Collection[str] = ()
    logstop_prefixes: Collection[str] = ("PFST",)

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        prefix, name, *arguments = fields if len(fields) > 1 else [*fields, ""]
        unreadable = checksum_ok is False or (checksum_ok and not self.accepts_checksums)
        if unreadable or prefix not in (self.logstop_prefixes if name == "LOGSTOP" else ("PFST",)):
            return
        is_setting = name in PARAMETERS or name in LOG_SETTINGS
        if name in self.unsupported or not (is_setting or name in COMMANDS):
            self._refuse(name, UNKNOWN_COMMAND)
        elif self.navigating and name in STOP_FIRST and (any(arguments) or not is_setting):
            self._refuse(name, NAVIGATING)
        else:
            try:
                values = self._setting(name, arguments) if is_setting else self._action(name, arguments)
            except ValueError:
                self._refuse(name, BAD_ARGUMENT)
                return
            echo = self._echo(prefix, name or "OK", values)
            if name == "LOGGET" and self.logget_echo_last:
                self._at(self._answer_at + 2, partial(self._when_idle, echo))
            else:
                self._answer(echo)

    def _when_idle(self, echo: str) -> None:
        if self.idle_at() > self.now:
            self._at(self.idle_at() + 1, partial(self._when_idle, echo))
        else:
            self._answer(echo)

    def _echo(self, prefix: str, name: str, values: list[Any]) -> str:
        fields = [f"{v:.8f}".rstrip("0").rstrip(".") if isinstance(v, float) else str(v) for v in values]
        return ",".join([prefix, name, *fields]) + "," * self.trailing_comma

    def _refuse(self, name: str, code: int) -> None:
        if self.error_reply:
            self._answer(self.error_reply.format(name=name, code=code))

    def _action(self, name: str, arguments: list[str]) -> list[Any]:
        command = COMMANDS[name]
        given = parse(command.kinds, arguments, command.required)
        values = [*given]
        for at, default in enumerate(command.defaults, command.required):
            values[at] = default if given[at] is None else given[at]
        reply = command.run(self, *values)
        echoed = values if self.full_echo else values[: len(arguments)]
        return [value for value in echoed if value is not None] if reply is None else reply

    def _setting(self, name: str, arguments: list[str]) -> list[Any]:
        """Show a setting or change it. An argument that is left out keeps its value."""
        is_log = name in LOG_SETTINGS
        table, store = (LOG_SETTINGS, self.logbook.settings) if is_log else (PARAMETERS, self.settings)
        given = parse(table[name].kinds, arguments)
        if name == "NMEA":
            return self._nmea(*given) or arguments
        if not any(arguments):
            return list(store[name])
        kept = (*store[name][:3], 0, 0) if name == "LOGSETTING" else store[name]
        values = [old if new is None else new for old, new in zip(kept, given, strict=True)]
        if name == "PPSMODE" and values[0] and self._interval_ms() != 1000:
            raise ValueError("PPS mode needs FIXRATE 1")
        store[name] = tuple(values)
        self.flash_writes += is_log
        self._apply()
        return values if self.full_echo else values[: len(arguments)]

    def _nmea(self, mask: str | None, speed: int | None) -> Reply:
        old_mask, old_speed = self.settings["NMEA"]
        usual_speed = self.default_baud if self.speed_defaults else old_speed
        self.settings["NMEA"] = (mask or old_mask, speed or usual_speed)
        if mask or self.settings["NMEA"][1] != old_speed:
            self._apply()
        is_told = self.full_echo if mask else self.tells_mask
        return list(self.settings["NMEA"]) if is_told else None

    def _apply(self) -> None:
        self._retime()
        self._change_baud(self.settings["NMEA"][1])

    def _conf(self, key: int, value: str | None) -> Reply:
        return [key, *self._setting(f"CONF,{key}", [value or ""])]

    def _start(self, mode: int) -> None:
        if not self.navigating:
            if mode == COLD_START:
                self._forget_fix()
            self.logbook.start()
            self._start_navigation()

    def _stop(self, save: int) -> None:
        if save and self.navigating:
            self._stored_fix = self.last_fix
            self.flash_writes += 1
        self.settings["ALTAID"] = PARAMETERS["ALTAID"].default
        self.logbook.stop()
        self._stop_navigation()

    def _power_down(self, hours: int, minutes: int, seconds: int) -> None:
        self._after_sending(partial(self._sleep, hours * 3600 + minutes * 60 + seconds))

    def _odo(self, metres: int | None) -> Reply:
        self.odometer = self.odometer if metres is None else metres
        return [int(self.odometer)]

    def _debug(self, seconds: int) -> None:
        self._debug_s = seconds

    def _italk(self, speed: int) -> None:
        self._after_sending(partial(self._go_binary, "italk", speed))

    def _store(self) -> None:
        if self.has_flash:
            self.stored = dict(self.settings)
            self.flash_writes += 1

    def _restore(self) -> None:
        self.settings = self._defaults()
        self._store()
        self._apply()

    def _reset_data(self) -> None:
        self._stored_fix = None
        self.flash_writes += 1

    def _pps_position(self, lat: str, north: str, lon: str, east: str, alt: float) -> None:
        self.pps_position = Place(degrees(lat, north), degrees(lon, east), alt)

    def _init_aid(self, time: str, day: str, *position: object) -> None:
        datetime.strptime(day + time, "%d%m%y%H%M%S.%f")
        self._aided |= all_or_none(position)
        self.aiding = [time, day, *position]

    def _log(self, number: int) -> Log:
        if not 1 <= number <= len(self.logbook.logs):
            raise ValueError("no such log")
        return self.logbook.logs[number - 1]

    def _log_clear(self, mode: int) -> None:
        self.flash_writes += 1
        if mode >= 1:
            self.logbook.logs.clear()
        if mode == 2:
            self.logbook.settings = defaults(LOG_SETTINGS)

    def _log_info(self, number: int) -> Reply:
        log = self._log(number)
        return [number, log.name, len(log.items), log.level]

    def _log_get(self, number: int, first: int, count: int | None) -> None:
        log = self._log(number)
        items = log.items[max(first - 1, 0) :][:count]
        if log.level < WITH_QUALITY and not self.replays_quality:
            items = [replace(item, valid=False) for item in items]
        self._after_answer(partial(self._stream, (self._masked(self._fix_sentences(item)) for item in items)))


class Command(NamedTuple):
    run: Callable[..., Reply]
    kinds: tuple[Kind, ...] = ()
    required: int = 0
    defaults: tuple[int, ...] = ()  # of the arguments after the required ones


COUNT = integer(0, 2**31 - 1)
COMMANDS = {
    "": Command(lambda rx: None),
    "START": Command(Itrax._start, (integer(0, 4),), defaults=(0,)),
    "STOP": Command(Itrax._stop, (FLAG,), defaults=(1,)),
    "PWRDOWN": Command(Itrax._power_down, (WORD, WORD, WORD), defaults=(0, 0, 0)),
    "ODO": Command(Itrax._odo, (COUNT,)),
    "SW": Command(lambda rx: [0, 1, 6, 2085]),
    "HW": Command(lambda rx: [20010202, "D"]),
    "DEBUG": Command(Itrax._debug, (WORD,), 1),
    "CONF": Command(Itrax._conf, (among(CONF), str), 1),
    "ITALK": Command(Itrax._italk, (SPEED,), 1),
    "STORE": Command(Itrax._store),
    "RESETDATA": Command(Itrax._reset_data),
    "RESTORE": Command(Itrax._restore),
    "PPSPOS": Command(Itrax._pps_position, POSITION, 5),
    "INITAID": Command(Itrax._init_aid, (text(r"\d{6}\.\d\d"), text(r"\d{6}"), *POSITION), 2),
    "LOGCLEAR": Command(Itrax._log_clear, (integer(0, 2),), defaults=(1,)),
    "LOGFREE": Command(lambda rx: list(rx.logbook.free())),
    "LOGGET": Command(Itrax._log_get, (WORD, COUNT, COUNT), 1, (1,)),
    "LOGINFO": Command(Itrax._log_info, (WORD,), 1),
    "LOGNUM": Command(lambda rx: [len(rx.logbook.logs)]),
    "LOGSTOP": Command(lambda rx: rx.logbook.stop()),
}
