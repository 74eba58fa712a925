"""The `$PMTK` commands."""

from collections.abc import Callable, Collection, Iterable
from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

from ..arguments import FLAG, Kind, among, integer, number, parse
from ..nmea import to_ms
from ..wire import SECOND
from .engine import RATE_FIELDS, UserOption
from .power import Power

INVALID, UNSUPPORTED, FAILED, DONE = range(4)
BAUDS = {4800, 9600, 14400, 19200, 38400, 57600, 115200}
FAST_BAUDS = {230400, 460800, 921600}  # not in the IT500's manual; newer chips take them in 251
UNANSWERED = {"101", "102", "103", "104", "251"}
SEARCHED = ("gps", "glonass", "galileo", "galileo in full", "beidou")  # the fields of 353
EPO_STATUS = "56,1565,345600,1567,324000,1565,367200,1565,367200"


class Chip(NamedTuple):
    release: str
    lacks: str  # the other chip's command for the static threshold
    shortest_220_ms: int
    long_acks: bool


CHIPS = {
    "MT3329": Chip("AXN_1.30,0145,Fastrax IT500,", "386", 200, False),
    "MT3339": Chip("AXN_2.51_3339_19071200,0002,QUECTEL-L70,1.0", "397", 100, True),
    "MT3333": Chip("AXN_5.1.7_3333_19020118,0027,PA1010D,1.0", "397", 100, True),
}

Reply = int | str | None  # a flag, a whole sentence, or None for DONE


