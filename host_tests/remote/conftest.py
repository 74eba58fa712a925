import os
import threading
import time
import tty
from contextlib import suppress

import pytest

from host_tests.rig import Rig


class ServedBox:
    """A rig whose console is a pseudo-terminal. `on_output` may change what the host is sent."""

    def __init__(self, rig):
        self.rig = rig
        self.heard = bytearray()
        self.sent = 0
        self.on_output = bytes
        self.lock = threading.Lock()
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        self.path = os.ttyname(self._slave)
        self._pending = b""
        self._failure = None
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._serve)
        self._thread.start()

    def close(self):
        self._closing.set()
        self._thread.join()
        os.close(self._slave)
        if self._failure:
            raise self._failure

    def _serve(self):
        try:
            while not self._closing.is_set():
                with self.lock:
                    busy = self._turn()
                time.sleep(0 if busy else 0.002)
        except BaseException as failure:
            self._failure = failure
        finally:
            os.close(self._master)  # or a client could wait for ever on a box that has crashed

    def _turn(self):
        port = self.rig.port
        with suppress(BlockingIOError):
            keys = os.read(self._master, 4096)
            port.keys += keys
            self.heard += keys
        port.host_reads = not self._pending
        self.rig.step()
        output = self.on_output(port.screen) if port.screen else b""
        port.screen.clear()
        self._pending += output
        self.sent += len(output)
        with suppress(BlockingIOError):
            self._pending = self._pending[os.write(self._master, self._pending) :]
        if self.rig.box.restarting:
            self.rig.box.close()
            self.rig.power_on()
        return bool(output or port.keys)


@pytest.fixture
def serve(tmp_path):
    """Starts a box with these settings, and checks at the end that it was never sent Ctrl-C."""
    served = []

    def start(**settings):
        served.append(ServedBox(Rig(tmp_path, settings={"logger": "off", "timing": "off"} | settings)))
        return served[-1]

    yield start
    for box in served:
        box.close()
        assert b"\x03" not in box.heard
