"""Finds the baud rate and the dialect, with probes that change nothing in a receiver.

It listens first. Bytes at a wrong rate can make a u-blox shut its input, so a probe goes out only at a rate
where the receiver has been understood, or on a silent line.
"""

from gpsbox import tables, ticks
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.health import SLOWEST_PACE_S
from gpsbox.jobs import subjob
from gpsbox.receivers import binary, contact
from gpsbox.receivers.contact import answers_probe, probe_of
from gpsbox.receivers.link import TRIES

if TYPE_CHECKING:
    from typing import Callable

    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link
    from gpsbox.tables import Row

# The likeliest first.
_RATES = (9600, 4800, 38400, 115200, 57600, 19200, 1200, 2400, 230400, 460800, 921600, 14400)
_EPOCH_MS = const(1050)  # in which most receivers send something
_PAUSE_MS = const(2200)  # of silence, before a rate that is not the likeliest is probed unheard
_TWO_LINES = const(160)  # bytes, which hold a whole sentence wherever they start
_LEGIBLE_BYTES = const(40)  # of text in a row, which a wrong rate does not make
_BETWEEN_PROBES_MS = const(25)
_ROUND_MS = const(520)  # an epoch of listening and three rounds fit in 3 s
_GLANCE_MS = const(150)  # for an answer on a silent line, where nothing waits before it
_FULL_PERCENT = const(85)
_BACKLOG_BYTES = const(2500)
_CASIC_BACKLOG_BYTES = const(6500)
_CASIC_BAUD = const(9600)
_STEADY_NOISE_S = const(10)  # longer than any burst of a slow receiver
_SHORTEST_VERSION = const(40)  # MON-VER's payload: the software's version, and the hardware's
_LF = const(10)
_TILDE = const(126)


def dialect_of(dialects: "list[Row]", message: bytes) -> "str | None":
    """Whose answer to a probe this is."""
    if message.startswith(binary.UBX) and len(binary.payload_of(message)) < _SHORTEST_VERSION:
        return None  # such as the probe's own echo
    for dialect in dialects:
        if answers_probe(dialect, message):
            return dialect["name"]
    return None


def _in_order(dialects: "list[Row]", expected: "str | None") -> "list[Row]":
    """The expected one first. A CASIC partly answers the u-blox's probe, so it stays before that."""
    names = ("casic", "ublox") if expected == "ublox" else (expected,)
    first = [row for row in dialects if row["name"] in names]
    return first + [row for row in dialects if row not in first]


def _backlog_bytes(baud: int) -> int:
    """A CASIC can overfill the line as it comes from the factory, and then answers six seconds late."""
    return _CASIC_BACKLOG_BYTES if baud == _CASIC_BAUD else _BACKLOG_BYTES


