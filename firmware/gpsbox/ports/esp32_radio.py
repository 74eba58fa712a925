"""The board's Wi-Fi. Its radio needs 38 kB from outside the heap, and the heap grows into all that is free.

So the radio is started early, and never stopped.
"""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.ports.wifi import NO_WIFI, WiFi

if TYPE_CHECKING:
    from network import WLAN

_NO_RADIO = "the radio did not start (%s): save the settings and restart, so that it gets its memory first"


class LastingWiFi(WiFi):
    failure: "str | None" = None  # for good: after a failed start, IDF aborts at the next

    def start_radio(self) -> "WLAN | None":
        if not LastingWiFi.failure:
            try:
                return super().start_radio()
            except ImportError:
                LastingWiFi.failure = NO_WIFI
            except (OSError, RuntimeError) as error:
                LastingWiFi.failure = _NO_RADIO % error
        self.problem = LastingWiFi.failure
        return None

    def secure(self, wlan: "WLAN", name: str, password: str) -> None:
        """IDF takes no settings for an interface that is off. No port is open until this is done."""
        wlan.active(True)
        try:
            super().secure(wlan, name, password)
        except Exception:
            wlan.active(False)
            raise

    def close(self) -> None:
        if self._wlan and self._is_access_point:
            self._wlan.active(False)  # there is no other way to take it off the air
        elif self._wlan:
            self._wlan.disconnect()
