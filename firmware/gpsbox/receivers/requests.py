"""Runs one job: gives it the line, finds the code for its word, and tidies up after it."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.jobs import subjob
from gpsbox.receivers import NoAnswer
from gpsbox.receivers.link import Link

if TYPE_CHECKING:
    from gpsbox.jobs import Steps
    from gpsbox.receivers import Receiver, Request
    from gpsbox.receivers.link import Result


def run(receiver: "Receiver", job: "Request") -> "Steps[Result | None]":
    link = receiver.link = Link(receiver, job)
    try:
        if job.args is None:
            yield from _ask_leap(link) if job.word == "leap" else _set_up(link, job.word)
            return None
        if receiver.is_stale():
            yield from subjob(_set_up(link, "find"))
        return (yield from _serve(link, job.word, job.args))
    except (GeneratorExit, MemoryError):
        if link.undo:
            link.feed.write(link.undo)  # leave the receiver running, though its answer cannot be waited for
        raise
    finally:
        link.read_bytes(None)
        link.feed.stop_splitting()
        receiver.link = None


def _set_up(link: Link, word: str) -> "Steps[None]":
    if link.receiver.ready:
        yield None
    following = word if word in ("find", "revive", "check") else (yield from subjob(_keep_up(link, word)))
    if following:
        from gpsbox.receivers.setup import check, find

        yield from check(link) if following == "check" else find(link, silent=following == "revive")
    yield from link.save()


def _keep_up(link: Link, word: str) -> "Steps[str | None]":
    from gpsbox.receivers.upkeep import JOBS

    return (yield from JOBS[word](link))


def _ask_leap(link: Link) -> "Steps[None]":
    yield None
    from gpsbox.receivers.ublox_time import ask_leap

    yield from ask_leap(link)


def _serve(link: Link, word: str, args: "list[str]") -> "Steps[Result]":
    link.expected = None
    before = link.summary()
    try:
        answer = yield from subjob(_answer(link, word, args))
        if link.expected:  # by rx do or rx send
            yield from subjob(_confirm(link, answer))
    except ValueError:
        if link.reset:
            link.receiver.mark_stale()
        if link.summary() != before:
            yield from link.save()
        raise
    if link.reset:
        yield from subjob(_set_up(link, "find"))
        if not link.receiver.found:
            raise NoAnswer("no answer after the command; see status")
    elif link.summary() != before:
        yield from link.save()
    return answer


def _confirm(link: Link, answer: "Result") -> "Steps[None]":
    from gpsbox.receivers.output import confirm

    yield from confirm(link, answer, of_sentences=True)


def _answer(link: Link, word: str, args: "list[str]") -> "Steps[Result]":
    if word in ("detect", "reset"):
        yield from subjob(_set_up(link, "find" if word == "detect" else word))
        from gpsbox.receivers.upkeep import REQUESTS
    elif word in ("do", "send"):
        from gpsbox.receivers.commands import REQUESTS
    elif word in ("baud", "rate", "sentences", "motion", "systems", "sbas", "datum"):
        from gpsbox.receivers.options import REQUESTS
    elif word == "pps":
        from gpsbox.receivers.pulse import REQUESTS
    elif word == "logs" and link.receiver.dialect == "itrax":
        from gpsbox.receivers.itrax_logs import REQUESTS
    else:
        from gpsbox.receivers.actions import REQUESTS
    if word not in REQUESTS:
        raise ValueError("there is no request " + word)
    return (yield from REQUESTS[word](link, args))
