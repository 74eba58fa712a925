"""A running box, asked through its shell. The checks follow the signal, from the receiver to the card."""

import time
from collections.abc import Iterator
from typing import Any

from gpsbox import VERSION
from gpsbox.shell.status import FIX, NO_BYTES, NOISE, SURVEYED
from gpsbox_tools.doctor.crashes import check_journal
from gpsbox_tools.doctor.finding import Finding, Verdict
from gpsbox_tools.flash.payload import OLDEST, dotted
from gpsbox_tools.remote.link import CommandFailed, Link

Report = dict[str, Any]

_SETTLING_S = 25  # at most, for a box that has just started to find its receiver and its pulse
_YOUNG_S = 10
_ASK_AGAIN_S = 2
_LEAST_HEAP = 8000  # free bytes, with the code of `status` loaded

_SEARCHING, _RESTING = "searching", "resting"  # two more of the receiver's states
_NOT_HEARD = (NO_BYTES, NOISE, _SEARCHING, None)  # it has no state while its driver restarts
_VERSION_KEYS = ("module", "model", "hardware", "firmware", "software", "release", "version", "protocol")

# By their names in `status`.
_LINE_FAULTS = ("damage", "line")
_HAVE_A_CHECK = ("ok", "box", "receiver", "time", "card", "log", *_LINE_FAULTS)
_NEED_PULSES = ("ntp", "events", "trace", "pulse")


class Box:
    """Its status, and the few further questions that the checks have. None of them changes anything."""

    def __init__(self, link: Link) -> None:
        self._link = link
        deadline = time.monotonic() + _SETTLING_S
        self.status = self.report("status")
        while self._is_settling() and time.monotonic() < deadline:
            time.sleep(_ASK_AGAIN_S)
            self.status = self.report("status")
        self.receiver, self.clock = self.status["receiver"], self.status["time"]
        self.receiver_state = self.receiver.get("state")

    def report(self, command: str) -> Report:
        for _ in range(2):  # a reply may be garbled
            if reports := list(self._link.reports(command)):
                return reports[-1]
        raise CommandFailed(f"the reply to {command} cannot be read")

    def setting(self, key: str) -> str:
        values = {report.get("key"): report.get("value") for report in self._link.reports(f"get {key}")}
        return values.get(key) or ""

    def pin(self, key: str) -> str:
        number = self.setting(key)
        return f"GPIO {number} ({key})" if number.isdigit() else key

    def journal(self) -> list[str]:
        return [report.get("message", "") for report in self._link.reports("journal")]

    def _is_settling(self) -> bool:
        return bool(
            self.status["box"]["uptime_s"] < _YOUNG_S
            or self.status["receiver"].get("state") == _SEARCHING
            or self.status["time"].get("reason") in ("comparing", "finding pulses")
        )


def examine(link: Link) -> Iterator[Finding]:
    try:
        box = Box(link)
        for check in (_micropython, _install, _bytes, _answers, _fix, _pulse, _card, _log, _heap):
            yield check(box)
        yield from _other_parts(box)
        yield check_journal(box.journal())
    except CommandFailed:
        advice = "it may be short of RAM: gpsbox status says why. Reset the board, and try again"
        yield Finding(Verdict.FAIL, "shell", "gpsbox is running, but could not answer a question", advice)


def _as_the_box_says(check: str, entry: Report) -> Finding:
    """Only for an entry that is made of the firmware's own words, and numbers."""
    return Finding(Verdict.OK if entry["ok"] else Verdict.FAIL, check, entry["summary"], entry["advice"])


def _micropython(box: Box) -> Finding:
    version, board = box.status["box"].get("micropython"), box.status["box"]["board"]
    if not version:
        return Finding(Verdict.SKIP, "MicroPython", f"this box, on {board}, does not tell its version")
    if tuple(version) < OLDEST:
        advice = f"install MicroPython {dotted(OLDEST)} or later from micropython.org/download"
        return Finding(Verdict.FAIL, "MicroPython", f"{dotted(version)}, on {board}, is too old", advice)
    return Finding(Verdict.OK, "MicroPython", f"{dotted(version)}, on {board}")


def _install(box: Box) -> Finding:
    entry = box.status["box"]
    seen = f"gpsbox {entry['version']} has been running for {entry['uptime_s']} s"
    if entry["crashes"]:
        counts = ", ".join(f"{part} {count}" for part, count in entry["crashes"].items())
        advice = "please report this; a part that crashes is started again"
        return Finding(Verdict.FAIL, "install", f"{seen}, with crashes: {counts}", advice)
    if entry["version"] != VERSION:
        return Finding(Verdict.NOTE, "install", seen, f"gpsbox flash installs this computer's {VERSION}")
    return Finding(Verdict.OK, "install", seen)


def _bytes(box: Box) -> Finding:
    receiver = box.receiver
    if box.receiver_state == NO_BYTES:
        advice = (
            f"check its power and ground, and that its TX goes to {box.pin('pin_rx')}. "
            "TX and RX are often swapped"
        )
        return Finding(Verdict.FAIL, "bytes", "nothing comes from the receiver", advice)
    if box.receiver_state in _NOT_HEARD:
        return _as_the_box_says("bytes", receiver)
    for name in _LINE_FAULTS:
        if name in box.status:
            return _as_the_box_says("bytes", box.status[name])
    seen = (
        f"{receiver['sentences']} sentences at {receiver['baud']} baud; "
        f"{receiver['damaged_percent']}% damaged, line {receiver['load_percent']}% full"
    )
    return Finding(Verdict.OK, "bytes", seen)


