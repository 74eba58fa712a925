"""Looks for a card, and says why there is none. In RAM for as long as none is mounted."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import Scope

if TYPE_CHECKING:
    from gpsbox.ports.interface import Port
    from gpsbox.storage import Card

_ABSENT = (2, 19, 20)  # ENODEV; ENOENT and ENOTDIR, where the card is a folder

# Looking for a card holds the box up, so the pause between looks doubles until it is long enough.
_LOOK_MS_PER_S = const(20)  # of pause
_EAGER_LOOKS = const(60)  # until then, a quick look is made every second
_IDLE_PAUSE_S = const(3)
_LONGEST_PAUSE_S = const(30)


class Search:
    def __init__(self, card: "Card", port: "Port") -> None:
        self._card = card
        self._port = port
        self._misses = self._pause_s = self._wait_s = 0

    def each_second(self) -> "str | None":
        """Return the root, once there is a card to write to."""
        if self._card.problem == "ejected":
            self._watch_ejected()
        elif self._wait_s > 1:
            self._wait_s -= 1
        else:
            return self._find_root()
        return None

    def _watch_ejected(self) -> None:
        """It is only read, until it has been taken out. That is far quicker than starting it each time."""
        try:
            self._card.disk.check(True, None)
        except OSError:
            self._find_root()

    def _find_root(self) -> "str | None":
        """Mount the disk, or note why not and when to try again."""
        card = self._card
        start = self._port.ticks_ms()
        try:
            root = self._flash_folder() if card.in_flash else card.disk.mount()
            if root:
                return root
            card.problem = "missing"
        except ValueError as error:
            card.problem = error.args[0]
        except OSError as error:
            card.problem = "missing" if error.args[0] in _ABSENT else "unusable"
            card.reason = error.args[1] if len(error.args) > 1 else str(error)
        card.full = False
        self._back_off(ticks.diff(self._port.ticks_ms(), start))
        return None

    def _flash_folder(self) -> str:
        with Scope():
            from gpsbox.storage.numbering import make_folder

            return make_folder(self._port.flash + "/data")

    def _back_off(self, look_ms: int) -> None:
        self._misses += 1
        enough_s = max(look_ms // _LOOK_MS_PER_S, 1 if self._misses < _EAGER_LOOKS else _IDLE_PAUSE_S)
        self._wait_s = self._pause_s = min(2 * self._pause_s or 1, enough_s, _LONGEST_PAUSE_S)
