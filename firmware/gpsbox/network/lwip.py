"""Keeps a Pico's TCP from holding up the box.

All of its sockets send from one pool of 8000 bytes, which a single client that has stopped reading can fill.
A `send` that then finds no memory waits for up to 10 s, even on a non-blocking socket.
MicroPython offers no way to limit a socket's share or to ask about the pool, so this file has one for each.
"""

import errno
import struct

import machine
import uctypes

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    import socket  # type: ignore[import-not-found, unused-ignore]  # a plain Pico has none

# In lwIP's struct tcp_pcb, `snd_buf` is the room that a connection has left. The others are relative to it.
_SEARCHED_BYTES = const(200)
_UNUSED_SND_BUF = struct.pack("<H14x", 6400)  # with its empty counters and queues after it
_MSS = const(-50)
_SND_WND_MAX = const(-2)
_LEAST_SEGMENT = const(536)  # what every TCP must take. With less, one send could use up the pool's segments.

# Room for a send of 800 bytes in two segments, with some left for NTP and the stack's own packets.
_PROBE = uctypes.bytearray_at(0, 2000)  # any bytes will do, and the boot ROM's cost no RAM
_NOWHERE = ("127.0.0.1", 9)  # lwIP has no route to it

_prober: "socket.socket | None" = None


def limit_sending(sock: "socket.socket", send_bytes: int) -> None:
    """Do what SO_SNDBUF does elsewhere, to a connection that has sent nothing yet.

    Raises OSError for a client that is not safe to serve. Does nothing if lwIP is laid out otherwise.
    """
    pcb = machine.mem32[id(sock) + 4]  # the first member, after the type
    memory = bytes(uctypes.bytearray_at(pcb, _SEARCHED_BYTES)) if pcb else b""
    if memory.count(_UNUSED_SND_BUF) == 1:
        snd_buf = pcb + memory.find(_UNUSED_SND_BUF)
        if min(machine.mem16[snd_buf + _MSS], machine.mem16[snd_buf + _SND_WND_MAX] // 2) < _LEAST_SEGMENT:
            raise OSError(errno.EINVAL)
        machine.mem16[snd_buf] = send_bytes


def has_room() -> bool:
    """A datagram takes its memory from the same pool before it is routed, and does not wait for it."""
    global _prober
    try:
        if not _prober:
            import socket  # only now: a board without a network has no such module

            _prober = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        _prober.sendto(_PROBE, _NOWHERE)
    except OSError as error:
        return bool(error.args[0] != errno.ENOMEM)
    return True
