"""The board's Wi-Fi."""

from gpsbox.ports.wifi import WiFi

create = WiFi
