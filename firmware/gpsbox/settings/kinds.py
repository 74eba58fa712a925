"""Kinds of setting: each turns a user's text into a value, or raises ValueError with what is allowed."""

from gpsbox.compat import TYPE_CHECKING
from gpsbox.modules import load

if TYPE_CHECKING:
    from typing import Any, Callable

    Kind = Callable[[str], Any]
    Key = tuple[str, Kind, str, str]  # name, kind, default ("" for not set), help

_ON = ("on", "yes", "true", "1")
_OFF = ("off", "no", "false", "0")


def switch(text: str) -> bool:
    if text.lower() not in _ON + _OFF:
        raise ValueError("must be on or off" + _hint(text, ("off", "on")))
    return text.lower() in _ON


def choice(*words: str) -> "Kind":
    def parse(text: str) -> str:
        if text.lower() not in words:
            raise ValueError("must be one of " + ", ".join(words) + _hint(text, words))
        return words[words.index(text.lower())]

    return parse


def whole(low: int, high: int) -> "Kind":
    def parse(text: str) -> int:
        if not _is_digits(text[1:] if text[0] in "+-" else text) or not low <= int(text) <= high:
            raise ValueError("must be a whole number from %d to %d" % (low, high))
        return int(text)

    return parse


def thousandths(low: int, high: int) -> "Kind":
    """A number with up to three decimals, as thousandths, in which the limits are given too."""

    def parse(text: str) -> int:
        digits, _, decimals = (text[1:] if text[0] in "+-" else text).replace(",", ".").partition(".")
        if "," in text and len(decimals) == 3 and digits.strip("0"):
            raise ValueError("may mean two things: write it with a point, or with no separator")
        if _is_digits(digits + decimals) and len(decimals.rstrip("0")) <= 3:
            value = int(digits + (decimals + "000")[:3]) * (-1 if text[0] == "-" else 1)
            if low <= value <= high:
                return value
        raise ValueError("must be a number from %g to %g, to three decimals" % (low / 1000, high / 1000))

    return parse


def text(longest: int) -> "Kind":
    def parse(text: str) -> str:
        if len(text) > longest or min(text) < " ":
            raise ValueError("must be plain text of at most %d characters" % longest)
        return text

    return parse


def unless(word: str, kind: "Kind") -> "Kind":
    """Another kind, or a word such as "auto" or "none", which gives None."""

    def parse(text: str) -> "Any":
        try:
            return None if text.lower() == word else kind(text)
        except ValueError as error:
            raise ValueError(str(error).replace("must be", "must be %s, or" % word, 1))

    return parse


def _hint(text: str, words: "tuple[str, ...]") -> str:
    return str(load("gpsbox.spelling").did_you_mean(text, words))


def _is_digits(text: str) -> bool:
    return 0 < len(text) < 16 and not text.strip("0123456789")
