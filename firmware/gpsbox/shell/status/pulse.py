"""The line of the pulses that the box gives."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.timing import pulse_words

if TYPE_CHECKING:
    from gpsbox.box import Box
    from gpsbox.shell.interface import Entry
    from gpsbox.timing.pulse_out import Pulser


def report(box: "Box") -> "Entry":
    pulser: Pulser | None = box.timing.outputs.get("pulse") if box.timing else None  # type: ignore[assignment]
    line: Entry = {"name": "pulse", "ok": True, "summary": "off", "advice": None}
    line.update(plan=None, sent=0, withheld=0)
    if pulser and pulser.plan:
        plan = pulse_words.as_text(pulser.plan)
        line.update(plan=plan, sent=pulser.sent, withheld=pulser.withheld)
        line["summary"] = "%s: %d sent, %d withheld" % (plan, pulser.sent, pulser.withheld)
        if pulser.plan[0] == pulse_words.ONCE and (pulser.sent or pulser.withheld):
            line["ok"] = not pulser.withheld
        elif pulser.doubt:
            line.update(ok=False, advice="none is given now: " + pulser.doubt)
    elif box.settings.pulse:
        line.update(ok=False, summary="on, but not running", advice=_why_not_running(box))
    return line


def _why_not_running(box: "Box") -> str:
    from gpsbox.ports.instruments import why_no_pulses

    if not box.timing:
        return "it needs the clock, which is not running"
    return why_no_pulses(box.timing) or "it has not started: see get and journal, and restart"
