"""An SD card in SPI mode that can misbehave, with its bus and a virtual clock. Runs on either interpreter.

The card is a generator: it is sent each byte from the host, and yields the byte for the next exchange.
"""

STARTING, ILLEGAL, BAD_CRC, BAD_ADDRESS, BAD_PARAMETER = 1, 4, 8, 0x20, 0x40


def _crc_table(width, polynomial):
    table = []
    for byte in range(256):
        total = 0
        for bit in range(7, -1, -1):
            feedback = (total >> width - 1 ^ byte >> bit) & 1
            total = (total << 1 ^ polynomial * feedback) & (1 << width) - 1
        table.append(total)
    return table


CRC7, CRC16 = _crc_table(7, 0x09), _crc_table(16, 0x1021)


def crc7(data):
    total = 0
    for byte in data:
        total = CRC7[total << 1 ^ byte]
    return total << 1 | 1


def crc16(data):
    total = 0
    for byte in data:
        total = total << 8 & 0xFFFF ^ CRC16[total >> 8 ^ byte]
    return total


class Slot:
    """The bus, the chip select and the clock. `meddle_in` and `meddle_out` may change any byte."""

    def __init__(self, card=None, empty=0xFF):
        self.empty = empty  # what MISO reads without a card
        self.us = ((1 << 30) - 50) * 1000  # the ticks are about to wrap
        self.hz = self.count = 0
        self.selected = False
        self.meddle_out = self.meddle_in = None
        self.insert(card)

    def insert(self, card):
        self.card = card
        if card:
            self._life = card.power_on(self)
            self._next = next(self._life)

    def driver(self):
        from gpsbox.ports import sdcard

        sdcard.time = self
        return sdcard.SDCard(self, self.select)

    def select(self, level):
        self.selected = not level

    def init(self, baudrate):
        self.hz = baudrate

    def write(self, data):
        for byte in data:
            self._exchange(byte)

    def readinto(self, buf, byte):
        for at in range(len(buf)):
            buf[at] = self._exchange(byte)

    def _exchange(self, byte):
        self.us += 8_000_000 // self.hz
        self.count += 1
        if self.meddle_out:
            byte = self.meddle_out(self.count, byte)
        if not (self.card and self.selected):
            return self.empty
        reply, self._next = self._next, self._life.send(byte)
        return self.meddle_in(self.count, reply) if self.meddle_in else reply

    def ticks_ms(self):
        return self.us // 1000 % (1 << 30)

    def ticks_add(self, ticks, delta):
        return (ticks + delta) % (1 << 30)

    def ticks_diff(self, later, earlier):
        return (later - earlier + (1 << 29)) % (1 << 30) - (1 << 29)

    def sleep_ms(self, ms):
        self.us += ms * 1000


