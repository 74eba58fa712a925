"""The desktop side of gpsbox: its command, and the receiver simulator."""
