"""Joins a Wi-Fi network, and joins it again for as long as it takes; or is an access point."""

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.ports.link import BoardLink

if TYPE_CHECKING:
    from network import WLAN  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

    from gpsbox.settings import Settings

NO_WIFI = "this board has no Wi-Fi"

_LOOKS_PER_TRY = const(20)
_SHORTEST_PASSWORD = const(8)  # WPA's limits
_LONGEST_PASSWORD = const(63)


class WiFi(BoardLink):
    def __init__(self, settings: "Settings") -> None:
        super().__init__(settings)
        self._is_access_point = settings.wifi_mode == "access_point"
        self._wlan: WLAN | None = None
        self._wait = 0  # looks, until the next try

    def look(self) -> None:
        try:
            if self._is_access_point and self.address:
                pass  # its `isconnected` only tells whether a phone has joined
            elif self._wlan and not self._is_access_point and self._wlan.isconnected():
                self.address = self.address or self._wlan.ifconfig()[0]
                self.problem = None
                self._wait = 0
            elif self._wait:
                self._wait -= 1
            else:
                self.address = None
                self._wait = _LOOKS_PER_TRY
                self._open_access_point() if self._is_access_point else self._join()
        except (ImportError, AttributeError):
            self.problem = NO_WIFI
        except (OSError, RuntimeError, ValueError) as error:
            self.address = None
            self.problem = "Wi-Fi failed: %r" % error

    def start_radio(self) -> "WLAN | None":
        """Return the WLAN. A port may instead set `problem`, and return None."""
        import network

        self.set_hostname()
        wlan = network.WLAN(network.AP_IF if self._is_access_point else network.STA_IF)
        if not self._is_access_point:  # that one must not be on the air without its password
            wlan.active(True)
        return wlan

    def rejoin(self) -> None:
        self.close()
        self.address = self._wlan = None
        self.problem = "joining the network"
        self._wait = 0

    def close(self) -> None:
        if self._wlan:
            self._wlan.active(False)

    def _join(self) -> None:
        import network

        settings = self.settings
        if not settings.wifi_name:
            self.problem = "set wifi_name and wifi_password"
            return
        self.problem = "joining the network"
        if self._wlan:
            status = self._wlan.status()
            if status == network.STAT_WRONG_PASSWORD:
                self.problem = "the network refused wifi_password"
            elif status == network.STAT_NO_AP_FOUND:
                self.problem = "the network named by wifi_name is not in range"
            self.close()  # an ESP32 refuses to connect while it is still trying
        self._wlan = wlan = self.start_radio()
        if wlan:
            wlan.config(pm=wlan.PM_NONE)  # or requests would wait for the next beacon
            self.set_address(wlan)
            wlan.connect(settings.wifi_name, settings.wifi_password or None)

    def _open_access_point(self) -> None:
        settings = self.settings
        password = settings.wifi_password or ""
        if not _SHORTEST_PASSWORD <= len(password.encode()) <= _LONGEST_PASSWORD:
            self.problem = "an access point needs a wifi_password of 8 to 63 characters"
            return
        self._wlan = wlan = self.start_radio()
        if wlan:
            self.secure(wlan, settings.wifi_name or settings.hostname, password)
            self.address, self.problem = wlan.ifconfig()[0], None

    def secure(self, wlan: "WLAN", name: str, password: str) -> None:
        """Put the access point on the air."""
        wlan.config(ssid=name, key=password, security=wlan.SEC_WPA_WPA2)
        wlan.active(True)