class Mtk(Power):
    release: str | None = None  # the fields of 705, if not the chip's usual ones
    unsupported: Collection[str] = ()
    rate_needs_220 = False  # 300 sets only the rate of fixes, and not that of the output
    fields_in_353 = 5  # older firmware takes 2
    restarts_on_353 = False
    repeats_fixes = True  # 220 sets only the rate of output; if False it acts as 300 does
    acks_everything = False  # 251 and the restarts are acknowledged too
    fields_in_514 = RATE_FIELDS  # 20 and 22 also occur
    fastest_baud = 921600  # a 251 for more is ignored

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        if checksum_ok and self._is_newer and fields[:2] == [self.antenna_command, "33"]:
            self.settings.reports_antenna = fields[2:] == ["1"]
        if not checksum_ok or not fields[0].startswith("PMTK"):
            return
        code, arguments = fields[0].removeprefix("PMTK"), fields[1:]
        reply = self._run(code, arguments)
        if isinstance(reply, str):
            self._answer(reply)
        elif reply != DONE or code not in UNANSWERED or self.acks_everything:
            extra = arguments if reply == DONE and CHIPS[self.chip].long_acks else []
            self._answer(",".join(["PMTK001", code.lstrip("0") or "0", str(reply), *extra]))

    def _run(self, code: str, arguments: list[str]) -> int | str:
        commands = COMMANDS | NEWER_COMMANDS if self._is_newer else COMMANDS
        if code not in commands or code == CHIPS[self.chip].lacks or code in self.unsupported:
            return UNSUPPORTED
        run, kinds, optional = commands[code]
        try:
            reply = run(self, *parse(kinds, arguments, len(kinds) - optional))
        except ValueError:
            return INVALID
        return DONE if reply is None else reply

    def _restart(self, cold: bool = False, factory: bool = False) -> None:
        def restart() -> None:
            if cold:
                self._forget_fix()
            if factory:
                self._restore_defaults()
            self._reboot()

        (self._after_sending if self.acks_everything else self._after_answer)(restart)

    def _clear_epo(self, _: int) -> None:
        self.has_epo = False
        self.flash_writes += 1

    def _set_output_interval(self, ms: int) -> Reply:
        if ms < CHIPS[self.chip].shortest_220_ms:
            return FAILED
        self.settings.output_ms = ms
        if not self.repeats_fixes:
            self.settings.fix_ms = ms
        self._retime()
        return DONE

    def _set_fix_interval(self, ms: int, *_: float) -> None:
        self.settings.fix_ms = ms
        if not self.rate_needs_220:
            self.settings.output_ms = ms
        self._retime()

    def _set_baud(self, baud: int) -> None:
        if baud <= self.fastest_baud:
            self._change_baud(baud or self.user_option.baud)

    def _set_rates(self, *periods: int | None) -> None:
        given = [period for period in periods if period is not None]
        if given == [-1]:
            self.settings.rates = self.user_option.rates()
        elif -1 in given or None in periods[: RATE_FIELDS - 2]:  # the manual's example is two short
            raise ValueError("a period is missing")
        else:
            self.settings.rates = [period or 0 for period in periods[:RATE_FIELDS]]

    def _set_user_datum(self, *datum: float) -> None:
        self.settings.user_datum = datum

    def _set_rtc(self, year: int, month: int, day: int, hour: int, minute: int, second: int) -> None:
        ms = to_ms(datetime(year, month, day, hour, minute, second, tzinfo=UTC))
        self.aiding, self._aided = [year, month, day, hour, minute, second], True
        if self._clock_at_0_ms is not None:
            self._set_clock(ms)

    def _set_place(self, lat: float, lon: float, alt: float, *when: int) -> None:
        self._set_rtc(*when)
        self.aiding = [lat, lon, alt, *when]

    def _set_systems(self, *flags: int | None) -> Reply:
        if len(flags) - flags.count(None) != self.fields_in_353:
            return INVALID
        names = tuple(name for name, on in zip(SEARCHED, flags, strict=True) if on)
        if not names or {"glonass", "beidou"} <= set(names):
            return FAILED
        self.settings.systems = names
        if self.restarts_on_353:
            self._after_sending(self._reboot)
        return DONE

    def _set_pulse(self, when: int, width_ms: int) -> None:
        self.settings.pulse = (when, width_ms)

    def _write_log(self, _: int) -> None:
        self.flash_writes += 1

    def _set_format(self, binary: int, baud: int) -> None:
        if binary:
            self._after_sending(partial(self._go_binary, "binary", baud or self.baud))

    def _set_user_option(self, lock: int, *option: int) -> Reply:
        if self.locked or not self.writes_left:
            return FAILED
        self.user_option, self.locked = UserOption(*option), bool(lock)
        self.writes_left -= 1
        self.flash_writes += 1
        return DONE

    def _rates(self) -> Reply:
        return _sentence(514, *(self.settings.rates + [0] * self.fields_in_514)[: self.fields_in_514])

    def _user_datum(self) -> Reply:
        return "PMTK530,{:.3f},{:.9f},{:.1f},{:.1f},{:.1f}".format(*self.settings.user_datum)

    def _ephemerides(self, _seconds: int) -> Reply:
        return self._satellites(660, self._sky.view(self.now // SECOND).used)

    def _satellites(self, code: int, numbers: Iterable[int]) -> str:
        mask = sum(1 << number - 1 for number in numbers) if self.last_fix else 0
        return f"PMTK001,{code},{DONE},{mask:x}"


class Mt3339(Mtk):
    """As on Adafruit's Ultimate GPS, but with the MT3333's choice of systems."""

    chip = "MT3339"
    release: str | None = "AXN_2.31_3339_13101700,5632,PA6H,1.0"


def _sentence(code: int, *values: object) -> str:
    return ",".join([f"PMTK{code}", *map(str, values)])


def _setter(name: str) -> Callable[[Mtk, float], None]:
    return lambda rx, value: setattr(rx.settings, name, value)


class Command(NamedTuple):
    run: Callable[..., Reply]
    kinds: tuple[Kind, ...] = ()
    optional: int = 0


BAUD, DATUM, DGPS, PERIOD = among(BAUDS), integer(0, 222), integer(0, 2), integer(0, 5)
INTERVAL, METRES = integer(100, 10000), number(-1e4, 1e4)
RTC = (integer(1980, 2079), *[integer(0, 59)] * 5)
USER_OPTION = (integer(0, 255), integer(1, 5), BAUD, *[PERIOD] * 8, DATUM, DGPS, BAUD)
COMMANDS = {
    "000": Command(lambda rx: DONE),
    "101": Command(Mtk._restart),
    "102": Command(Mtk._restart),
    "103": Command(partial(Mtk._restart, cold=True)),
    "104": Command(partial(Mtk._restart, cold=True, factory=True)),
    "127": Command(Mtk._clear_epo, (among({0}),), 1),
    "220": Command(Mtk._set_output_interval, (INTERVAL,)),
    "251": Command(Mtk._set_baud, (among({0, *BAUDS, *FAST_BAUDS}),)),
    "300": Command(Mtk._set_fix_interval, (INTERVAL, *[number(0, 0)] * 4)),
    "301": Command(_setter("dgps"), (DGPS,)),
    "313": Command(_setter("sbas"), (FLAG,)),
    "314": Command(Mtk._set_rates, (integer(-1, 5),) * 22, 21),
    "330": Command(_setter("datum"), (DATUM,)),
    "331": Command(Mtk._set_user_datum, (number(6e6, 7e6), number(0, 330), METRES, METRES, METRES)),
    "335": Command(Mtk._set_rtc, RTC),
    "386": Command(_setter("static_speed"), (number(0, 515),)),
    "390": Command(Mtk._set_user_option, USER_OPTION),
    "397": Command(_setter("static_speed"), (number(0, 515),)),
    "400": Command(lambda rx: _sentence(500, rx.settings.fix_ms, 0, 0, 0.0, 0.0)),
    "401": Command(lambda rx: _sentence(501, rx.settings.dgps)),
    "413": Command(lambda rx: _sentence(513, rx.settings.sbas)),
    "414": Command(Mtk._rates),
    "430": Command(lambda rx: _sentence(530, rx.settings.datum)),
    "431": Command(Mtk._user_datum),
    "490": Command(lambda rx: _sentence(590, rx.writes_left, *rx.user_option)),
    "605": Command(lambda rx: _sentence(705, rx.release or CHIPS[rx.chip].release)),
    "607": Command(
        lambda rx, _: _sentence(707, EPO_STATUS if rx.has_epo else ",".join("0" * 9)), (among({0}),), 1
    ),
    "660": Command(Mtk._ephemerides, (integer(1, 7200),)),
    "661": Command(lambda rx, days: rx._satellites(661, range(1, 33)), (integer(1, 2**31 - 1),)),
}
NEWER_COMMANDS = {
    "161": Command(lambda rx, _: rx._sleep("standby"), (FLAG,)),
    "184": Command(Mtk._write_log, (among({1}),)),
    "186": Command(Mtk._write_log, (among({1}),)),
    "225": Command(Mtk._set_power_mode, (among({0, 1, 2, 4, 8, 9}), *[integer(0, 518_400_000)] * 4), 4),
    "253": Command(Mtk._set_format, (FLAG, among({0, *BAUDS}))),
    "255": Command(_setter("follows_pulse"), (FLAG,)),
    "285": Command(Mtk._set_pulse, (integer(0, 4), integer(0, 999))),
    "353": Command(Mtk._set_systems, (FLAG,) * 5, 3),
    "740": Command(Mtk._set_rtc, RTC),
    "741": Command(Mtk._set_place, (number(-90, 90), number(-180, 180), number(-1e3, 1e5), *RTC)),
    "886": Command(_setter("motion"), (integer(0, 4),)),
}
