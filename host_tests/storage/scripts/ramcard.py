"""A card in RAM that dies, stalls or is pulled on cue, for MicroPython's real VfsFat on the unix port.

slot = Slot(RamCard(sectors=8192).format())
port.disk = lambda settings: slot.disk()
slot.card.die_in(7)                                 # the 7th sector from now is not written
slot.card, spare = None, slot.card                  # pulled
"""

import vfs

from gpsbox.ports.fatdisk import FatDisk

BLANK = bytes(512)


class RamCard:
    """`sectors` is its size, or `image` is a file to start from, which is not changed."""

    def __init__(self, sectors=0, image=None):
        self.image = image and open(image, "rb")
        self.size = self.image.seek(0, 2) // 512 if image else sectors
        self.written = {}  # sector: bytes
        self.reads = self.writes = 0  # sectors
        self.commands = None  # set to a list, it gets the length of each write, in sectors
        self.on_write = None  # called before each write command: the place for a stall
        self.revive()

    def format(self):
        vfs.VfsFat.mkfs(self)
        return self

    def die_in(self, sectors, stores_the_last=False):
        """From that sector on every access fails, until `revive`."""
        self._dies_at, self._stores_the_last = self.writes + sectors, stores_the_last

    def revive(self):
        self.dead = False
        self._dies_at = -1

    def readblocks(self, sector, buf):
        if self.dead:
            raise OSError(5)
        for at in range(0, len(buf), 512):
            self.reads += 1
            data = self.written.get(sector + at // 512)
            if data is None and self.image:
                self.image.seek(sector * 512 + at)
                data = self.image.read(512)
            buf[at : at + 512] = data or BLANK

    def writeblocks(self, sector, buf):
        if self.on_write:
            self.on_write()
        if self.commands is not None:
            self.commands.append(len(buf) // 512)
        for at in range(0, len(buf), 512):
            if self.dead:
                break
            self.writes += 1
            self.dead = self.writes == self._dies_at
            if not self.dead or self._stores_the_last:
                self.written[sector + at // 512] = bytes(buf[at : at + 512])
        if self.dead:
            raise OSError(5)

    def ioctl(self, operation, argument):
        return self.size if operation == 4 else 512 if operation == 5 else 0


class Slot:
    """Set `card` to swap cards; None is an empty slot. A card that has been out has to be started again."""

    def __init__(self, card):
        self._card = card
        self._started = False

    @property
    def card(self):
        return self._card

    @card.setter
    def card(self, card):
        self._card, self._started = card, False

    def disk(self, root="/sd"):
        return FatDisk(self._connect, root)

    def _connect(self, was_empty):
        if not self._card or self._card.dead:
            return None
        self._started = True
        return self

    def _live(self):
        if not self._started:
            raise OSError(5)
        return self._card

    def readblocks(self, sector, buf):
        self._live().readblocks(sector, buf)

    def writeblocks(self, sector, buf):
        self._live().writeblocks(sector, buf)

    def ioctl(self, operation, argument):
        return self._card.ioctl(operation, argument) if self._card else 0
