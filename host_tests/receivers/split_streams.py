"""Seeded streams through the binary reader. It runs on both interpreters, and prints a line for each seed."""

from binascii import crc32

from gpsbox.receivers.binary import CASIC, LONGEST_PAYLOAD, UBX, Splitter, casic_frame, ubx_frame

SENTENCE = b"$GPGLL,6016.3075,N,02458.3817,E,131500.00,A*0B\r\n"
TRAPS = (UBX, CASIC, b"$", b"\r\n", SENTENCE, b"\xb5", b"\0\0", ubx_frame(0x0501, b"\x06\x08"))


class Dice:
    """The interpreters' own generators differ."""

    def __init__(self, seed):
        self.state = seed

    def below(self, limit):
        self.state = (self.state * 1103515245 + 12345) & 0x7FFFFFFF
        return (self.state >> 8) % limit

    def junk(self, size):
        data = b""
        while len(data) < size:
            data += bytes([self.below(256)]) if self.below(6) else TRAPS[self.below(len(TRAPS))]
        return data[:size]

    def frame(self):
        size = self.below(60) if self.below(8) else LONGEST_PAYLOAD
        kind = self.below(65536)
        return ubx_frame(kind, self.junk(size)) if self.below(2) else casic_frame(kind, self.junk(size & ~3))

    def no_frame(self):
        """A sentence, or a frame that is cut short, spoilt or too long."""
        frame = ubx_frame(0x0107, b"x" * (1 + self.below(90)))
        false_start = CASIC + bytes([4 * self.below(60), self.below(2)])
        spoilt = frame[:6] + b"y" + frame[7:]
        too_long = ubx_frame(0x0215, bytes(LONGEST_PAYLOAD + 1))
        return (SENTENCE, SENTENCE, frame[: self.below(7)], false_start, spoilt, too_long)[self.below(6)]


def split(data, dice):
    """The text and the frames, from pieces of any size."""
    text, frames = [], []
    splitter = Splitter(lambda piece, count: text.append(piece[:count]), frames.append)
    at = 0
    while at < len(data):
        piece = data[at : at + 1 + dice.below(256 if dice.below(2) else 4)]
        splitter.feed(bytearray(piece + UBX), len(piece))
        at += len(piece)
    splitter.flush()
    return b"".join(text), frames


def trial(seed):
    dice = Dice(seed)
    pairs = [(dice.no_frame(), dice.frame()) for _ in range(12)]
    text, frames = split(b"".join([other + frame for other, frame in pairs]), dice)
    assert text == b"".join([other for other, _ in pairs]), seed
    assert frames == [frame for _, frame in pairs], seed

    junk = dice.junk(2000)
    text, frames = split(junk, dice)
    assert (text, frames) == split(junk, dice), seed
    assert len(text) + sum(map(len, frames)) == len(junk), seed
    return str([len(frames), crc32(text), crc32(b"".join(frames))])


def trials():
    return [trial(seed) for seed in range(100)]


if __name__ == "__main__":
    print("\n".join(trials()))
