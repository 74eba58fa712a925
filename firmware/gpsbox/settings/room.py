"""Checks the settings against the board's RAM, so that the box starts only what it can go on running."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from gpsbox.settings import Settings

# Bytes of a Pico's heap, from `make bench ARGS=memory`. When RAM is short, parts are left out in this order.
_PARTS = (
    ("trace", 4000),
    ("events", 9000),
    ("pulse", 5500),
    ("web", 2000),
    ("nmea_port", 3000),
    ("ntp", 4500),
    ("timing", 19500),
    ("logger", 22000),
)
_NEED_TIMING = ("trace", "events", "pulse", "ntp")
_ALWAYS = const(4500)  # the decoder's state, and the receiver's supervisor
_LINK = const(3500)  # shared by the services
_WIRED_NTP = const(12000)  # for its packet stamps and interleaved mode
_COMMAND = const(33000)  # the shell with the largest command, and the gaps that they cannot use
_BYTES_PER_FIX = const(36)


def fit(settings: "Settings", free: int) -> None:
    """At the start: leave out what does not fit in `free` bytes, and say so in one line."""
    settings.ram = free
    if _needed(settings) <= free:
        return
    from gpsbox.settings import keys

    changes = []
    for name in ("log_buffer", "uart_buffer"):
        if _needed(settings) > free and settings[name] > int(keys.default(settings, keys.find(name))):
            keys.restore(settings, name)
            changes.append("%s = %d" % (name, settings[name]))
    for name, _ in _PARTS:
        if _needed(settings) > free and _runs(settings, name):
            keys.assign(settings, keys.find(name), "off")
            changes.append(name + " = off")
    if changes:
        settings.problems.append(
            "this board has too little RAM for all that is on, so it runs with %s; "
            "put that in gpsbox.ini, or switch off another part" % ", ".join(changes)
        )


def check(settings: "Settings", also: str = "") -> None:
    """While the box runs: raise MemoryError if what is now switched on would not have fitted at the start.

    `also` is a part that is about to run, whether or not its setting is on.
    """
    more = dict(_PARTS)[also] if also and not _runs(settings, also) else 0
    if settings.ram is not None and _needed(settings) + more > settings.ram:
        raise MemoryError


def no_room_for(name: str) -> str:
    return "there is not enough free RAM for %s: set %s off, or switch off another part" % (name, name)


def _runs(settings: "Settings", name: str) -> bool:
    return bool(settings[name]) and (settings.timing or name not in _NEED_TIMING)


def _needed(settings: "Settings") -> int:
    total = _ALWAYS + _COMMAND + settings.uart_buffer
    if settings.uses_network():
        total += _LINK
    if settings.wired and _runs(settings, "ntp"):
        total += _WIRED_NTP
    if settings.logger:
        total += settings.log_buffer * _BYTES_PER_FIX
        if settings.log_nmea:
            total += settings.uart_buffer
    return total + sum([size for name, size in _PARTS if _runs(settings, name)])