def _answers(box: Box) -> Finding:
    if box.receiver_state in _NOT_HEARD:
        return Finding(Verdict.SKIP, "answers", "not checked until the receiver is heard")
    if _RESTING in (box.receiver_state, box.clock.get("reason")):
        return Finding(Verdict.SKIP, "answers", "not checked, as a question could wake the receiver")
    dialect = box.receiver["dialect"]
    if dialect in (None, "nmea"):
        if box.setting("receiver") == "nmea":
            return Finding(Verdict.SKIP, "answers", "not checked, as the setting receiver is nmea")
        advice = (
            f'check that its RX goes to {box.pin("pin_tx")}, then: gpsbox shell -c "rx detect". '
            "Logging works without. If this receiver takes no commands, set receiver to nmea"
        )
        return Finding(Verdict.FAIL, "answers", "the receiver talks, but has answered no question", advice)
    try:
        info = box.report("rx info")
    except CommandFailed:
        advice = f'check that its RX goes to {box.pin("pin_tx")}; gpsbox shell -c "rx info" says more'
        return Finding(Verdict.FAIL, "answers", f"the receiver ({dialect}) did not give its version", advice)
    versions = [f"{key} {info[key]}" for key in _VERSION_KEYS if info.get(key)]
    return Finding(Verdict.OK, "answers", ", ".join([dialect, *versions]))


def _fix(box: Box) -> Finding:
    if box.receiver_state in _NOT_HEARD:
        return Finding(Verdict.SKIP, "fix", "not checked until the receiver is heard")
    return _as_the_box_says("fix", box.receiver)


def _pulse(box: Box) -> Finding:
    clock = box.clock
    if "state" not in clock:
        verdict = Verdict.SKIP if clock["ok"] else Verdict.FAIL
        return Finding(verdict, "pulse", f"the clock is {clock['summary']}", clock["advice"])
    if clock["state"] != "locked" and box.receiver_state not in (FIX, SURVEYED):
        return Finding(Verdict.SKIP, "pulse", "not checked until there is a fix")
    if clock["reason"] == "no pulses":
        return _no_pulse(box)
    details = box.report("time")
    counts = ", ".join(
        f"{count} {kind.replace('_', ' ')}" for kind, count in details["pulses"].items() if count
    )
    seen = f"the clock is {clock['state']}; pulses: {counts or 'none'}"
    if details["jitter_ns"] is not None:
        seen += f"; jitter {details['jitter_ns']} ns, crystal {details['crystal_ppm']:+.1f} ppm"
    healthy = Verdict.NOTE if clock["advice"] else Verdict.OK
    return Finding(healthy if clock["ok"] else Verdict.FAIL, "pulse", seen, clock["advice"])


def _no_pulse(box: Box) -> Finding:
    """A box that only logs tracks needs none."""
    if box.setting("pin_pps") == "none":
        return Finding(Verdict.SKIP, "pulse", "not checked, as the setting pin_pps is none")
    advice = f"wire the receiver's PPS to {box.pin('pin_pps')}"
    if box.receiver["dialect"] == "itrax":
        advice += ", and set rx_pps"
    if users := [name for name in _NEED_PULSES if name in box.status]:
        return Finding(
            Verdict.FAIL, "pulse", f"none comes, so the time is coarse for: {', '.join(users)}", advice
        )
    return Finding(Verdict.NOTE, "pulse", "none comes; a track needs none", f"for precise time, {advice}")


def _card(box: Box) -> Finding:
    card = box.status["card"]
    if not card["problem"]:
        return Finding(Verdict.OK, "card", f"{card['summary']}; slowest write {card['slowest_ms']} ms")
    if card["ok"]:  # it is ejected, or nothing that writes is switched on
        return Finding(Verdict.SKIP, "card", card["summary"])
    advice = card["advice"]
    if card["problem"] in ("missing", "unusable"):
        wires = {"CLK": "pin_sck", "DI": "pin_mosi", "DO": "pin_miso", "CS": "pin_cs"}
        advice += "".join(f"\n{wire} goes to {box.pin(key)}" for wire, key in wires.items())
    return Finding(Verdict.FAIL, "card", card["summary"], advice)


def _log(box: Box) -> Finding:
    if not box.status["card"]["ok"]:
        return Finding(Verdict.SKIP, "log", "not checked until the card works")
    if box.status["log"]["ok"] and "state" not in box.status["log"]:
        return Finding(Verdict.SKIP, "log", "the logger is off")
    return _as_the_box_says("log", box.status["log"])


def _heap(box: Box) -> Finding:
    free = box.status["box"].get("free_heap_bytes")
    if free is None:
        return Finding(Verdict.SKIP, "heap", "this box does not tell its free RAM")
    seen = f"at least {free // 1000} kB of RAM free"
    if free < _LEAST_HEAP:
        return Finding(
            Verdict.FAIL, "heap", seen, "switch off a part that you do not need, or lower log_buffer"
        )
    return Finding(Verdict.OK, "heap", seen)


def _other_parts(box: Box) -> Iterator[Finding]:
    """Only their names: what `status` says of them may quote a setting, a Wi-Fi name or an address."""
    faulty = sorted(
        name for name, entry in box.status.items() if name not in _HAVE_A_CHECK and not entry["ok"]
    )
    if faulty:
        advice = "gpsbox status says why. That may quote your settings, so read it before you share it"
        yield Finding(Verdict.FAIL, "other parts", f"not in order: {', '.join(faulty)}", advice)
