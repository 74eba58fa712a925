import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig


@pytest.fixture
def rig_with(tmp_path):
    """Makes a box for a device, or for a family and its knobs. It has no clock unless the settings ask."""

    def make(receiver, settings=None, **knobs):
        device = make_receiver(receiver, START, **knobs) if isinstance(receiver, str) else receiver
        return Rig(tmp_path, device, {"timing": "off"} | (settings or {}))

    return make
