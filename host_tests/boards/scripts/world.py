"""What the stand-in modules share: the chip, virtual time, and the receiver's recorded output."""

import json

_MASK = 0x3FFFFFFF


class World:
    def __init__(self):
        self.now_us = 0
        self.watchdog_ms = self.fed_us = 0
        self.uart = None
        self.handlers = {}  # by GPIO
        self.used = set()  # GPIOs that have been configured
        self.rtc = None
        self.turn_us = self.longest_turn_us = 0
        self.on_sleep = None

    def load(self, path):
        with open(path) as file:
            self.plan = json.load(file)
        self.chip = self.plan["chip"]
        self._timeline = self.plan.pop("timeline")
        self._timeline.reverse()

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

    # The `time` module.

    def sleep_ms(self, ms):
        self.longest_turn_us = max(self.longest_turn_us, self.now_us - self.turn_us)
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
