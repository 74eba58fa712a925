"""The crashes in a box's journal, without their messages, which could quote a setting or a position."""

import re
from collections.abc import Iterable

from gpsbox_tools.doctor.finding import Finding, Verdict

_CRASH = re.compile(r"(the box|a command|[a-z]+) crashed: (\w+)")
_PLACE = re.compile(r" \([\w./ ]+(, line \d+)?, in [\w<>]+\)(?=$|\. It restarts)")
_HANG = "the watchdog restarted the box"
_MOST_SHOWN = 5


def crashes_in(journal: Iterable[str]) -> list[str]:
    """Such as "timing crashed: KeyError (clock.py, line 7, in on_fix)", oldest first."""
    found = []
    for line in journal:
        if crash := _CRASH.search(line):
            place = _PLACE.search(line)
            found.append(crash[0] + (place[0] if place else ""))
        elif line.endswith(_HANG):
            found.append(_HANG)
    return found


def check_journal(journal: Iterable[str]) -> Finding:
    """They may be long past, so they are no failure."""
    crashes = crashes_in(journal)
    if not crashes:
        return Finding(Verdict.OK, "journal", "no crash is on record")
    seen = "\n".join([f"{len(crashes)} on record; the latest last:", *crashes[-_MOST_SHOWN:]])
    advice = "please report this; gpsbox shell -c journal gives the dates and the full messages"
    return Finding(Verdict.NOTE, "journal", seen, advice)
