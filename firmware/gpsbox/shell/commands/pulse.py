"""The command that gives pulses on UTC."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.shell.status.timing import clock_of

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.jobs import Steps
    from gpsbox.shell.interface import Handler
    from gpsbox.timing import Timing
    from gpsbox.timing.pulse_words import Plan

_USAGE = "usage: pulse [every PERIOD [width TIME] [offset TIME] | at TIME [width TIME] | off]"


def _pulse(box: "Box", args: "list[str]") -> "Steps[None]":
    word = args[0].lower() if args else ""
    if not args:
        yield from subjob(_report(box))
    elif word in ("every", "at"):
        plan, text = yield from subjob(_read(clock_of(box), word, " ".join(args)))
        ended = word == "at" and box.settings.pulse
        yield from subjob(_start(box, plan))
        yield from subjob(_keep(box, text if word == "every" else "off"))
        if word == "every":
            yield "Pulses come %s; save keeps that." % text
        else:
            yield "One pulse comes %s.%s" % (text, "\nThe repeating one is off." if ended else "")
    elif word == "off" and len(args) == 1:
        yield from subjob(_keep(box, "off"))
        yield from subjob(_start(box, None))
        yield "Pulses are off."
    else:
        raise ValueError(_USAGE)


def _report(box: "Box") -> "Steps[None]":
    from gpsbox.shell.status.pulse import report

    yield None
    line = report(box)
    yield line, "\n".join([str(text) for text in (line["summary"], line["advice"]) if text])


def _read(timing: "Timing", word: str, text: str) -> "Steps[tuple[Plan, str]]":
    """The plan, and its usual spelling."""
    from gpsbox.ports.instruments import why_no_pulses
    from gpsbox.timing import pulse_words

    yield None
    if hindrance := why_no_pulses(timing):
        raise ValueError(hindrance)
    try:
        plan = pulse_words.repeating(text) if word == "every" else pulse_words.single(text)
    except ValueError as error:
        raise ValueError(_USAGE if str(error).startswith("must be") else str(error))
    if word == "at":
        _check_ahead(timing, plan[2])
    return plan, pulse_words.as_text(plan)


def _check_ahead(timing: "Timing", at_ns: int) -> None:
    now = timing.now()
    if not now.state:
        raise ValueError("the clock has no time yet; see status")
    if at_ns <= (now.day * 86400 + now.second) * 1000000000 + now.ns:
        raise ValueError("that time has passed")


def _start(box: "Box", plan: "Plan | None") -> "Steps[None]":
    from gpsbox.timing.switches import give_pulses

    yield None
    if box.timing:
        give_pulses(box.timing, plan)


def _keep(box: "Box", text: str) -> "Steps[None]":
    if text != "off" or box.settings.pulse:
        from gpsbox.settings import keys

        yield None
        keys.change(box.settings, keys.find("pulse"), text)


COMMANDS: "dict[str, Handler]" = {"pulse": _pulse}
