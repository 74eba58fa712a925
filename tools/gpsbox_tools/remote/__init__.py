"""A running box, over its serial console: `gpsbox shell` and `gpsbox pull`."""
