import pytest

from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig


@pytest.fixture
def wire(tmp_path):
    """Makes a box with a receiver of a family, and runs it until it is ready and has had two more epochs."""

    def make(family, settings=None, ready=True, **knobs):
        device = make_receiver(family, START, **knobs) if isinstance(family, str) else family
        rig = Rig(tmp_path, device, {"timing": "off", "logger": "off"} | (settings or {}))
        if ready:
            rig.run_until(lambda: rig.box.receiver.ready)
            rig.run(2.5)
            device.commands.clear()
        return rig

    return make