class Line:
    """The serial line during a search: what has come at its present rate, and the probes to send."""

    def __init__(self, link: "Link", dialects: "list[Row]") -> None:
        self.link, self.dialects = link, dialects
        self.sentences = link.heard
        self.spoke = False  # be it only to complain of a probe that is not its own, as a u-blox does
        self.legible = 0  # bytes of text in a row
        self._received = link.feed.received
        self._last_byte = link.port.ticks_ms()

    def read(self, data: bytearray, count: int) -> None:
        if self.legible < _LEGIBLE_BYTES:
            piece = data[:count]
            self.legible = self.legible + count if min(piece) >= _LF and max(piece) <= _TILDE else 0

    def quiet_ms(self) -> int:
        link = self.link
        if link.feed.received != self._received:
            self._received, self._last_byte = link.feed.received, link.port.ticks_ms()
        return link.since(self._last_byte)

    def has_sentences(self) -> bool:
        return self.link.heard != self.sentences

    def tune(self, rate: int) -> "Steps[None]":
        link = self.link
        if link.feed.baud != rate:
            link.feed.set_baud(rate)
            yield None  # for the bytes that came at the old rate
            if link.feed.splitter:
                link.feed.splitter.flush()
        link.inbox.clear()
        self.sentences = link.heard
        self.spoke = False
        self.legible = 0

    def listen(self, silence_ms: int) -> "Steps[bool]":
        """Whether the receiver is understood at this rate. It ends early after that long a silence."""
        link = self.link
        start, received = link.port.ticks_ms(), link.feed.received
        until_ms = _EPOCH_MS
        while not (self.has_sentences() or link.inbox):
            quiet_ms = self.quiet_ms()
            if link.feed.received == received:
                if quiet_ms >= silence_ms:
                    return False
                until_ms = max(until_ms, link.since(start))
            elif link.since(start) >= until_ms + link.line_ms(_TWO_LINES):
                return self.legible >= _LEGIBLE_BYTES  # such as an iTrax's debug display
            yield None
        return True

    def answer(self, ms: int) -> "Steps[bytes | None]":
        def match(message: bytes) -> "bytes | None":
            self.spoke = True
            return message if dialect_of(self.dialects, message) else None

        return self.link.wait(match, ms, False)

    def probe(self, dialect: "Row", attempt: int, gap_ms: int) -> "Steps[bytes | None]":
        probe = probe_of(dialect, attempt)
        self.link.feed.write(probe)
        return self.answer(self.link.line_ms(len(probe)) + gap_ms)

    def glance(self) -> "Steps[bytes | None]":
        """Probe a silent line, for as long as it stays silent."""
        link = self.link
        received, answer = link.feed.received, None
        for dialect in self.dialects:
            answer = yield from self.probe(dialect, 0, 0)
            if answer or link.feed.received != received:
                break
        start = link.port.ticks_ms()
        while not answer and link.since(start) < _EPOCH_MS:
            answer = yield from self.answer(_GLANCE_MS)
            if self.quiet_ms() >= _GLANCE_MS or link.feed.received == received:
                break
        return answer

    def interrogate(self) -> "Steps[bytes | None]":
        """Probe a receiver that is understood. Its answers may wait behind its sentences."""
        link = self.link
        link.inbox.clear()
        for attempt in range(TRIES if self.dialects else 0):
            start = link.port.ticks_ms()
            for dialect in self.dialects:
                answer = yield from self.probe(dialect, attempt, _BETWEEN_PROBES_MS)
                if answer:
                    return answer
            answer = yield from self.answer(max(_GLANCE_MS, _ROUND_MS - link.since(start)))
            if answer:
                return answer
        return (yield from self.outwait_backlog()) if self.dialects else None

    def outwait_backlog(self) -> "Steps[bytes | None]":
        """On a line that never pauses, the answer may still be in the receiver's queue."""
        link = self.link
        start, answer = link.port.ticks_ms(), None
        while not answer and link.since(start) < link.line_ms(_backlog_bytes(link.feed.baud)):
            received = link.feed.received
            answer = yield from self.answer(_GLANCE_MS)
            if link.line_ms(ticks.diff(link.feed.received, received)) < _GLANCE_MS * _FULL_PERCENT // 100:
                break
        return answer

    def identify(self, answer: bytes) -> "Steps[str | None]":
        """An Airoha may refuse the MediaTek's probe too, so a refusal counts only if it ignores its own."""
        airoha = [row for row in self.dialects if row["name"] == "airoha"]
        if airoha and answer.startswith(b"$PMTK001"):
            self.link.feed.write(probe_of(airoha[0], 0))
            if (yield from self.link.wait(lambda message: dialect_of(airoha, message), _ROUND_MS)):
                return "airoha"
        return dialect_of(self.dialects, answer)


def locate(link: "Link") -> "Steps[bool]":
    """Set the receiver's `found` and `dialect`, and leave the line at its rate, or else at the likeliest."""
    receiver = link.receiver
    pinned = "itrax" if link.settings.receiver == "cirocomm" else link.settings.receiver
    expected = pinned or receiver.dialect or receiver.memory.get("dialect")
    dialects = [row for row in tables.rows("dialects") if row["probes"] and pinned in (None, row["name"])]
    line = Line(link, _in_order(dialects, expected))
    binary.listen(link)
    link.read_bytes(line.read)
    name = yield from _search(line, expected, bool(pinned))
    link.read_bytes(None)
    link.feed.stop_splitting()
    receiver.found = bool(name)
    if name:
        receiver.dialect = pinned or name
        silent = [row["name"] for row in dialects if row["resets"] == "silent"]
        receiver.silent_resets = receiver.dialect in silent
    return receiver.found


