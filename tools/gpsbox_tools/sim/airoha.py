"""Airoha receivers, such as Quectel's LC76G, LC86G and LC29H: `$PAIR`."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from .arguments import FLAG, Kind, among, integer, number, parse
from .generic import Generic
from .nmea import Epoch
from .receiver import Receiver
from .route import Place
from .sky import SYSTEMS, Sky
from .wire import MILLISECOND, SECOND

DONE, WORKING, FAILED, UNSUPPORTED, BAD_ARGUMENT, BUSY = range(6)
SENTENCES = ("GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA")
BAUDS = (9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600)
BALLOON = 3
BALLOON_CEILING_M, CEILING_M = 80_000, 10_000
ALL_SYSTEMS = "111110"  # GPS, GLONASS, Galileo, BeiDou, QZSS, NavIC
VERSION_TAIL = (
    "S,N,5c40e17,2403051130,2c4,0,,,7a10b3e2,2403051128,90f2c6d,2403051130,,,"
    "-15.21,-15.21,-14.10,-15.21,0,1,##,0,0"
)


class Board(NamedTuple):
    chip: str
    firmware: str
    systems: set[str]  # the sets that it accepts, besides ALL_SYSTEMS
    restarts_itself: bool = False  # for a new rate or new systems
    shortest_interval_ms: int = 100
    sentences: int = len(SENTENCES)
    needs_saving: tuple[str, ...] = ()  # commands that act only from the next power-up


BOARDS = {
    "LC76G": Board(
        "AG3352Q", "LC76GABNR12A05S", {"100010", "000100", "110010", "101010", "100110", "101110"}, True
    ),
    "LC29HAA": Board(
        "AG3335M", "LC29HAANR11A03S", {"000100", "101010", "100110", "101110"}, needs_saving=("050",)
    ),
    "LC29HDA": Board("AG3335A", "LC29HDANR11A03S", {"100110", "101110"}, False, 1000, 6, ("066",)),
}


class Simple(NamedTuple):
    """A setting that is only kept. The command with the next number reads it."""

    kinds: Sequence[Kind]
    default: list[int]


SIMPLE = {
    "058": Simple([integer(9, 37)], [9]),
    "070": Simple([integer(0, 20)], [0]),
    "072": Simple([integer(-90, 90)], [5]),
    "074": Simple([FLAG], [1]),
    "086": Simple([integer(0, 2)], [0]),
    "100": Simple([integer(0, 2), among([0])], [1, 0]),
    "400": Simple([integer(0, 3)], [2]),
    "410": Simple([FLAG], [1]),
    "420": Simple([FLAG], [0]),
    "432": Simple([integer(-1, 1)], [-1]),
    "434": Simple([FLAG], [0]),
    "436": Simple([FLAG], [0]),
    "490": Simple([FLAG], [1]),
}
QUERIES = {f"{int(name) + 1:03}": name for name in SIMPLE}


@dataclass
class Settings:
    interval_ms: int = 1000
    periods: list[int] = field(default_factory=lambda: [1, 1, 1, 1, 1, 1, 0])
    systems: str = ALL_SYSTEMS
    motion: int = 0
    pulse_mode: int = 1
    pulse_ms: int = 100
    simple: dict[str, list[int]] = field(default_factory=lambda: {n: s.default for n, s in SIMPLE.items()})


class Refusal(Exception):
    """Its argument is the acknowledgement's result."""


