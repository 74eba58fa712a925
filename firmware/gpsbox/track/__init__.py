"""The track logger."""
