"""Builds the box from its settings, and a part again after a crash. Only in RAM meanwhile."""

import gc

from gpsbox import VERSION
from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.loader import FOR_GOOD, Scope

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.ports.interface import Port, Uart

_USUAL_BAUD = const(9600)
_RESTART_WAIT_MS = const(10000)
_NOTICE_RETRY_MS = const(100)


def assemble(box: "Box") -> None:
    with Scope():
        import gpsbox.names  # noqa: F401
    with FOR_GOOD:
        from gpsbox.console import Console
        from gpsbox.feed import Feed
        from gpsbox.health import Health
        from gpsbox.journal import Journal
        from gpsbox.nmea import Decoder

    port = box.port
    box.journal = Journal(port.flash, box.timestamp)
    box.console = Console(port)
    with Scope():
        _read_settings(box)
    settings = box.settings
    if port.name != "desktop":
        with Scope():
            from gpsbox.settings import room

            settings.wired = port.board == "pico_ethernet"
            gc.collect()
            room.fit(settings, gc.mem_free())
    with FOR_GOOD:
        box.decoder = Decoder(box.on_fix, not_before=settings.not_before, checksums=settings.checksums)
    baud = settings.baud or _USUAL_BAUD
    uart = _open_uart(box, baud)
    box.feed = Feed(uart, baud, settings.uart_buffer, box.decoder, port.ticks_us())
    box.health = Health(box.feed, settings, port.ticks_ms())
    box.connect()
    if port.was_hung():
        box.journal.note("the watchdog restarted the box")
    try:
        # Timing's buffers go by the RAM that those before leave. The receiver loads code that does not stay.
        for name in ("logger", "network", "timing", "shell", "receiver"):
            start_part(box, name)
    except KeyboardInterrupt:
        box.close()  # or the capture would go on writing to memory
        raise


def start_part(box: "Box", name: str) -> None:
    try:
        if name in _BUILDERS:
            with FOR_GOOD:
                _BUILDERS[name](box)
    except Exception as error:
        box.note_crash(name, error)
    box.connect()


def announce_crash(port: "Port", error: Exception) -> None:
    """Of the box itself. Not with `print`, which could wait for a sleeping host while no watchdog runs."""
    from gpsbox.faults import describe
    from gpsbox.journal import Journal

    cause = describe(error)
    Journal(port.flash, lambda: "at a restart:").note("the box crashed: " + cause)
    text = "gpsbox crashed: %s. It restarts in 10 s; Ctrl-C gives the REPL.\r\n" % cause
    notice = bytearray(text.encode())
    sent = 0
    for _ in range(_RESTART_WAIT_MS // _NOTICE_RETRY_MS):
        sent += port.write_console(notice, sent, len(notice) - sent)
        port.sleep_ms(_NOTICE_RETRY_MS)


def _read_settings(box: "Box") -> None:
    """The flash's file says where the card is, and the card's file then overrules it."""
    with FOR_GOOD:
        from gpsbox.settings import Settings
        from gpsbox.storage import Card

    port = box.port
    settings = box.settings = Settings(port.defaults)
    _read_file(box, port.flash)
    with FOR_GOOD:
        box.card = Card(port, settings)
    if box.card.root and box.card.root != port.flash:
        _read_file(box, box.card.root)
    if port.name == "esp32" and settings.uses_network() and (settings.wifi_name or settings.wifi_password):
        with FOR_GOOD:
            port.network(settings).start_radio()  # before the heap grows into its memory


def _read_file(box: "Box", folder: str) -> None:
    from gpsbox.settings import ini

    if ini.read(box.settings, folder):
        from gpsbox.settings import wiring

        wiring.correct(box.settings, box.port.board)


def _open_uart(box: "Box", baud: int) -> "Uart":
    settings = box.settings
    try:
        return box.port.uart(settings, baud, settings.uart_buffer)
    except (ValueError, OSError) as error:
        from gpsbox.settings import keys

        settings.problems.append("the receiver's UART: %s; using the board's own pins" % error)
        for name in ("uart", "pin_tx", "pin_rx", "uart_buffer"):
            keys.restore(settings, name)
        return box.port.uart(settings, baud, settings.uart_buffer)


def _build_timing(box: "Box") -> None:
    if box.settings.timing:
        from gpsbox.timing import Timing

        box.timing = Timing(box.port, box.settings, box.feed, box.decoder, box.card, box.console, box.journal)


def _build_logger(box: "Box") -> None:
    if box.settings.logger:
        from gpsbox.track import Logger

        box.logger = Logger(box.port, box.settings, box.feed, box.card, box.datum)


def _build_receiver(box: "Box") -> None:
    from gpsbox.receivers import Receiver

    box.feed.decoder = box.decoder  # a driver that crashed may have left its own there
    box.receiver = Receiver(box.port, box.settings, box.feed, box.health, box.card, box.utc, box.days)


def _build_network(box: "Box") -> None:
    if box.settings.uses_network():
        from gpsbox.network import Network

        box.network = box.network or Network(box)
        box.network.on_setting(None)


def _build_shell(box: "Box") -> None:
    from gpsbox.shell import PROMPT, Shell

    box.shell = Shell(box)
    if box.settings.greeting and not box.console.quiet:
        greeting = ("gpsbox %s. Try status, sky or help.\r\n" % VERSION).encode() + PROMPT
        box.console.write(greeting, len(greeting))


_BUILDERS = {
    "timing": _build_timing,
    "logger": _build_logger,
    "receiver": _build_receiver,
    "network": _build_network,
    "shell": _build_shell,
}
