"""CASIC receivers such as the ATGM336H and the Quectel L76K: `$PCAS`, and binary frames."""

from .commands import Casic

__all__ = ["Casic"]
