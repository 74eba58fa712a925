"""The rest of an ESP32: its console, its Wi-Fi, and a socket that reaches no network."""

from memory import memory
from world import world

_FIFO_BYTES = 128
_BYTE_US = 87


class Console:
    """sys.stdin and sys.stdout. A write waits for the UART's FIFO, and for a USB host that is not reading."""

    def __init__(self):
        self.buffer = self
        self.keys = b""
        self.screen = b""
        self.host_reads = True
        self.stalls = 0
        self._empty_us = 0

    def readinto(self, buf, count):
        if count > len(self.keys):
            raise SystemExit("a read of the console would wait for ever")
        buf[:count], self.keys = self.keys[:count], self.keys[count:]
        return count

    def write(self, buf, start, count):
        self._empty_us = max(self._empty_us, world.now_us) + count * _BYTE_US
        while self._empty_us - world.now_us > _FIFO_BYTES * _BYTE_US:
            world.wait(10000)
        if self.host_reads:
            self.screen += buf[start : start + count]
        elif count:
            self.stalls += 1
            world.wait(500000)
        return count


class Poll:
    def __init__(self):
        self._streams = []

    def register(self, stream, events):
        self._streams.append((stream, events))

    def ipoll(self, timeout):
        return [entry for entry in self._streams if entry[1] & 4 or getattr(entry[0], "keys", None)]


class WLAN:
    PM_NONE = 0
    SEC_WPA_WPA2 = 4
    started = trying = connected = failed = False
    in_range = True

    def __init__(self, interface):
        if interface not in (0, 1):
            raise ValueError("invalid WLAN interface identifier")
        if WLAN.failed:
            raise SystemExit("IDF aborted: the station's interface was made twice")
        if not memory.take_for_radio():
            WLAN.failed = True
            raise OSError("WiFi Out of Memory")

    def active(self, on):
        if not on:
            self.disconnect()
            memory.free_radio()
        WLAN.started = on

    def config(self, *, pm=None, ssid=None, key=None, security=None):
        if ssid and not WLAN.started:
            raise OSError("Wifi Invalid Mode")

    def connect(self, name, key=None):
        if not WLAN.started or WLAN.trying:
            raise OSError("Wifi Internal Error")
        WLAN.trying = True
        WLAN.connected = WLAN.in_range and (name, key) == ("home", "secret")

    def disconnect(self):
        WLAN.trying = WLAN.connected = False

    def isconnected(self):
        return WLAN.connected

    def status(self):
        return 1010 if WLAN.connected else 202

    def ifconfig(self):
        return ("192.0.2.7", "255.255.255.0", "192.0.2.1", "192.0.2.1")


class Socket:
    bound = None

    def __init__(self, family, kind):
        if not WLAN.started:
            raise SystemExit("a socket was made before the network was started")

    def setblocking(self, blocking):
        pass

    def bind(self, address):
        Socket.bound = address

    def close(self):
        pass
