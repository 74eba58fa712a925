"""Fastrax iTrax02 and the modules built on it: `$PFST`."""

from .commands import Itrax
from .variants import Cirocomm, Pcm3292

__all__ = ["Cirocomm", "Itrax", "Pcm3292"]