def _search(line: Line, expected: "str | None", pinned: bool) -> "Steps[str | None]":
    link = line.link
    receiver, rates = link.receiver, _rates(link)
    heard = receiver.ready and not (receiver.found or receiver.health.quiet_s) and link.feed.baud == rates[0]
    new = receiver.found or not receiver.ready  # the pins are pulled once for each outage
    name, silent = yield from _try_first(line, rates[0], heard)
    if name:
        return name
    if silent and expected == "nmea" and (pinned or receiver.dialect or new):
        # A receiver that takes no commands cannot be woken by a search, but could be missed during one.
        name = "nmea" if receiver.found and not receiver.health.silent() else None
    else:
        if expected == "nemerix" and silent and new:
            name = yield from _rouse(line, rates[0], contact.reset)
        name = name or (yield from _sweep(line, rates, silent))
        if not name and new:
            receiver.reset_due = True
            name = yield from _rouse(line, rates[0], contact.wake)
        if not name and receiver.reset_due and not _may_be_slow(link, expected):
            receiver.reset_due = False
            name = yield from _rouse(line, rates[0], contact.reset)
    if not name:
        link.feed.set_baud(rates[0])
        if not (silent or new or rates[0] == receiver.health.heard_baud) and _may_be_slow(link, expected):
            try_next_rate(link)
    return name


def try_next_rate(link: "Link") -> None:
    """A slow receiver that answers no probe shows with each burst only whether one rate is right."""
    rates = _likeliest(link)
    after = rates.index(link.feed.baud) + 1 if link.feed.baud in rates else 0
    link.feed.set_baud(rates[after % len(rates)])


def _may_be_slow(link: "Link", expected: "str | None") -> bool:
    """Whether this may be a plain receiver between two fixes, which a reset would cost its fix."""
    health = link.receiver.health
    return (
        expected in (None, "nmea") and health.still_s <= SLOWEST_PACE_S and health.noisy_s < _STEADY_NOISE_S
    )


def _likeliest(link: "Link") -> "list[int]":
    settings = link.settings
    if not settings.baud_search:
        return [settings.baud or link.feed.baud]
    rates = []
    for rate in (settings.baud, link.receiver.memory.get("baud")) + _RATES:
        if rate and rate not in rates:
            rates.append(rate)
    return rates


def _rates(link: "Link") -> "list[int]":
    """The present rate goes first, unless nothing has been heard at it and the settings may name another."""
    receiver, rates = link.receiver, _likeliest(link)
    if link.settings.baud_search and (receiver.found or (receiver.ready and not receiver.is_stale())):
        return [link.feed.baud] + [rate for rate in rates if rate != link.feed.baud]
    return rates


def _try_first(line: Line, rate: int, heard: bool = False) -> "Steps[tuple[str | None, bool]]":
    """The dialect at the likeliest rate, and whether the line was silent."""
    received = line.link.feed.received
    name = yield from subjob(_try(line, rate, line.quiet_ms() + _EPOCH_MS, heard))
    return name, line.link.feed.received == received


def _sweep(line: Line, rates: "list[int]", silent: bool) -> "Steps[str | None]":
    """On a silent line it is quick, so that a slow receiver's next fix finds the likeliest rate again."""
    feed = line.link.feed
    received = feed.received
    for rate in rates if silent else rates[1:]:
        name = yield from subjob(_try(line, rate, 0 if rate == rates[0] else _PAUSE_MS))
        if name:
            return name
        if silent and feed.received != received:  # it has only now begun to talk
            if rate != rates[0]:
                name, silent = yield from _try_first(line, rates[0])
                if name or silent:
                    return name
            return (yield from subjob(_sweep(line, rates, False)))
    return None


def _try(line: Line, rate: int, silence_ms: int, heard: bool = False) -> "Steps[str | None]":
    """The dialect at one rate. A receiver that talks but does not answer is plain NMEA."""
    link = line.link
    yield from line.tune(rate)
    received, answer = link.feed.received, None
    understood = heard or (yield from line.listen(silence_ms))
    if link.feed.received == received and not understood:
        answer = yield from line.glance()
        understood = line.spoke or line.has_sentences()
    if understood and not answer:
        answer = yield from line.interrogate()
    if answer:
        name = yield from line.identify(answer)
        if name == "ublox":
            yield from _await_sentence(line)
        return name
    return "nmea" if heard or line.has_sentences() else None


def _await_sentence(line: Line) -> "Steps[None]":
    """Other firmware may have turned its sentences off, and its driver is told if none has come."""
    start = line.link.port.ticks_ms()
    while not line.has_sentences() and line.link.since(start) < _EPOCH_MS:
        yield None


def _rouse(line: Line, rate: int, pull: "Callable[[Link], Steps[bool]]") -> "Steps[str | None]":
    """An iTrax may be asleep, and a Nemerix needs a reset after power-up."""
    line.link.feed.set_baud(rate)
    if not (yield from pull(line.link)):
        return None
    name = yield from subjob(_try(line, rate, _EPOCH_MS))
    return name or (yield from _try_first(line, rate))[0]  # it may take a moment to start
