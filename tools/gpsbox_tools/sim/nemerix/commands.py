"""The `$PNMRX` commands. None is acknowledged, and a bad one is ignored whole."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..arguments import FLAG, POSITION, Kind, all_or_none, among, integer, parse, text
from .engine import COLD, STICKY, Engine
from .orbits import CODES, IONOSPHERE
from .settings import MASKS, SENTENCES, USER_DATUM, WGS84_SHAPE, Settings

BAUD = among({1200, 2400, 4800, 9600, 19200, 38400, 57600})
SENTENCE = "|".join(SENTENCES)
CLOCK_AND_CHANNELS = (integer(-999999, 999999), integer(0, 604799), integer(0, 9999), integer(12, 16))
SHAPE = (*[integer(-9999, 9999)] * 3, integer(6_000_000, 12_000_000), integer(6_000_000, 9_000_000))
RESTARTS = {"HOT": 0, "WARM": 0x04, "COLD": COLD, "FACTORY": COLD}
SEND_NOW, SEND_ON_CHANGE = 1, 2


def _pairs(fields: list[str], key: Kind, value: Kind) -> list[tuple[Any, Any]]:
    if not fields:
        raise ValueError("nothing to set")
    return [(key(name), value(given)) for name, given in zip(fields[::2], fields[1::2], strict=True)]


class Nemerix(Engine):
    version_reply = "P{prefix}600,NEMERIX NJ1030,V4.0.5"  # its form is unknown
    accepts_00 = False  # 600, 601 and 603 with the `*00` that the manual prints
    report_parts = 5  # the manual's text says 4
    report_separator = ","  # within 603's two lists of seven, which may be run together
    upload_needs_113 = True  # else the receiver takes orbits while it navigates

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        prefix, code, arguments = fields[0][:-3], fields[0][-3:], fields[1:]
        as_printed = self.accepts_00 and code.startswith("6") and self.commands[-1].endswith("*00")
        if prefix not in ("PNMRX", f"P{self.prefix}") or (checksum_ok is False and not as_printed):
            return
        while arguments and not arguments[-1]:
            arguments.pop()
        try:
            if code in SETTERS:
                SETTERS[code](self, arguments)
                self.flash_writes += self.has_flash
            elif code in ACTIONS:
                ACTIONS[code](self, arguments)
        except ValueError:
            self.ignored.append(self.commands[-1])

    def _factory_state(self) -> None:
        super()._factory_state()
        self.ignored: list[str] = []  # commands with bad arguments, of which the host hears nothing

    def _port(self, fields: list[str]) -> None:
        port = parse((FLAG, BAUD, integer(0, 2)), fields, 3)
        self.settings.binary, self.settings.baud, self.settings.parity = port
        self._after_answer(self._open_port)

    def _aid(self, fields: list[str], place: tuple[Kind, ...]) -> None:
        count = len(place) + len(CLOCK_AND_CHANNELS)
        if len(fields) == 1 or len(fields) > count:  # the reset field that only the examples have
            if among({1, 2, 3, 4, 8})(fields[-1]) == 8:
                self._reset(["FACTORY"])
            else:
                self.settings.sticky_bits = STICKY | COLD if fields[-1] == "4" else 0
            return
        values = parse((*place, *CLOCK_AND_CHANNELS), fields)
        if all_or_none(values[: len(place)]):
            self._aided = True
            self._after_answer(self._reboot)
        self.aiding = values
        self.settings.channels = values[-1] or self.settings.channels

    def _periods(self, fields: list[str]) -> None:
        for name, period in _pairs(fields, text(f"{SENTENCE}|ALL"), integer(0, 9)):
            self.settings.periods |= dict.fromkeys(SENTENCES if name == "ALL" else [name], period)

    def _sequence(self, fields: list[str]) -> None:
        parse([text(SENTENCE)] * len(SENTENCES), fields, max(1, len(fields)))
        self.settings.sequence = tuple(fields)
        self.settings.periods = {name: int(name in fields) for name in SENTENCES}

    def _datum(self, fields: list[str]) -> None:
        geoid, datum, *shape = parse((FLAG, among({*range(219), USER_DATUM}), *SHAPE), fields, 1)
        if datum == USER_DATUM and not all_or_none(shape):
            raise ValueError("a user datum needs its shape")
        self.settings.geoid = geoid
        if datum is not None:
            self.settings.datum = datum
            self.settings.shape = tuple(shape) if datum == USER_DATUM else WGS84_SHAPE

    def _orbit_output(self, fields: list[str]) -> None:
        if len(fields) > 8:
            raise ValueError("more than four messages")
        now: set[str] = set()
        for name, mode in _pairs(fields, text("30[0-4]|ALL"), integer(0, 3)):
            codes = set(CODES if name == "ALL" else [name])
            self.settings.on_change -= codes
            self.settings.on_change |= codes if mode & SEND_ON_CHANGE else set()
            now |= codes if mode & SEND_NOW else set()
        if now and self.drop_answers > 0:
            self.drop_answers -= 1
        else:
            self._after_answer(partial(self._dump, now))

    def _masks(self, fields: list[str]) -> None:
        pairs = _pairs(fields, integer(0, len(MASKS) - 1), str)
        self.settings.masks |= {MASKS[key][0]: MASKS[key][1](value) for key, value in pairs}

    def _reset(self, fields: list[str]) -> None:
        [word] = parse([str], fields)
        bits = RESTARTS.get(word, 0)
        if word and word not in RESTARTS:
            bits = integer(0, 255)(word)
            self.settings.sticky_bits = bits if bits & STICKY else 0
        if word == "FACTORY":
            self.settings = Settings()
            self.flash_writes += self.has_flash
        self._after_answer(partial(self._clear, bits))
        self._after_answer(self._reboot)

    def _power_mode(self, fields: list[str]) -> None:
        low_power, off_s = parse((FLAG, integer(0, 10)), fields, 1)
        self.settings.off_s = integer(5, 10)(str(off_s)) if low_power else 0
        self._retime()

    def _upload(self, fields: list[str], code: str) -> None:
        if self.navigating and self.upload_needs_113:
            raise ValueError("the core would overwrite it")
        self.orbits.load(code, fields)

    def _settings_report(self, _: list[str]) -> None:
        ionosphere = [value for fields in self.orbits.messages(IONOSPHERE) for value in fields[1:]]
        parts = self.settings.report(ionosphere, self.report_separator)[: self.report_parts]
        self._answer(*(self._message("603", part) for part in parts))


Handler = Callable[[Nemerix, list[str]], None]

SETTERS: dict[str, Handler] = {
    "100": Nemerix._port,
    "103": Nemerix._periods,
    "106": Nemerix._datum,
    "108": Nemerix._sequence,
    "110": Nemerix._masks,
    "112": Nemerix._power_mode,
}
ACTIONS: dict[str, Handler] = {
    "101": partial(Nemerix._aid, place=(integer(-9999999, 9999999),) * 3),
    "104": partial(Nemerix._aid, place=POSITION),
    "107": Nemerix._orbit_output,
    "111": Nemerix._reset,
    "113": lambda rx, _: rx._stop_navigation(),
    **{code: partial(Nemerix._upload, code=code) for code in CODES},
    "600": lambda rx, _: rx._answer(rx.version_reply.format(prefix=rx.prefix)),
    "601": lambda rx, _: rx._halt("loader"),
    "603": Nemerix._settings_report,
}
