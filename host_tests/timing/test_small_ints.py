"""On a board, an int outside 31 bits is an allocation. Here every sum and product is checked for one."""

import ast
import copy
import inspect
from datetime import UTC, datetime
from importlib import import_module

import pytest

from host_tests.timing.scenario import Scenario, between, states

MODULES = ("clock", "itrax", "labels", "pulses")


def small(value):
    assert not isinstance(value, float)
    assert not isinstance(value, int) or -(2**30) <= value < 2**30, "a big int"
    return value


class Checked(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("small", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        read = copy.copy(node.target)
        read.ctx = ast.Load()
        return ast.Assign([node.target], self.visit(ast.BinOp(read, node.op, node.value)))


@pytest.fixture(autouse=True)
def checked_arithmetic(monkeypatch):
    for name in MODULES:
        module = import_module("gpsbox.timing." + name)
        tree = ast.fix_missing_locations(Checked().visit(ast.parse(inspect.getsource(module))))
        names = {"small": small, "__name__": "checked"}
        exec(compile(tree, module.__file__, "exec"), names)
        for title, made in names.items():
            if inspect.isclass(made) and made.__module__ == "checked":
                for method, function in inspect.getmembers(made, inspect.isfunction):
                    monkeypatch.setattr(getattr(module, title), method, function)


@pytest.mark.parametrize(("kind", "ppm"), [("pio", 140), ("hard", -140), ("soft", 0)])
def test_no_value_outgrows_a_small_int(kind, ppm):
    def there(t):
        return not 200 < t < 1300

    scenario = Scenario(kind, 1400, start=datetime(2079, 6, 30, 23, 58, tzinfo=UTC), leap_at=120)
    scenario.false_pulses = scenario.missing_pulses = 0.05
    scenario.gps_minus_utc = 18
    scenario.drift_ppm = lambda t: ppm
    scenario.pulses = lambda t: [0] * there(t)
    scenario.valid = there
    assert states(between(scenario.run(), 60)) == {"locked", "holdover"}


def test_nor_after_thirty_years_of_uptime(monkeypatch):
    seconds = import_module("gpsbox.timing.pulses").Seconds
    start = seconds.__init__

    def aged(self, us):
        start(self, us)
        self.count = 30 * 365 * 86400

    monkeypatch.setattr(seconds, "__init__", aged)
    rows = between(Scenario().run(), 10)
    assert states(rows) == {"locked"}
    assert max(abs(row.error_us) for row in rows) < 0.1


def test_the_check_can_fail():
    with pytest.raises(AssertionError, match="a big int"):
        Scenario(wrong_by_s=lambda t: 10**7 * (t > 30)).run()
