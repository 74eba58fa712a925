"""The receiver's model of motion and its satellite systems. `Receiver.motion` is what it is known to have."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.receivers import Refused
from gpsbox.receivers.fields import DONE, result

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers.link import Link, Result


def read_motion(link: "Link") -> "Steps[str | None]":
    """None if it cannot be read back."""
    driver = yield from link.driver("be told how it moves")
    model = yield from driver.read_motion()
    link.receiver.motion = model or link.receiver.motion
    return model


def set_motion(link: "Link", model: str) -> "Steps[Result]":
    driver = yield from link.driver("be told how it moves")
    before, link.receiver.motion = link.receiver.motion, None
    try:
        answer = yield from driver.set_motion(model)
    except Refused:
        link.receiver.motion = None if before == model else before
        raise
    taken = yield from driver.read_motion()
    link.receiver.motion = taken or model
    if taken not in (None, model):
        raise Refused("refused: it was told %s, but reads back as %s" % (model, taken))
    answer["motion"] = model
    return answer


def read_systems(link: "Link") -> "Steps[list[str] | None]":
    driver = yield from link.driver("choose its satellite systems")
    return (yield from driver.read_systems())


def set_systems(link: "Link", names: "list[str]", blindly: bool = True) -> "Steps[Result]":
    """A change may restart the search for satellites, so it is not made without need."""
    driver = yield from link.driver("choose its satellite systems")
    present = yield from driver.read_systems()
    if sorted(present or ()) == sorted(names) or (present is None and not blindly):
        return result(DONE, ("systems", names))
    answer = yield from driver.set_systems(names)
    answer["systems"] = answer.get("systems", names)
    return answer
