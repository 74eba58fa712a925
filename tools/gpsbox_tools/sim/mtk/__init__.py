"""MediaTek receivers such as the Fastrax IT500: `$PMTK`."""

from .commands import Mtk

__all__ = ["Mtk"]
