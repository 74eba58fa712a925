"""Joins a Wi-Fi network, and joins it again for as long as it takes."""

from gpsbox import ticks
from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from network import WLAN  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

    from gpsbox.settings import Settings

NO_WIFI = "this board has no Wi-Fi"

_LOOK_MS = const(1000)
_LOOKS_PER_TRY = const(20)
_NEVER = const(-1)


class WiFi:
    def __init__(self, settings: "Settings") -> None:
        self.address: str | None = None
        self.problem: str | None = "joining the network"
        self._settings = settings
        self._wlan: WLAN | None = None
        self._looked = _NEVER
        self._wait = 0  # looks, until the next try

    def socket_address(self, port: int) -> "tuple[str, int]":
        return "0.0.0.0", port

    def poll(self, now_ms: int) -> None:
        if self._looked == _NEVER or ticks.diff(now_ms, self._looked) >= _LOOK_MS:
            self._looked = now_ms
            self._look()

    def _look(self) -> None:
        try:
            if self._wlan and self._wlan.isconnected():
                self.address = self.address or self._wlan.ifconfig()[0]
                self.problem = None
                self._wait = 0
            elif self._wait:
                self._wait -= 1
            else:
                self.address = None
                self._wait = _LOOKS_PER_TRY
                self._join()
        except (ImportError, AttributeError):
            self.problem = NO_WIFI
        except (OSError, RuntimeError, ValueError) as error:
            self.address = None
            self.problem = "Wi-Fi failed: %r" % error

    def start_radio(self) -> "WLAN | None":
        """Return the WLAN. A port may instead set `problem`, and return None."""
        import network

        wlan = network.WLAN(network.STA_IF)
        wlan.active(True)
        return wlan

    def close(self) -> None:
        if self._wlan:
            self._wlan.active(False)

    def _join(self) -> None:
        import network

        settings = self._settings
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
            wlan.connect(settings.wifi_name, settings.wifi_password or None)