class Airoha(Generic):
    default_baud = 115200
    satellites = 6

    board = "LC76G"  # or another of BOARDS
    working_ms = 200.0  # from result 1 to the real acknowledgement, for the commands that take time
    ends_working = True  # False: after a restart, the real acknowledgement never comes
    busy_answers = 0  # this many commands get result 5, and are not carried out
    balloon_mode = "works"  # or "refused", or "ignored" although it is acknowledged
    restart_keeps_settings = True  # over a hot, warm or cold start, and GNSS off and on

    def _factory_state(self) -> None:
        self.saved = Settings()
        self.stored_baud = self.baud
        self.gnss_starts = 0
        self._load_settings()

    def _load_settings(self) -> None:
        self.settings = deepcopy(self.saved)
        self.baud = self.stored_baud
        self._running = deepcopy(self.saved)  # the rate and the systems that are in use
        self._sleep_locked = False

    def _boot(self) -> None:
        self._start_gnss()

    def _start_gnss(self) -> None:
        board = BOARDS[self.board]
        if "050" not in board.needs_saving:
            self._running.interval_ms = self.settings.interval_ms
        if "066" not in board.needs_saving:
            self._running.systems = self.settings.systems
        names = [name for name, on in zip(SYSTEMS, self._running.systems, strict=False) if on == "1"]
        self._skies = [Sky(self._seed, self.satellites, name) for name in names]
        self.gnss_starts += 1
        self._send(["PAIR011,001", "PAIR010,1,-1", "PAIR010,2,-1"])
        self._start_navigation()

    def _wake(self) -> None:
        if self.mode == "backup":
            self._leave_backup()

    def _leave_backup(self) -> None:
        self._load_settings()
        self._reboot()

    def _interval_ms(self) -> int:
        return self._running.interval_ms

    def _plan_epoch(self) -> None:
        Receiver._plan_epoch(self)

    def _locate(self, place: Place) -> Place | None:
        ceiling = BALLOON_CEILING_M if self.settings.motion == BALLOON else CEILING_M
        return place if place.alt <= ceiling else None

    def _pulse(self) -> None:
        mode = self.settings.pulse_mode
        if mode == 4 or (mode and self._tracking()):
            self._pulses.append(self.now)

    def _sentences(self, epoch: Epoch) -> list[str]:
        count = epoch.utc_ms // self._interval_ms()
        periods = zip(SENTENCES, self.settings.periods, strict=True)
        self.sentences = [name for name, period in periods if period and count % period == 0]
        return super()._sentences(epoch) if self.settings.simple["100"][0] else []

    # Commands

    def _command(self, fields: list[str], checksum_ok: bool | None) -> None:
        head, *arguments = fields
        if not checksum_ok:
            return
        if head == "PQTMVERNO":
            self._answer(f"PQTMVERNO,{BOARDS[self.board].firmware},2024/03/05,11:30:00")
        elif head in ("PQTMSAVEPAR", "PQTMRESTOREPAR"):
            self._write_flash()
            self._answer(f"{head},OK")
        elif head.startswith(("PMTK", "PQTM")):
            self._answer(f"{head},ERROR,3")
        elif head.startswith("PAIR") and head[4:].isdigit():
            self._pair(head[4:], arguments)

    def _pair(self, name: str, arguments: list[str]) -> None:
        acknowledgement = f"PAIR001,{name},"
        try:
            replies = self._carry_out(name, arguments) or []
        except Refusal as refusal:
            self._answer(f"{acknowledgement}{refusal}")
        except ValueError:
            self._answer(f"{acknowledgement}{BAD_ARGUMENT}")
        else:
            if name in SLOW and not self.drop_answers:
                self._answer(f"{acknowledgement}{WORKING}")
                self._answer_at += round(self.working_ms * MILLISECOND)
                if not self.ends_working and name in RESTARTING and not self.navigating:
                    return
            self._answer(f"{acknowledgement}{DONE}", *(f"PAIR{name},{reply}" for reply in replies))

    def _carry_out(self, name: str, arguments: list[str]) -> Sequence[object] | None:
        if self.busy_answers:
            self.busy_answers -= 1
            raise Refusal(BUSY)
        if name in SIMPLE:
            kinds = SIMPLE[name].kinds
            self.settings.simple[name] = parse(kinds, arguments, len(kinds))
            return None
        if name in QUERIES:
            return [",".join(map(str, self.settings.simple[QUERIES[name]]))]
        if name not in COMMANDS:
            raise Refusal(UNSUPPORTED)
        action, *kinds = COMMANDS[name]
        return action(self, *parse(kinds, arguments, len(kinds)))

    def _version(self) -> Sequence[object]:
        chip = BOARDS[self.board].chip
        return [f"{chip}_V3.2.2.{chip[:-1]}_20240305,{VERSION_TAIL}"]

    def _restart(self, forget: bool = False) -> None:
        self._stop_navigation()
        if forget:
            self._forget_fix()
        if not self.restart_keeps_settings:
            self.settings = deepcopy(self.saved)
        self._after_answer(self._start_gnss)

    def _restart_for_change(self) -> None:
        if BOARDS[self.board].restarts_itself and self.navigating:
            self._stop_navigation()
            self._after_answer(self._start_gnss)

    def _full_cold_start(self) -> None:
        self._restore()
        self._restart(forget=True)

    def _gnss_on(self) -> None:
        if not self.navigating:
            self._restart()

    def _gnss_off(self) -> None:
        self._stop_navigation()
        if not self._sleep_locked:
            self._after_sending(partial(self._halt, "backup"))

    def _lock_sleep(self, locked: int) -> None:
        self._sleep_locked = bool(locked)
        if not self.navigating:
            self._gnss_off()

    def _backup(self, seconds: int) -> None:
        def enter() -> None:
            self._halt("backup")
            if seconds:
                self._at(self.now + seconds * SECOND, self._leave_backup)

        if 0 < seconds < 10:
            raise Refusal(BAD_ARGUMENT)
        self._stop_navigation()
        self._after_sending(enter)

    def _set_interval(self, interval_ms: int) -> None:
        if interval_ms < BOARDS[self.board].shortest_interval_ms:
            raise Refusal(BAD_ARGUMENT)
        self.settings.interval_ms = interval_ms
        self._restart_for_change()

    def _set_period(self, kind: int, period: int) -> None:
        if kind >= BOARDS[self.board].sentences:
            raise Refusal(FAILED)
        self.settings.periods[kind] = period

    def _periods(self, kind: int) -> Sequence[object]:
        known = range(BOARDS[self.board].sentences)
        if kind not in (-1, *known):
            raise Refusal(FAILED)
        pairs = [f"{each},{self.settings.periods[each]}" for each in known if kind in (-1, each)]
        return [",".join(pairs)] if self.board == "LC29HDA" else pairs

    def _set_systems(self, *flags: int) -> None:
        systems = "".join(map(str, flags))
        if systems not in {ALL_SYSTEMS, *BOARDS[self.board].systems}:
            raise Refusal(BAD_ARGUMENT)
        self.settings.systems = systems
        self._restart_for_change()

    def _set_motion(self, motion: int) -> None:
        if motion == BALLOON and self.balloon_mode == "refused":
            raise Refusal(BAD_ARGUMENT)
        if motion != BALLOON or self.balloon_mode == "works":
            self.settings.motion = motion

    def _set_pulse(self, mode: int, length_ms: int) -> None:
        self.settings.pulse_mode, self.settings.pulse_ms = mode, length_ms

    def _aid(self, *values: object) -> None:
        self.aiding, self._aided = list(values), True

    def _write_flash(self) -> None:
        self.flash_writes += 1

    def _save(self) -> None:
        if self.navigating and self.settings.interval_ms < 1000:
            raise Refusal(FAILED)
        self.saved = deepcopy(self.settings)
        self._write_flash()

    def _restore(self) -> None:
        self.settings, self.saved = Settings(), Settings()
        self._write_flash()

    def _store_baud(self, _kind: int, _index: int, baud: int) -> None:
        self.stored_baud = baud
        self._write_flash()


