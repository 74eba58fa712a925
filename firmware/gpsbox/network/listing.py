"""The downloads, as JSON. A card may hold thousands, so they are listed a subfolder at a time."""

import json

from gpsbox.compat import TYPE_CHECKING, const
from gpsbox.storage import numbering

if TYPE_CHECKING:
    from typing import Iterator

    from gpsbox.jobs import Steps
    from gpsbox.storage import Card

_KINDS = ("logs", "logs/raw", "logs/receiver", "events", "traces")
_NEWEST = const(12)  # files of each kind
_FILES_PER_TURN = const(8)


def newest(card: "Card") -> "Steps[None]":
    """The last few files of each kind, and the subfolders of the kinds that may have more."""
    root = card.root or ""
    unfinished, before = [], ""
    yield '{"files": ['
    for kind in _KINDS if root else ():
        yield None
        numbers = sorted(_subfolders(root, kind))
        found: list[tuple[str, int]] = []
        for number in numbers[-2:]:  # the last may have only just been started
            yield from _keep_newest(found, root, numbering.subfolder(kind, number))
        if len(found) > _NEWEST or len(numbers) > 2:
            unfinished.append(kind)
        for name, size in found[-_NEWEST:]:
            yield before + _entry(name, size)
            before = ", "
    before = ""
    yield '], "folders": ['
    for kind in unfinished:
        yield None
        for number in sorted(_subfolders(root, kind)):
            yield '%s"%s"' % (before, numbering.subfolder(kind, number))
            before = ", "
    yield "]}\n"


def whole(card: "Card", folder: str) -> "Steps[None]":
    """Every file of a subfolder, in the card's own order."""
    kind, _, number = folder.rpartition("/")
    exists = card.root and kind in _KINDS and number in ["%06d" % n for n in _subfolders(card.root, kind)]
    before = ""
    yield '{"files": ['
    for name, size in numbering.sizes("%s/%s" % (card.root, folder)) if exists else ():
        yield before + _entry(folder + "/" + name, size)
        yield None
        before = ", "
    yield '], "folders": []}\n'


def _subfolders(root: str, kind: str) -> "Iterator[int]":
    for name in numbering.names(root + "/" + kind):
        number = numbering.number_of(name)
        if len(name) == 6 and number >= 0 and not number % 100:
            yield number


def _keep_newest(found: "list[tuple[str, int]]", root: str, folder: str) -> "Steps[None]":
    """`found` stays in order, and keeps one more than is shown, as the sign that there are more."""
    for count, (name, size) in enumerate(numbering.sizes(root + "/" + folder)):
        if not count % _FILES_PER_TURN:
            yield None
        found.append((folder + "/" + name, size))
        if len(found) > 1 and found[-2] > found[-1]:
            found.sort()
        del found[: max(0, len(found) - _NEWEST - 1)]


def _entry(name: str, size: int) -> str:
    return '{"name": %s, "size": %d}' % (json.dumps(name), size)
