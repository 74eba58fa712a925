"""For the tests that start real clients, on loopback."""

import socket
from contextlib import contextmanager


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
