"""Tells a MediaTek the time, and a newer one its place too."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.dates import date_of
from gpsbox.receivers import Refused
from gpsbox.receivers.aiding import now
from gpsbox.receivers.dialect import cannot

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place
    from gpsbox.receivers.link import Result
    from gpsbox.receivers.mtk import Driver


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    utc = now(driver.link)
    if not utc:
        raise Refused("this receiver cannot take a position without the time, which the box lacks")
    day, ms = utc
    date, second = date_of(day), min(ms // 1000, 86399)
    when = (date // 10000, date // 100 % 100, date % 100, second // 3600, second // 60 % 60, second % 60)
    yield None
    if place:
        try:
            return (
                yield from driver.command("741", *(_degrees(place[0]), _degrees(place[1]), place[2]) + when)
            )
        except Refused:
            if driver.link.job.word == "aid" and driver.link.job.args:
                raise cannot("take a position, only the time")
    return (yield from driver.ask_either(("335", "740"), list(map(str, when))))


def _degrees(angle_e7: int) -> str:
    return ("-%d.%06d" if angle_e7 < 0 else "%d.%06d") % divmod(abs(angle_e7) // 10, 1000000)