class Card:
    """`kind` is "v1" or "v2" for a standard-capacity card, or "hc". The class attributes are its habits."""

    answer_delay = 1  # bytes before an R1
    start_ms = 20
    read_ms = 0
    busy_ms = 1
    refuses = ()  # commands
    refuses_at_first = ()
    low_until_reset = False
    sends_crcs = True
    echo = 0x1AA
    rejects = None  # a function of the sector: the data is answered with a write error
    forgets = None  # likewise: the data is accepted, but only the status says that it was not stored
    unreadable = None

    def __init__(self, kind="hc", sectors=1 << 16, **habits):
        self.kind, self.sectors, self.data, self.heard = kind, sectors, {}, []
        for name, value in habits.items():
            getattr(self, name)
            setattr(self, name, value)

    def power_on(self, slot):
        self.slot, self.spi_mode, self.checks, self.status = slot, False, False, 0
        self.starting, self.ready_at, self.previous = True, None, None
        while True:
            byte = yield 0 if self.low_until_reset and not self.spi_mode else 0xFF
            if byte >> 6 == 1:
                yield from self._command(byte)

    def _take(self, count):
        data = bytearray(count)
        for at in range(count):
            data[at] = yield 0xFF
        return data

    def _say(self, data):
        for byte in data:  # noqa: UP028 (bytes cannot be sent to)
            yield byte

    def _hold(self, level, ms):
        until = self.slot.us + ms * 1000
        while self.slot.us < until:
            yield level

    def _answer(self, flags, *more):
        return self._say([0xFF] * self.answer_delay + [flags | self.starting] + list(more))

    def _command(self, first):
        frame = bytes([first]) + (yield from self._take(5))
        number, argument = first & 0x3F, int.from_bytes(frame[1:5], "big")
        intact = frame[5] == crc7(frame[:5])
        self.spi_mode = self.spi_mode or (number == 0 and intact and self.slot.hz <= 400_000)
        if not self.spi_mode:
            return
        self.heard.append(number)
        application, self.previous = self.previous == 55, number
        early = number not in (0, 8, 41, 55, 58, 59) or number in self.refuses_at_first
        if not intact and (self.checks or number == 8):
            yield from self._answer(BAD_CRC)
        elif number in self.refuses or (self.starting and early) or (number == 41) != application:
            yield from self._answer(ILLEGAL)
        elif number in (17, 24, 25):
            yield from self._transfer(number, argument)
        else:
            yield from self._obey(number, argument)

    def _obey(self, number, argument):
        flags, more = 0, ()
        if number == 0:
            self.starting, self.ready_at, self.checks = True, None, False
        elif number == 8 and self.kind != "v1":
            more = self.echo.to_bytes(4, "big")
        elif number == 9:
            more = self._packet(self._csd())
        elif number == 13:
            more, self.status = [self.status], 0
        elif number == 41:
            self.ready_at = self.ready_at or self.slot.us + self.start_ms * 1000
            self.starting = self.slot.us < self.ready_at or (self.kind == "hc" and not argument >> 30)
        elif number == 58:
            more = [0xC0 if self.kind == "hc" else 0x80, 0xFF, 0x80, 0]
        elif number == 59:
            self.checks = bool(argument)
        elif number not in (12, 55) and (number, argument) != (16, 512):
            flags = ILLEGAL
        return self._answer(flags, *more)

    def _csd(self):
        if self.kind == "hc":
            return (1 << 126 | 9 << 80 | self.sectors // 1024 - 1 << 48).to_bytes(16, "big")
        length = 10 if self.sectors > 1 << 21 else 9  # a 2 GB card claims 1024-byte blocks
        return (length << 80 | (self.sectors >> length) - 1 << 62 | 7 << 47).to_bytes(16, "big")

    def _packet(self, data):
        return b"\xff\xfe" + data + (crc16(data) if self.sends_crcs else 0xFFFF).to_bytes(2, "big")

    def _transfer(self, number, address):
        sector, odd = (address, 0) if self.kind == "hc" else divmod(address, 512)
        flags = BAD_ADDRESS if odd else BAD_PARAMETER if sector >= self.sectors else 0
        yield from self._answer(flags)
        if flags:
            return
        if number == 17:
            yield from self._hold(0xFF, self.read_ms)
            failed = self.unreadable and self.unreadable(sector)
            yield from self._say(b"\xff\x04" if failed else self._packet(self.data.get(sector, bytes(512))))
            return
        yield 0xFF  # a token straight after the answer is missed
        while True:
            byte = yield 0xFF
            if byte >> 6 == 1:
                yield from self._command(byte)
                return
            if number == 25 and byte == 0xFD:
                yield 0xFF
                yield from self._hold(0, self.busy_ms)
                return
            if byte == (0xFE if number == 24 else 0xFC):
                stored = yield from self._store(sector)
                if stored:
                    yield from self._hold(0, self.busy_ms if number == 24 else 0.1)
                if number == 24:
                    return
                sector += stored

    def _store(self, sector):
        block = yield from self._take(514)
        if self.checks and crc16(block):
            yield 0xEB
            return False
        if self.rejects and self.rejects(sector):
            yield 0xED
            return False
        if self.forgets and self.forgets(sector):
            self.status = 0x10
        else:
            self.data[sector] = bytes(block[:512])
        yield 0xE5
        return True
