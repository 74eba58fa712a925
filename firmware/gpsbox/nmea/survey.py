"""From the kept GSV and GSA sentences to the satellites, each once over all systems and signals."""

from gpsbox.compat import TYPE_CHECKING, const

if TYPE_CHECKING:
    from array import array

    from gpsbox.jobs import Steps
    from gpsbox.nmea import Sky

    Satellite = tuple[str, int, int | None, int | None, int | None, bool]
    Values = list[int | None]
    Entry = tuple[str, int, array[int]]  # the talker, the epoch's number, and the id and fields as kept
    Survey = tuple[list[Satellite], int]

# As the rings in __init__.py have them.
_FIRST_ENTRY = const(3)
_OFFSET = const(100)

_NUMBERS_AT = (4, 8, 12, 16)  # in a GSV; each is followed by elevation, azimuth and SNR
_PARTS_A_TURN = const(6)

_OTHER = const(0)
_GPS = const(1)
_SBAS = const(7)

_SYSTEMS = ("other", "GPS", "GLONASS", "Galileo", "BeiDou", "QZSS", "NavIC", "SBAS")  # by NMEA's system id
_TALKERS = {"GL": 2, "GA": 3, "GB": 4, "BD": 4, "GQ": 5, "QZ": 5, "GI": 6, "IR": 6}

# Makers number a system's satellites in their own ranges:
# the system that the sentence names, the first and last numbers, the true system, and its own first number.
_RANGES = (
    (1, 1, 32, 1, 1),
    (1, 33, 64, 7, 120),
    (1, 65, 96, 2, 1),
    (1, 120, 158, 7, 120),
    (1, 193, 200, 5, 1),
    (1, 201, 263, 4, 1),
    (1, 301, 336, 3, 1),
    (1, 401, 463, 4, 1),
    (1, 1, 999, 0, 1),
    (2, 65, 96, 2, 1),
    (3, 101, 136, 3, 1),
    (3, 301, 336, 3, 1),
    (4, 101, 163, 4, 1),
    (4, 201, 263, 4, 1),
    (4, 401, 463, 4, 1),
    (5, 193, 202, 5, 1),
)


def survey(sky: "Sky") -> "Survey":
    """The satellites, and how many GSV sentences are missing, because they were lost or found no room."""
    steps = survey_in_steps(sky)
    try:
        while True:
            next(steps)
    except StopIteration as end:
        found: Survey = end.value
    return found


def survey_in_steps(sky: "Sky") -> "Steps[Survey]":
    """For a job, as a crowded sky takes a board too long for one turn."""
    in_view, gsas = _newest_first(sky.in_view), _newest_first(sky.used)
    yield None
    used = _used(gsas)
    yield None
    parts = _last_round(in_view)
    found: dict[tuple[int, int], Values] = {}
    groups: dict[tuple[str, int | None], int] = {}
    # The lowest signal's newest listing speaks for a satellite; the others only fill its gaps.
    for index, (_, _, talker, kept) in enumerate(sorted(parts)):
        if index % _PARTS_A_TURN == 0:
            yield None
        values = _values(kept)
        group = (talker, values[0])
        groups[group] = groups.get(group, values[1] or 0) - 1
        for at in _NUMBERS_AT:
            number = values[at]
            if number:
                key = _identify(_TALKERS.get(talker, _GPS), number)
                old = found.get(key, [None, None, None])
                found[key] = [values[at + 1 + n] if old[n] is None else old[n] for n in range(3)]
    yield None
    satellites = [
        (_SYSTEMS[key[0]], key[1], found[key][0], found[key][1], found[key][2], key in used)
        for key in sorted(found)
    ]
    return satellites, sum(max(0, lines) for lines in groups.values())


def count(sky: "Sky") -> int:
    """How many satellites a survey would find."""
    found = set()
    for _, _, talker, kept in _last_round(_newest_first(sky.in_view)):
        for at in _NUMBERS_AT:
            if kept[at] > _OFFSET:
                found.add(_identify(_TALKERS.get(talker, _GPS), kept[at] - _OFFSET))
    return len(found)


def _newest_first(ring: "array[int]") -> "list[Entry]":
    size, at = ring[0], ring[1]
    entries = []
    for _ in range(len(ring) // size):
        at = (at if at > _FIRST_ENTRY else len(ring)) - size
        if ring[at]:
            talker = chr(ring[at] >> 8 | 64) + chr(ring[at] & 255)
            entries.append((talker, ring[at + 1], ring[at + 2 : at + size]))
    return entries


def _values(kept: "array[int]") -> "Values":
    return [value - _OFFSET if value else None for value in kept]


def _identify(system: int, number: int) -> "tuple[int, int]":
    for named, first, last, true, own_first in _RANGES:
        if system == named and first <= number <= last:
            return true, number - first + own_first
    return system, number


def _used(entries: "list[Entry]") -> "set[tuple[int, int]]":
    """From the GSAs of the last epoch that had any."""
    used = set()
    for talker, epoch, kept in entries:
        if epoch == entries[0][1]:
            values = _values(kept)
            system = values[0] or _TALKERS.get(talker, _GPS)
            if system >= _SBAS:  # NMEA's ids end before it
                system = _OTHER
            used.update([_identify(system, number) for number in values[1:] if number])
    return used


def _last_round(entries: "list[Entry]") -> "list[tuple[int, int, str, array[int]]]":
    """Each talker's sentences, back to where they start to repeat, as (signal, age, talker, fields)."""
    parts = []
    seen, finished = set(), set()
    totals: dict[tuple[str, int, int], int] = {}
    for age, (talker, _, kept) in enumerate(entries):
        signal, total, part, in_view, first = [value - _OFFSET if value else 0 for value in kept[:5]]
        # Some receivers send a group per system under one talker. SBAS is listed with GPS.
        system = _identify(_TALKERS.get(talker, _GPS), first)[0] if first else -1
        group = (talker, signal, _GPS if system == _SBAS else system)
        if (group, part) in seen:
            finished.add(talker)
        seen.add((group, part))
        newest_total = totals.setdefault(group, total if in_view or first else 0)
        if talker not in finished and part <= newest_total and totals.get((talker, signal, -1), 1):
            parts.append((signal, age, talker, kept))
    return parts
