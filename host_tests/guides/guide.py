"""Reads the commands out of a guide, and runs them in order.

Each line of a ```sh block is a command. A ```text block shows lines that the command before it prints;
the numbers in them may differ.
"""

import re
from dataclasses import dataclass, field

from host_tests.needs import ROOT

_HEADING_OR_BLOCK = re.compile(r"^## (?:\d+\. )?([^\n]+)|^```(\w*)\n(.*?)^```", re.M | re.S)
_NUMBER = re.compile(r"-?\d[\d.]*( ([kMGT]B|[num]?s|min|k?m)\b)?")


@dataclass
class Step:
    heading: str
    command: str
    shown: list[str] = field(default_factory=list)


def read_steps(name):
    steps, heading = [], ""
    for title, language, block in _HEADING_OR_BLOCK.findall((ROOT / "docs" / name).read_text("utf-8")):
        if title:
            heading = title
        elif language == "sh":
            steps += [Step(heading, line) for line in block.splitlines()]
        elif language == "text":
            steps[-1].shown = block.splitlines()
    return steps


def read_block(name, language):
    """The one block in that language."""
    text = (ROOT / "docs" / name).read_text("utf-8")
    (block,) = [block for _, found, block in _HEADING_OR_BLOCK.findall(text) if found == language]
    return block


def _without_numbers(line):
    return _NUMBER.sub("N", " ".join(line.split()))


class Reader:
    """Types the steps, by calling `run`, which returns what a command printed."""

    def __init__(self, steps, run):
        self.steps = list(steps)
        self._run = run

    def follow(self, heading):
        """Runs the commands under this heading, which must come next. Returns what they printed."""
        assert self.steps[0].heading == heading
        printed = ""
        while self.steps and self.steps[0].heading == heading:
            step = self.steps.pop(0)
            output = self._run(step.command)
            lines = map(_without_numbers, output.splitlines())
            for line in step.shown:
                assert _without_numbers(line) in lines, f"{step.command}\nlacks: {line}\n{output}"
            printed += output
        return printed
