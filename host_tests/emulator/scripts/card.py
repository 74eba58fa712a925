"""The least that drives an SDHC card on SPI 0 with CS on GPIO 17."""

import time

import machine


def crc(data, width, polynomial):
    total = 0
    for byte in data:
        for bit in range(7, -1, -1):
            feedback = (total >> width - 1 ^ byte >> bit) & 1
            total = (total << 1 ^ polynomial * feedback) & (1 << width) - 1
    return total


class Card:
    def __init__(self):
        self.spi = machine.SPI(0, baudrate=4_000_000)
        self.cs = machine.Pin(17, machine.Pin.OUT, value=0)
        assert self.command(0) == 1
        assert self.command(8, 0x1AA) == 1 and self.read(4) == b"\0\0\x01\xaa"
        while self.command(55) and self.command(41, 1 << 30):
            pass
        assert self.command(58) == 0 and self.read(4)[0] == 0xC0
        assert self.command(9) == 0
        self.sectors = (int.from_bytes(self.receive(16)[7:10], "big") + 1) * 1024

    def read(self, count):
        return self.spi.read(count, 0xFF)

    def command(self, number, argument=0):
        frame = bytes([0x40 | number]) + argument.to_bytes(4, "big")
        self.spi.write(frame + bytes([crc(frame, 7, 9) << 1 | 1]))
        answer = self.read(2)[1]
        if answer == 0xFF:
            raise OSError("no card")
        return answer

    def receive(self, count):
        while self.read(1) != b"\xfe":
            pass
        data, self.checksum = self.read(count), self.read(2)
        return data

    def send(self, token, data, checksum=b"\0\0"):
        self.spi.write(token + data + checksum)
        verdict = self.read(1)[0] & 0x1F
        self.wait()
        return verdict

    def wait(self):
        while self.read(1) != b"\xff":
            time.sleep_ms(1)

    def readblocks(self, sector, buffer):
        assert self.command(18, sector) == 0
        for start in range(0, len(buffer), 512):
            buffer[start : start + 512] = self.receive(512)
        assert self.command(12) == 0

    def writeblocks(self, sector, buffer):
        if len(buffer) == 512:
            assert self.command(24, sector) == 0 and self.send(b"\xfe", buffer) == 5
            return
        assert self.command(25, sector) == 0
        for start in range(0, len(buffer), 512):
            assert self.send(b"\xfc", buffer[start : start + 512]) == 5
        self.spi.write(b"\xfd\xff")
        self.wait()

    def ioctl(self, operation, argument):
        return {4: self.sectors, 5: 512}.get(operation, 0)
