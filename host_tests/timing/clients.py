"""For the tests that start real clients, on loopback."""

import json
import socket
import subprocess
import time
from contextlib import contextmanager

from host_tests import needs


def free_port(kind):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def ending(process):
    with process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def gpsd_reading(source, folder):
    """Gives gpsd's port. It keeps off the computer's message bus, and the shared memory of any other gpsd."""
    port = free_port(socket.SOCK_STREAM)
    apart = {"DBUS_SYSTEM_BUS_ADDRESS": f"unix:path={folder}/no-bus", "GPSD_SHM_KEY": "0x67626F78"}
    command = [needs.program("gpsd", "gpsd"), "-Nnb", "-S", str(port), source]
    with ending(subprocess.Popen(command, env=apart)):
        yield port


def first_fix(port, run_a_second):
    deadline = time.monotonic() + 20
    heard = b""
    with socket.socket() as client:
        while client.connect_ex(("127.0.0.1", port)):
            assert time.monotonic() < deadline, "gpsd does not listen"
            time.sleep(0.05)
        client.sendall(b'?WATCH={"enable":true,"json":true}\n')
        client.settimeout(0.1)
        while time.monotonic() < deadline:
            run_a_second()
            try:
                heard += client.recv(65536)
            except TimeoutError:
                continue
            for report in map(json.loads, heard.split(b"\n")[:-1]):
                if report["class"] == "TPV" and {"time", "lat"} <= set(report):
                    return report
    raise AssertionError(f"gpsd reported no fix, only {heard[-500:]}")
