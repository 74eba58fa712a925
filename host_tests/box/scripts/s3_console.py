"""An ESP32-S3's port writes to a model of its USB console, whose host follows the plan in argv[1].

The model keeps the rules of MicroPython 1.25's mp_usbd_cdc_tx_strn. Prints what happened as JSON.
"""

import json
import sys

_MASK = 0x3FFFFFFF
_FIFO_BYTES = 256
_PACKET_BYTES = 64
_SUSPEND_US = 3000
_TIMEOUT_US = 500000
_DCFG, _DSTS = 0x60080800, 0x60080808


class Board:
    """Plays `sys`, `time`, `select` and `machine`, as far as the console needs them."""

    platform = "esp32"
    modules = sys.modules
    POLLIN = USBDevice = 1

    class implementation:
        name = "micropython"
        version = (1, 26, 0)
        _machine = "Generic ESP32S3 module with ESP32S3"

    def __init__(self, plan):
        self.stdin = self.stdout = self.buffer = self.mem32 = self
        self.plan = plan  # (microsecond, the host's state from then on)
        self.host = "absent"
        self.now_us = self.frame = self.queued = 0
        self.text = b""

    def wait(self, us):
        self.now_us += us
        while self.plan and self.plan[0][0] <= self.now_us:
            self.host = self.plan.pop(0)[1]
        if self.host in ("reading", "stalled"):
            self.frame = self.now_us // 1000
        if self.host in ("reading", "absent"):
            self.queued = 0

    def connected(self):
        return self.host != "absent" and self.now_us - self.frame * 1000 < _SUSPEND_US

    def write(self, buf, start, count):
        end = start + count
        while start < end:
            size = min(end - start, _PACKET_BYTES)
            if self.connected():
                deadline = self.now_us + _TIMEOUT_US
                while size > _FIFO_BYTES - self.queued and self.now_us < deadline:
                    self.wait(1000)
                if self.queued == _FIFO_BYTES:
                    return
            elif self.queued == _FIFO_BYTES:
                raise RuntimeError("the write never ends")
            size = min(size, _FIFO_BYTES - self.queued)
            self.text += buf[start : start + size]
            self.queued += size
            start += size
            self.wait(30)

    def __getitem__(self, address):
        return {_DCFG: 0 if self.host == "absent" else 5 << 4, _DSTS: self.frame % 2048 << 8 | 6}[address]

    def ticks_ms(self):
        return self.now_us // 1000 & _MASK

    def ticks_us(self):
        return self.now_us & _MASK

    def poll(self):
        return self

    def register(self, stream, events):
        pass


plan = json.loads(sys.argv[1])
end_us = plan[-1][0]
board = Board(plan)
board.Pin = None  # the console needs none
for name in ("sys", "time", "select", "machine"):
    sys.modules[name] = board
port = __import__("gpsbox.ports.esp32", None, None, ["Port"]).Port()
digits, at, waits = bytearray(b"0123456789" * 5), 0, 0
while board.now_us < end_us:
    board.wait(20300)
    began = board.now_us
    at = (at + port.write_console(digits, at, 40)) % 10
    waits += board.now_us - began > 10000
print(json.dumps({"text": board.text.decode(), "waits": waits}))
