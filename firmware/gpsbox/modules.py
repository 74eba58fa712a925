"""Code takes RAM on a board, so what is seldom used is loaded for the occasion and then let go."""

import sys

from gpsbox.compat import MICROPYTHON, TYPE_CHECKING

if TYPE_CHECKING:
    from typing import Any


def load(name: str) -> "Any":
    __import__(name)
    return sys.modules[name]


def unload(name: str) -> None:
    """Forget a module and those inside it. Whatever still refers to their functions keeps them alive."""
    if not MICROPYTHON or name not in sys.modules:
        return
    inside = name + "."
    for loaded in list(sys.modules):
        if loaded == name or loaded.startswith(inside):
            del sys.modules[loaded]
    package, _, child = name.rpartition(".")
    if hasattr(sys.modules.get(package), child):
        delattr(sys.modules[package], child)
