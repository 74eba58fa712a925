"""The peer's TCP client. It acknowledges each segment at once, and drops those that are out of order."""

from dpkt import tcp

SEGMENT_BYTES = 536  # which any host takes
RESEND_NS = 250_000_000
ANNOUNCED_MSS = bytes([tcp.TCP_OPT_MSS, 4]) + (1460).to_bytes(2)
WRAP = 2**32


class Connection:
    """`peer.connect(port)`. Nothing happens until the Pico runs.

    received     every byte that has come; clear it when you like
    established  whether the box has ever accepted the connection
    ended        whether the box has closed its side, or reset it; was_reset tells which
    """

    def __init__(self, peer, address, own_port, port, window):
        self.received = bytearray()
        self.established = self.ended = self.was_reset = False
        self._peer, self._address, self._own_port, self._port = peer, address, own_port, port
        self._window = self._room = window
        self._stalled = self._closing = self._aborted = False
        self._outgoing = bytearray()
        # Our sequence numbers start at 0 with the SYN, so byte n of `_outgoing` is number n + 1.
        self._next = self._acknowledged = self._box_window = 0
        self._expected = 0
        self._transmit()

    def send(self, data):
        self._outgoing += data
        self._transmit()

    def close(self):
        """Ends our side, after all that was sent. The box may go on sending."""
        self._closing = True
        self._transmit()

    def reset(self):
        self._segment(tcp.TH_RST | tcp.TH_ACK, self._next)
        self._aborted = True

    def stall(self):
        """Stops reading, as it were: the window closes as it fills. Connect with a small one."""
        self._stalled = True

    def resume(self):
        self._stalled, self._room = False, self._window
        self._segment(tcp.TH_ACK, self._next)

    def read_all(self, timeout=10):
        """Runs the Pico until the box ends the connection, and closes our side too."""
        self._peer.run_until(lambda: self.ended, timeout)
        self.close()
        return bytes(self.received)

    def hear(self, segment, frame):
        if self._aborted:
            if not segment.flags & tcp.TH_RST:
                self._segment(tcp.TH_RST, segment.ack)
            return
        if segment.flags & tcp.TH_RST:
            self.was_reset = self.was_reset or not self.ended
            self.ended = self._aborted = True
            return
        if segment.flags & tcp.TH_SYN and not self.established:
            self.established = True
            self._expected = (segment.seq + 1) % WRAP
        if segment.ack > self._acknowledged:
            self._acknowledged, self._progress_ns = segment.ack, frame.end_ns
            self._next = max(self._next, segment.ack)
        self._box_window = segment.win
        self._take(segment)
        if segment.data or segment.flags & (tcp.TH_SYN | tcp.TH_FIN):
            self._segment(tcp.TH_ACK, self._next)
        self._transmit()

    def resend_if_due(self):
        waiting = self._next > self._acknowledged and not self._aborted
        if waiting and self._peer.pico.now_ns - self._progress_ns > RESEND_NS:
            self._next = self._acknowledged
            self._transmit()

    def _take(self, segment):
        known = (self._expected - segment.seq) % WRAP
        if known > len(segment.data):
            return
        fresh = segment.data[known : known + self._room]
        self.received += fresh
        self._expected = (self._expected + len(fresh)) % WRAP
        if self._stalled:
            self._room -= len(fresh)
        if segment.flags & tcp.TH_FIN and known + len(fresh) == len(segment.data):
            self.ended = True
            self._expected = (self._expected + 1) % WRAP

    def _transmit(self):
        if self._aborted:
            return
        if self._next == self._acknowledged:
            self._progress_ns = self._peer.pico.now_ns
        if self._next == 0:
            self._segment(tcp.TH_SYN, 0, options=ANNOUNCED_MSS)
            self._next = 1
        if not self.established:
            return
        limit = self._acknowledged + max(self._box_window, 1)  # one byte probes a closed window
        while data := self._outgoing[self._next - 1 : min(self._next + SEGMENT_BYTES, limit) - 1]:
            self._segment(tcp.TH_ACK | tcp.TH_PUSH, self._next, bytes(data))
            self._next += len(data)
        if self._closing and self._next == len(self._outgoing) + 1:
            self._segment(tcp.TH_FIN | tcp.TH_ACK, self._next)
            self._next += 1

    def _segment(self, flags, number, data=b"", options=b""):
        segment = tcp.TCP(sport=self._own_port, dport=self._port, seq=number, ack=self._expected, data=data)
        segment.flags, segment.win, segment.opts = flags, self._room, options
        segment.off += len(options) // 4
        self._peer.send_ip(segment, self._address, at_ns=self._peer.soon())
