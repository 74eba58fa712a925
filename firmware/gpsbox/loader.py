"""The one place that decides which code stays in RAM.

Stock MicroPython keeps all code in the heap. So code that is seldom needed is imported, in the ordinary way,
inside the function that needs it, and one rule lets it go again: what was first imported in a `Scope` is
forgotten when that scope ends. Every job is a scope. What is imported outside any scope stays for good.

A forgotten module lives on while something refers to its functions, and the collector then frees it.
"""

import gc
import sys

from gpsbox import ticks
from gpsbox.compat import MICROPYTHON, const

_ROOMY_HEAP = const(215_000)  # bytes; a plain Pico has more, and a Pico W less
ROOMY = not MICROPYTHON or gc.mem_free() > _ROOMY_HEAP

# Names stay interned for ever, so one that lands above a pile of garbage would split the heap there.
# But a collection takes 20 ms, so a roomy heap may hold more garbage.
_GARBAGE_WHILE_LOADING = 24576 if ROOMY else 8192
_GARBAGE_WHILE_PACKING = _GARBAGE_WHILE_LOADING // 4  # what stays for good must lie close together
_NO_LIMIT = const(-1)
_ROOM_FOR_TWO = const(50_000)  # free bytes: for a new job, and for the one that runs to grow
_MOST_SLOTS = const(223)  # in sys.modules, were all the firmware loaded at once

# Unless it is listed here, each import of such a built-in module searches the file system for a replacement.
if MICROPYTHON:
    sys.modules.update(
        {name: __import__(name) for name in ("binascii", "json", "machine", "os", "struct", "time")}
    )
    sys.modules.pop("rp2", None)  # a Pico's boot script leaves it loaded, so no scope could own it


class Scope:
    """Owns what is first imported while it is entered. `with Scope():` ends it at the end of the block.

    A `lasting` one is for something that has been switched on: it ends only when `end` is called.
    """

    def __init__(self, lasting: bool = False) -> None:
        self.lasting = lasting
        self.ended = False
        if MICROPYTHON and gc.threshold() == _NO_LIMIT:
            gc.collect()  # garbage may have piled up for weeks

    def enter(self) -> None:
        _note_imports(_entered[-1])
        _entered.append(self)
        self.ended = False

    def leave(self) -> bool:
        """Return whether anything was imported since `enter`."""
        return _note_imports(_entered.pop())

    def end(self, error: object = None) -> None:
        """`error` is what has ended it, if anything has."""
        _drop_failed_imports(error)
        if self.forget() and gc.threshold() == _NO_LIMIT:
            gc.collect()  # nothing else would, for weeks

    def forget(self) -> bool:
        """End it without a collection, for when a new scope follows. Return whether code has gone."""
        self.ended = True
        try:
            gone = [name for name in _owners if _owners[name].ended]
            for name in gone:
                _forget(name)
            if gone:
                _limit_garbage()
            return bool(gone)
        except MemoryError:
            return True  # the rest goes when the next scope ends

    def __enter__(self) -> None:
        self.enter()
        if self is FOR_GOOD and MICROPYTHON:
            gc.collect()
            _limit_garbage()

    def __exit__(self, kind: object, error: object, trace: object) -> None:  # *args would need RAM
        self.leave()
        _drop_failed_imports(error)
        if self is FOR_GOOD and MICROPYTHON:
            _limit_garbage()
        elif not self.lasting:
            self.end()


# Viper code has to be imported in this one: an ESP32 never frees machine code.
FOR_GOOD = Scope(lasting=True)

_entered = [FOR_GOOD]  # the innermost last
_owners: "dict[str, Scope]" = {}
_unnoted: "Scope | None" = None  # one whose imports there was no RAM to note


def is_crowded() -> bool:
    """Whether a job has code loaded, in a small heap."""
    return not ROOMY and gc.threshold() != _NO_LIMIT


class WaitForRoom:
    """Holds new work back while the heap has no room for it beside a running job, but only for `most_ms`."""

    def __init__(self, most_ms: int) -> None:
        self._most_ms = most_ms
        self._since_ms = -1

    def is_over(self, now_ms: int) -> bool:
        """The first call begins a wait, and so does the next after one is over."""
        if self._since_ms < 0:
            if is_crowded() and gc.mem_free() < _ROOM_FOR_TWO:
                self._since_ms = now_ms
        elif not (is_crowded() and 0 <= ticks.diff(now_ms, self._since_ms) < self._most_ms):
            self._since_ms = -1
        return self._since_ms < 0


def _drop_failed_imports(error: object) -> None:
    """MicroPython unlists a module whose import has failed, but its slot in the table still holds on to it.

    A whole number is its own hash, so this overwrites each free slot in turn. That takes no RAM.
    """
    table: dict[object, object] = sys.modules  # type: ignore[assignment]
    for slot in range(_MOST_SLOTS if MICROPYTHON and isinstance(error, MemoryError) else 0):
        table[slot] = None
        del table[slot]


def _note_imports(owner: Scope) -> bool:
    """Give the modules that are new to `owner`. With none, this allocates nothing."""
    if len(sys.modules) == len(_owners) or not MICROPYTHON:
        return False
    _give_new_modules(_unnoted or owner)
    return True


def _give_new_modules(owner: Scope) -> None:
    global _unnoted
    try:
        for name in sys.modules:
            if name not in _owners:
                _owners[name] = owner
        for name in [name for name in _owners if name not in sys.modules]:
            del _owners[name]  # its import failed
        _unnoted = None
        _limit_garbage()
    except MemoryError:
        _unnoted = owner if len(sys.modules) > len(_owners) else None


def _forget(name: str) -> None:
    package, _, child = name.rpartition(".")
    del _owners[name]
    sys.modules.pop(name, None)
    if hasattr(sys.modules.get(package), child):
        delattr(sys.modules[package], child)


def _limit_garbage() -> None:
    """Collect often, for as long as there is code that comes and goes."""
    if FOR_GOOD in _entered[1:]:
        gc.threshold(_GARBAGE_WHILE_PACKING)
        return
    for owner in _owners.values():
        if not owner.lasting:
            gc.threshold(_GARBAGE_WHILE_LOADING)
            return
    gc.threshold(_NO_LIMIT)
