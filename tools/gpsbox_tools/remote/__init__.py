"""A running box, over its serial console: `gpsbox status`, `shell` and `pull`."""
