"""The esp32 port's `machine`, as far as the box may use it. It refuses what the port's source refuses.

A real board hangs, and raises nothing, if a pin of its flash or console is taken. Here that ends the run.
"""

from cards import socket
from world import world

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = 1, 2, 3, 4, 5
_INVALID_ARGUMENT = OSError(-258, "ESP_ERR_INVALID_ARG")
_INVALID_STATE = OSError(-259, "ESP_ERR_INVALID_STATE")


def _take(pin, output, refusal):
    number = Pin(pin).number
    if output and number in world.chip["input_only"]:
        raise refusal
    if number in world.chip["never"]:
        raise SystemExit("GPIO %d is the flash's or the console's" % number)
    world.used.add(number)
    return number


class Pin:
    IN, OUT, OPEN_DRAIN = 1, 3, 7
    PULL_DOWN, PULL_UP = 1, 2
    IRQ_RISING, IRQ_FALLING = 1, 2

    def __init__(self, pin, mode=None, pull=-1, *, value=None):
        self.number = pin.number if isinstance(pin, Pin) else pin
        if self.number not in world.chip["exist"]:
            raise ValueError("invalid pin")
        if mode is not None:
            _take(pin, mode != Pin.IN, ValueError("pin can only be input"))
        if pull == Pin.PULL_UP and self.number not in world.chip["input_only"]:
            world.pulled_up.add(self.number)
        self._level = int(pull == Pin.PULL_UP if value is None else bool(value))

    def value(self, *level):
        if not level:
            return self._level
        self._level = int(bool(*level))
        return None

    def __call__(self, level):
        if self.number == world.plan["cs"]:
            socket.select(level)

    def irq(self, handler=None, trigger=3, wake=None):
        world.handlers[self.number] = handler and (lambda: handler(self))


class UART:
    def __init__(self, number, baudrate=0, *, tx, rx, txbuf=256, rxbuf=256, timeout=0):
        if number == 0:
            raise ValueError("REPL UART buffer size is fixed")
        if number not in world.chip["uart"]:
            raise ValueError("UART(%d) does not exist" % number)
        if rxbuf <= 128 or 0 < txbuf <= 128:  # ESP-IDF wants more than the FIFO
            raise _INVALID_ARGUMENT
        _take(tx, True, _INVALID_ARGUMENT)
        self._wired = _take(rx, False, None) == world.plan["rx"]
        self._capacity = rxbuf & 0xFFFF
        self.init(baudrate)
        world.uart = self

    def init(self, baudrate=0):
        self._baud = baudrate or self._baud
        self._waiting = b""

    def receive(self, data):
        if self._wired and self._baud == world.plan["baud"]:
            self._waiting = (self._waiting + data)[: self._capacity]

    def any(self):
        return len(self._waiting)

    def readinto(self, buf, count):
        data, self._waiting = self._waiting[:count], self._waiting[count:]
        buf[: len(data)] = data
        return len(data) or None

    def write(self, data):
        return len(data)

    def txdone(self):
        return True


class SoftSPI:
    def __init__(self, baudrate=500000, *, sck, mosi, miso):
        if SDCard.slots:
            raise SystemExit("the pins were taken from under an SDCard")
        for pin, output in ((sck, True), (mosi, True), (miso, False)):
            _take(pin, output, None)
        socket.empty = 0xFF if miso.number in world.pulled_up else 0
        socket.looks_ms.append(world.now_us // 1000)
        self.init(baudrate)

    def init(self, baudrate):
        socket.init(baudrate)

    def write(self, data):
        self._transfer(socket.write, data)

    def readinto(self, buf, byte):
        self._transfer(socket.readinto, buf, byte)

    def _transfer(self, *call):
        if SDCard.slots:
            raise SystemExit("the pins are an SDCard's")
        socket.transfer(*call)


class SDCard:
    """It owns its bus until `deinit`, and does not look for a card until it is used.

    A transfer's result is a bool in older versions, and an error number in newer ones.
    """

    slots = set()

    def __init__(self, *, slot=1, sck=None, miso=None, mosi=None, cs=None, freq=20000000):
        if slot not in world.chip["spi"]:
            raise ValueError("invalid slot number")
        if slot in SDCard.slots:
            raise _INVALID_STATE
        for pin, output in ((sck, True), (mosi, True), (cs, True), (miso, False)):
            _take(pin, output, _INVALID_ARGUMENT)
        SDCard.slots.add(slot)
        self._slot, self._miso = slot, miso
        self._card = None  # the one that has been started
        self._good, self._bad = (True, False) if world.plan["old_idf"] else (0, -5)

    def deinit(self):
        SDCard.slots.discard(self._slot)
        self._slot = None

    def _start(self):
        if self._slot is None:
            raise SystemExit("an SDCard was used after its deinit")
        if not self._card and socket.start_by_idf(self._miso in world.pulled_up):
            self._card = socket.card
        return bool(self._card)

    def _answers(self):
        if self._start() and self._card is not socket.card:
            world.log_error("sdmmc_cmd: sdmmc_send_cmd returned 0x107")
        return self._card and self._card is socket.card

    def readblocks(self, sector, buf):
        if not self._answers():
            return self._bad
        buf[:] = socket.image[sector * 512 : sector * 512 + len(buf)]
        return self._good

    def writeblocks(self, sector, buf):
        if not self._answers():
            return self._bad
        socket.image[sector * 512 : sector * 512 + len(buf)] = buf
        return self._good

    def ioctl(self, operation, argument):
        if operation == 2:
            self._card = None
        if operation in (2, 3):
            return 0
        return {1: 0, 4: len(socket.image) // 512, 5: 512}.get(operation, -1) if self._start() else -1


class WDT:
    """There is one, it cannot be stopped, and making it again sets its timeout."""

    def __init__(self, id=0, timeout=5000):
        if id or timeout <= 0:
            raise ValueError("WDT timeout too short")
        world.watchdog_ms = timeout
        self.feed()

    def feed(self):
        world.fed_us = world.now_us


class RTC:
    def datetime(self, fields):
        if len(fields) != 8:
            raise ValueError("requested length 8")
        world.rtc = [int(field) for field in fields]


def disable_irq():
    return 0


def enable_irq(state):
    int(state)


def reset_cause():
    return world.plan["reset_cause"]


def reset():
    raise SystemExit("the box reset the board")
