"""MediaTek receivers from the Fastrax IT500 on: `$PMTK`."""

from .commands import Mt3339, Mtk

__all__ = ["Mt3339", "Mtk"]
