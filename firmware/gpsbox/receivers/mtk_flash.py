"""PMTK390, which writes a MediaTek's power-up settings, and works eight times in its life."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.budget import must_fit
from gpsbox.receivers.fields import DONE, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.mtk import Driver

_POWER_UP_SENTENCES = ("GLL", "RMC", "VTG", "GSA", "GSV", "GGA", "ZDA", "CHN")  # in 390's order


def vet(driver: "Driver", fields: "list[str]") -> "Steps[str]":
    """Raise ValueError, or return why it needs --confirm."""
    periods = {key: int(field) for key, field in zip(_POWER_UP_SENTENCES, fields[3:]) if int(field)}
    must_fit(driver.link, 1000 // int(fields[1]), periods, int(fields[2]))
    left = (yield from driver.read_number("490")) if driver.receiver.dialect == driver.name else None
    if left == 0:
        raise ValueError("this module has used up its 8 writes of 390")
    count = "an unknown number" if left is None else str(left)
    return "390 writes the module's flash, which works 8 times in its life; writes left: " + count


def write(driver: "Driver", fields: "list[str]") -> "Steps[Result]":
    """If the acknowledgement is lost, the count of writes still tells."""
    before = yield from driver.read_number("490")
    try:
        yield from driver.ask("390", fields, 1)
    except NoAnswer as error:
        if (yield from driver.read_number("490")) == before:
            raise error
    return result(DONE, ("writes_left", None if before is None else before - 1))
