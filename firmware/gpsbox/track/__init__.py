"""The track logger: fix -> filter -> backlog -> writer -> CSV -> mirror -> GPX."""

from gpsbox.track.logger import Logger

__all__ = ["Logger"]
