"""What the stand-in modules share: the chip, virtual time, and the receiver's recorded output."""

import json

_MASK = 0x3FFFFFFF
_LOG_ERROR = 1


class World:
    def __init__(self):
        self.now_us = 0
        self.watchdog_ms = self.fed_us = 0
        self.uart = None
        self.handlers = {}  # by GPIO
        self.used = set()  # GPIOs that have been configured
        self.rtc = None
        self.turn_us = 0
        self.on_sleep = None
        self.pulled_up = set()  # GPIOs
        self.log_level = _LOG_ERROR
        self.idf_printed = []
        self.turns = []  # when each one that took time began, and how long it took, in ms

    def load(self, path):
        with open(path) as file:
            self.plan = json.load(file)
        self.chip = self.plan["chip"]
        self._timeline = self.plan["timeline"][::-1]  # the plan keeps it, or the box would seem to shrink

    def wait(self, us, idle=False):
        """Soft handlers only run on time if the interpreter is idle."""
        end = self.now_us + us
        while self._timeline and self._timeline[-1][0] <= end:
            at_us, text = self._timeline.pop()
            self.now_us = max(self.now_us, at_us) if idle else end
            if text and self.uart:
                self.uart.receive(text.encode())
            elif not text and self.handlers.get(self.plan["pps"]):
                self.handlers[self.plan["pps"]]()
        self.now_us = end
        if self.watchdog_ms and end - self.fed_us > self.watchdog_ms * 1000:
            raise SystemExit("the watchdog reset the board")

    def log_error(self, text):
        if self.log_level >= _LOG_ERROR:
            self.idf_printed.append(text)

    def osdebug(self, uart, level=_LOG_ERROR):
        """The `esp` module's. None does not silence IDF, but goes back to printing errors."""
        self.log_level = _LOG_ERROR if uart is None else level

    # The `time` module.

    def sleep_ms(self, ms):
        if self.now_us > self.turn_us:
            self.turns.append((self.turn_us // 1000, (self.now_us - self.turn_us) / 1000))
        self.wait(ms * 1000, True)
        self.turn_us = self.now_us
        self.on_sleep()

    def ticks_ms(self):
        return (self.now_us // 1000 - 5000) & _MASK

    def ticks_us(self):
        return (self.now_us - 5000000) & _MASK

    def ticks_add(self, ticks, delta):
        return (ticks + delta) & _MASK

    def ticks_diff(self, later, earlier):
        return ((later - earlier + 0x20000000) & _MASK) - 0x20000000


world = World()
