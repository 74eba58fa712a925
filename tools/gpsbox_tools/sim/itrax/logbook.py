"""The logs in an iTrax's own flash."""

from dataclasses import dataclass, field, replace
from math import hypot

from ..nmea import Epoch
from ..route import Place, offset
from ..sky import View
from .settings import LOG_SETTINGS, defaults

CAPACITY_WORDS = 156948
ITEM_WORDS = {1: 4, 2: 6, 3: 7, 4: 8, 5: 10, 6: 11}
WITH_TIME, WITH_ALTITUDE, WITH_QUALITY, WITH_VELOCITY = 2, 3, 4, 5  # the lowest level that stores each
NEW_ONCE, CONTINUE_ONCE, NEW_ALWAYS, CONTINUE_ALWAYS = 1, 2, 3, 4


@dataclass
class Log:
    name: str
    level: int
    items: list[Epoch] = field(default_factory=list)

    def add(self, epoch: Epoch) -> None:
        """Keep what this log's level stores, at its resolution; the rest is zero."""
        lat, lon, alt, speed, course = epoch.place
        velocity = (round(speed, 2), course) if self.level >= WITH_VELOCITY else (0, 0)
        item = replace(
            epoch,
            shown_ms=epoch.shown_ms // 1000 * 1000 if self.level >= WITH_TIME else 0,
            place=Place(lat, lon, round(alt) if self.level >= WITH_ALTITUDE else 0, *velocity),
            view=View((), epoch.view.used if self.level >= WITH_QUALITY else ()),
        )
        self.items.append(item)


class Logbook:
    def __init__(self) -> None:
        self.settings = defaults(LOG_SETTINGS)
        self.logs: list[Log] = []
        self._open: Log | None = None

    def free(self) -> tuple[int, int]:
        """Words, and items at the present level."""
        words = CAPACITY_WORDS - sum(len(log.items) * ITEM_WORDS[log.level] for log in self.logs)
        return words, words // ITEM_WORDS[self.settings["LOGSETTING"][0]]

    def new_log(self, level: int) -> Log:
        self.logs.append(Log(f"{self.settings['LOGNAME'][0]}{len(self.logs) + 1}", level))
        return self.logs[-1]

    def start(self) -> None:
        mode, level = self.settings["LOGMODE"][0], self.settings["LOGSETTING"][0]
        if mode in (CONTINUE_ONCE, CONTINUE_ALWAYS) and self.logs and self.logs[-1].level == level:
            self._open = self.logs[-1]
        elif mode:
            self._open = self.new_log(level)
        if mode in (NEW_ONCE, CONTINUE_ONCE):
            self.settings["LOGMODE"] = (0,)

    def stop(self) -> None:
        self._open = None

    def offer(self, epoch: Epoch) -> None:
        log = self._open
        if log and (not log.items or self._is_due(log.items[-1], epoch)) and self.free()[1]:
            log.add(epoch)

    def _is_due(self, last: Epoch, epoch: Epoch) -> bool:
        _, min_seconds, min_metres, max_seconds, max_metres = self.settings["LOGSETTING"]
        seconds, metres = (epoch.utc_ms - last.utc_ms) / 1000, hypot(*offset(last.place, epoch.place))
        far_enough = seconds >= min_seconds and metres >= min_metres
        return bool(far_enough or 0 < max_seconds <= seconds or 0 < max_metres <= metres)
