import os

import pytest

from host_tests.guides.computer import SOURCES, installed_from, with_this_checkout

FRESH_INSTALLS = bool(os.environ.get("GPSBOX_FRESH_INSTALLS"))  # make test-installed
collect_ignore = [] if FRESH_INSTALLS else ["test_installed.py"]


@pytest.fixture(scope="session", params=SOURCES if FRESH_INSTALLS else ["checkout"])
def computer(request, tmp_path_factory):
    if request.param == "checkout":
        return with_this_checkout()
    return installed_from(request.param, tmp_path_factory.mktemp(request.param))
