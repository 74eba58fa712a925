"""Finds the stretches of a file that hold no NMEA, many times faster than the decoder would."""

import re

_LONGEST_SENTENCE = 260
# A pattern that starts with one fixed byte is searched for fastest, so there are two.
_SENTENCE = re.compile(rb"\$(?:..(?:GGA|RMC|GLL|GNS|GSA|GSV|VTG|ZDA|DTM),|[A-Z]{4}[ -#%-)+-~]{0,250}+\*\w\w)")
_AIS = re.compile(rb"!..VD[MO],")


def has_sentence(data: bytes) -> bool:
    """Good or damaged."""
    return bool(_SENTENCE.search(data) or _AIS.search(data))


def sifted(chunk: bytes) -> bytes:
    """A chunk without a sentence is cut down to its two ends, which may be parts of one."""
    if len(chunk) < 4 * _LONGEST_SENTENCE or has_sentence(chunk):
        return chunk
    return chunk[:_LONGEST_SENTENCE] + b"\n" + chunk[-_LONGEST_SENTENCE:]