RESTARTING = ("004", "005", "006", "007", "050", "066")
SLOW = ("002", "003", "513", *RESTARTING)
PORT = (among([0]), among([0]))
TIME = (integer(1980, 2099), integer(1, 12), integer(1, 31), integer(0, 23), integer(0, 59), integer(0, 59))
PLACE = (number(-90, 90), number(-180, 180), number(-1000, 100_000), *[number(0, 1e6)] * 4)
# What each command does, and the kinds of its arguments. An action returns its replies, if it has any.
COMMANDS: dict[str, tuple[Callable[..., Sequence[object] | None], *tuple[Kind, ...]]] = {
    "002": (Airoha._gnss_on,),
    "003": (Airoha._gnss_off,),
    "004": (Airoha._restart,),
    "005": (Airoha._restart,),
    "006": (partial(Airoha._restart, forget=True),),
    "007": (Airoha._full_cold_start,),
    "021": (Airoha._version,),
    "050": (Airoha._set_interval, integer(100, 1000)),
    "051": (lambda rx: [rx.settings.interval_ms],),
    "062": (Airoha._set_period, integer(0, 6), integer(0, 20)),
    "063": (Airoha._periods, integer(-1, 6)),
    "066": (Airoha._set_systems, *[FLAG] * 6),
    "067": (lambda rx: [",".join(rx.settings.systems)],),
    "080": (Airoha._set_motion, among([0, 1, 3, 4, 5, 7])),
    "081": (lambda rx: [rx.settings.motion],),
    "382": (Airoha._lock_sleep, FLAG),
    "511": (Airoha._write_flash,),
    "512": (Airoha._write_flash,),
    "513": (Airoha._save,),
    "514": (Airoha._restore,),
    "590": (Airoha._aid, *TIME),
    "600": (Airoha._aid, *PLACE),
    "650": (Airoha._backup, integer(0, 62_208_000)),
    "752": (Airoha._set_pulse, integer(0, 4), integer(1, 999)),
    "864": (Airoha._store_baud, *PORT, among(BAUDS)),
    "865": (lambda rx, *_: [rx.stored_baud], *PORT),
}
