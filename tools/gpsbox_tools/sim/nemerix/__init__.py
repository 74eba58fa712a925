"""Nemerix receivers such as the Rikaline GPS-24: `$PNMRX`."""

from .commands import Nemerix

__all__ = ["Nemerix"]
