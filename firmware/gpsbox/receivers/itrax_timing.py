"""Tells an iTrax its place and the time, and sets up its pulse."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.itrax import PPS_MODES
from gpsbox.receivers.itrax_commands import stopped

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.dialect import Place, Pulse
    from gpsbox.receivers.itrax import Driver
    from gpsbox.receivers.link import Result


def aid(driver: "Driver", place: "Place | None") -> "Steps[Result]":
    """INITAID wants a time. If the box has none, the receiver is handed its own."""
    from gpsbox.receivers import aiding

    utc = aiding.now(driver.link) or (yield from aiding.own_time(driver.link))
    fields = aiding.position_fields((place[0], place[1], min(max(0, place[2]), 99999))) if place else []
    return (yield from stopped(driver, _send_aid(driver, fields, utc, driver.link.port.ticks_ms())))


def _send_aid(
    driver: "Driver", place: "list[str]", utc: "tuple[int, int] | None", read: int
) -> "Steps[Result]":
    from gpsbox.dates import date_of
    from gpsbox.datetext import time_text

    yield None
    when = ["", ""]
    if utc:
        days, ms = divmod(utc[1] + driver.link.since(read), 86400000)  # stopping took a while
        date = "%08d" % date_of(utc[0] + days)
        when = [time_text(ms).replace(":", "")[:9], date[6:] + date[4:6] + date[2:4]]
    try:
        return (yield from driver.command("INITAID", *(when + place)))
    except (Refused, NoAnswer) as error:
        raise (error if utc else Refused("%s; it may need the time too, which the box does not know" % error))


def set_pps(driver: "Driver", pulse: "Pulse", afresh: bool) -> "Steps[None]":
    mode, place = pulse.get("rx_pps"), pulse.get("rx_position")
    if mode not in (None, "off"):
        yield from driver.need_one_hertz()
    if mode == "static" and not place and "PPSPOS" not in driver.receiver.kept:
        raise ValueError("static mode needs the antenna's place: position=LAT,LON,ALT, or rx_position")
    if place:
        from gpsbox.receivers.aiding import position_fields

        yield None
        yield from driver.command("PPSPOS", *position_fields(place))
    if "rx_cable_delay" in pulse:
        yield from driver.command("CABLEDEL", (pulse["rx_cable_delay"] + 5) // 10)
    if "rx_polarity" in pulse:
        yield from driver.command("PULSEPOL", 1 if pulse["rx_polarity"] == "rising" else 0)
    if "rx_pulse_length" in pulse:
        yield from driver.command("PULSELEN", pulse["rx_pulse_length"])
    if "rx_survey" in pulse:
        yield from driver.command("SURVEYLEN", pulse["rx_survey"])
    if mode:
        present = yield from driver.read_pps()
        if present != mode and (present or afresh):
            answer = yield from driver.command("PPSMODE", PPS_MODES.index(mode))
            if "note" in answer:
                driver.link.job.items.append({"note": answer["note"]})
