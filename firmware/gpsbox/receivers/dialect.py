"""What the box asks of a dialect. Its module has a subclass named Driver, with what the receiver can do."""

from gpsbox import tables
from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob

if TYPE_CHECKING:
    from typing import Iterable, TypedDict

    from gpsbox.jobs import Steps, Value
    from gpsbox.receivers.link import Link, Periods, Result
    from gpsbox.tables import Row

    Place = tuple[int, int, int]  # latitude and longitude in 1e-7 degrees, and metres

    class Pulse(TypedDict, total=False):
        """Those of the settings in `pulse.PULSE_KEYS` that are set."""

        rx_pps: str
        rx_cable_delay: int
        rx_pulse_length: int
        rx_polarity: str
        rx_survey: int
        rx_position: Place


def load(name: str, link: "Link", purpose: str = "") -> "Dialect":
    path = "gpsbox.receivers." + name
    try:
        module = __import__(path, None, None, ("Driver",))
    except ImportError as error:
        if path not in str(error):
            raise
        raise ValueError("its driver is missing: mpremote mip install ./%s.json + reset" % name)
    driver: Dialect = module.Driver(link, name)
    driver.purpose = purpose
    return driver


def cannot(what: str) -> ValueError:
    return ValueError("this receiver cannot " + what)


def always(work: "Steps[Value]", cleanup: "Steps[object]") -> "Steps[Value]":
    """try/finally for generators, which must not wait while they are closed. The work's error goes first."""
    try:
        value = yield from subjob(work)
    except Exception as error:
        try:
            yield from subjob(cleanup)
        except (ValueError, MemoryError):
            pass
        raise error
    yield from subjob(cleanup)
    return value


class Dialect:
    bauds: "tuple[int, ...]"
    sentences: "tuple[str, ...]"
    wgs84: "tuple[int, ...]" = (0,)  # its numbers for that datum
    datum_at = ("", 0)  # the command that sets the datum, if it has one, and the field
    stores_baud = False  # for its next power-up, so the line cannot be moved now
    takes_place = True  # in aiding, besides the time
    purpose = ""  # what it was loaded to do, such as "use SBAS"

    def __init__(self, link: "Link", name: str) -> None:
        self.link, self.name = link, name
        self.receiver = link.receiver

    def row(self, name: str) -> "Row":
        row = tables.find(self.name + "_commands", name)
        assert row
        return row

    def command(self, name: str, *args: object) -> "Steps[Result]":
        """A command of its table, from a caller that gives all the arguments and has checked them."""
        return subjob(self.run(self.row(name), list(map(str, args))))

    def need_sentences(self, names: "Iterable[str]") -> None:
        for name in names:
            if name not in self.sentences:
                raise cannot("send %s, only %s" % (name, ", ".join(self.sentences)))

    if TYPE_CHECKING:  # Every dialect has these, so they need no RAM here.

        def run(self, row: Row, fields: list[str]) -> Steps[Result]:
            """Carry out a command of its table, whose fields have been checked."""

        def make_room(self, name: str, fields: list[str]) -> Steps[str | None]:
            """Before a user's command with the trait `output`, see that the line can carry what follows."""

        def vet(self, name: str, fields: list[str]) -> Steps[str | None]:
            """Before one with the trait `vet`: raise ValueError, or return why it needs --confirm, if so."""

        def baud_command(self, baud: int) -> bytes: ...

        def store_baud(self, baud: int) -> Steps[str | None]:
            """Instead of `baud_command`, if it `stores_baud`. Return what will happen."""

        def info(self) -> Steps[Result]: ...

        def restart(self, kind: str) -> Steps[Result]:
            """The kind is hot, warm, cold or factory."""

        def aid(self, place: Place | None) -> Steps[Result]: ...

        def read_output(self) -> Steps[tuple[int, Periods]]:
            """The ms between fixes, and the sentences."""

        def set_output(self, interval_ms: int | None, periods: Periods | None) -> Steps[Result]:
            """What is None stays as it is."""

        # A dialect leaves out those of the following that its receivers cannot do.

        def read_motion(self) -> Steps[str | None]:
            """None if it cannot be read back."""

        def set_motion(self, model: str) -> Steps[Result]:
            """The model is portable, stationary, pedestrian, car, sea, or airborne, which goes highest."""

        def read_systems(self) -> Steps[list[str] | None]:
            """None if they cannot be read back."""

        def set_systems(self, names: list[str]) -> Steps[Result]:
            """The names are among GPS, GLONASS, Galileo, BeiDou, QZSS and NavIC, in that order."""

        def read_sbas(self) -> Steps[bool]: ...

        def set_sbas(self, on: bool) -> Steps[None]: ...

        def read_pps(self) -> Steps[str | None]: ...

        def set_pps(self, pulse: Pulse, afresh: bool) -> Steps[None]:
            """Unless `afresh`, it was probably not reset, and its navigation is not stopped on a guess."""

        def sleep(self, seconds: int) -> Steps[Result]:
            """0 is for as long as it can."""

        def wake(self) -> Steps[Result]: ...

    else:

        def __getattr__(self, name: str) -> object:
            """A method that the dialect has left out."""
            raise cannot(self.purpose)

    def read_datum(self) -> "Steps[int | None]":
        yield None
        return self.wgs84[0]

    def datum_fields(self, number: int) -> "list[int]":
        """The arguments of the command in `datum_at`. Raises ValueError if there is no such datum."""
        if number not in self.wgs84:
            raise cannot("change its datum")
        return []

    def resume(self, silent: bool) -> "Steps[None]":
        """It has just been found. Start it, if it may have been left stopped."""
        yield None

    def answer_of(self, name: str, fields: "list[str]") -> "list[str] | None":
        """The data in this sentence, if it answers that command. Raises Refused if it reports a failure."""
        return None


def card_root(link: "Link") -> str:
    root = link.receiver.card.root
    if root is None:
        raise ValueError("there is no card; see status")
    return root
