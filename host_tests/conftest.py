import gc
import os
from collections import defaultdict
from pathlib import PurePath

import pytest
from hypothesis import HealthCheck, settings

from host_tests import needs

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the box collects as it starts, which over all of pytest's objects would take far longer


def pytest_runtest_setup(item):
    if item.get_closest_marker("pico") and not os.environ.get("UF2"):
        pytest.skip("needs a stock Pico image: make test-pico UF2=file")


def pytest_terminal_summary(terminalreporter):
    """One line for each reason to skip. pytest's own summary has one for each test."""
    by_reason = defaultdict(list)
    for report in terminalreporter.stats.get("skipped", []):
        _, _, reason = report.longrepr
        by_reason[reason.removeprefix("Skipped: ")].append(PurePath(report.fspath).parent.name)
    for reason, folders in sorted(by_reason.items()):
        tests = "1 test" if len(folders) == 1 else f"{len(folders)} tests"
        terminalreporter.line(f"Skipped {tests} ({', '.join(sorted(set(folders)))}): {reason}", yellow=True)


@pytest.fixture(scope="session")
def shared():
    """The folder of reference captures, manuals and traces."""
    return needs.shared()


@pytest.fixture(scope="session")
def stock_image():
    """Gives the MicroPython image that a variable such as UF2_W names, or skips the test."""
    return lambda name: os.environ.get(name) or pytest.skip(f"needs an image: make test-pico {name}=file")
