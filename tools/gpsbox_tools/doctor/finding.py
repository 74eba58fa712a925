"""What one check has found, and how that is printed."""

import textwrap
from dataclasses import dataclass
from enum import Enum

_WIDTH = 80
_MARGIN = 19  # for the verdict and the check's name


class Verdict(Enum):
    OK = "ok"
    NOTE = "note"  # worth knowing, but the box does its job
    FAIL = "FAIL"
    SKIP = "-"  # it is switched off, or cannot be checked yet


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    check: str
    seen: str
    advice: str | None = None

    def __str__(self) -> str:
        lines = _wrap(self.seen, f"{self.verdict.value:<6}{self.check}".ljust(_MARGIN), " " * _MARGIN)
        if self.advice:
            lines += _wrap(self.advice, " " * _MARGIN + "> ", " " * (_MARGIN + 2))
        return "\n".join(lines)


def _wrap(text: str, first_indent: str, indent: str) -> list[str]:
    """Some of the text is a receiver's, whose control characters must not reach a terminal."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        lines += textwrap.wrap(
            "".join(character if character.isprintable() else "?" for character in paragraph),
            _WIDTH,
            initial_indent=indent if lines else first_indent,
            subsequent_indent=indent,
            break_on_hyphens=False,
        )
    return lines
