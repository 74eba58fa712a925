"""The PIO programs, a cycle at a time. They use three instructions, so the machine is a few lines."""

import runpy
import sys
from itertools import pairwise, product
from types import FunctionType, SimpleNamespace

import pytest

from host_tests.needs import ROOT

SHORTEST_LEVEL = 4  # cycles


def assemble(function):
    code, labels = [], {}
    words = {
        "label": lambda name: labels.update({name: len(code)}),
        "wrap_target": lambda: labels.update(wrap_target=len(code)),
        "wrap": lambda: labels.update(wrap=len(code) - 1),
        "jmp": lambda condition, target: code.append((condition, target)),
        "push": lambda mode: code.append(("push", mode)),
        "in_": lambda source, bits: code.append(("in " + source, bits)),
    }
    FunctionType(function.__code__, words | {name: name for name in ("x", "x_dec", "pin", "noblock")})()
    return code, labels


def stamps(program, levels, x):
    code, labels = program
    at = 0
    for level in levels:
        operation, argument = code[at]
        at = labels["wrap_target"] if at == labels["wrap"] else at + 1
        if operation == "in x":
            stamp = x % 2**argument
        elif operation == "push":
            assert argument == "noblock", "a counter that waits for its FIFO falls out of step"
            yield stamp
        elif {"x_dec": x, "pin": level}[operation]:
            at = labels[argument]
        x = (x - (operation == "x_dec")) % 2**32


@pytest.fixture
def programs(monkeypatch):
    monkeypatch.setitem(sys.modules, "rp2", SimpleNamespace(asm_pio=lambda **options: assemble))
    return runpy.run_path(ROOT / "firmware/gpsbox/ports/rp2/capture_programs.py")


@pytest.mark.parametrize(("edge", "active"), [("rising", 1), ("falling", 0)])
def test_each_edge_is_stamped_to_two_cycles_wherever_the_counter_wraps(programs, edge, active):
    lengths = range(SHORTEST_LEVEL, SHORTEST_LEVEL + 4)
    for start, lead, width, gap in product([*range(24), 2**30 + 9], (10, 11), lengths, lengths):
        levels = [1 - active] * lead + ([active] * width + [1 - active] * gap) * 3 + [1 - active] * 8
        edges = [cycle for cycle, pair in enumerate(pairwise(levels), 1) if pair == (1 - active, active)]
        taken = list(stamps(programs[edge], levels, start))[active:]  # one that rises starts with a stamp
        assert [(start - stamp) % 2**30 for stamp in taken] == [cycle // 2 + 2 for cycle in edges]
