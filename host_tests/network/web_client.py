"""An HTTP client on loopback, which gives a Rig its turns while it waits."""

import http.client
import io
import socket
from types import SimpleNamespace

from host_tests.rig import Rig
from host_tests.timing.clients import free_port


def request_text(path, headers=None, method="GET"):
    lines = {"Host": "127.0.0.1", **(headers or {})}
    return (
        f"{method} {path} HTTP/1.1\r\n" + "".join(f"{k}: {v}\r\n" for k, v in lines.items()) + "\r\n"
    ).encode()


def parse(raw, method="GET"):
    """By Python's own client, which raises IncompleteRead for a reply that was cut short."""
    reply = http.client.HTTPResponse(SimpleNamespace(makefile=lambda mode: io.BytesIO(raw)), method=method)
    reply.begin()
    return SimpleNamespace(status=reply.status, headers=reply.headers, body=reply.read())


class Client:
    def __init__(self, rig, text=b""):
        self.rig = rig
        self.received = b""
        self.socket = socket.socket()
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        self.socket.settimeout(5)
        self.socket.connect(("127.0.0.1", rig.box.settings.web_port))
        self.socket.sendall(text)
        self.socket.setblocking(False)
        rig.clients.append(self)

    def has_ended(self):
        """Takes what has come."""
        try:
            while data := self.socket.recv(65536):
                self.received += data
        except BlockingIOError:
            return False
        except ConnectionResetError:
            pass
        return True

    def reply(self, method="GET"):
        self.rig.run_until(self.has_ended, 120)
        self.socket.close()
        return parse(self.received, method)


class WebRig(Rig):
    def __init__(self, folder, receiver="generic", **settings):
        super().__init__(
            folder, receiver, {"web": "on", "web_port": free_port(socket.SOCK_STREAM), **settings}
        )
        self.clients = []
        self.run_until(lambda: self.server.listener.socket)
        # Linux would otherwise take megabytes for a client that has stopped reading.
        self.server.listener.socket.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)

    @property
    def server(self):
        return self.box.network.web

    def get(self, path, headers=None, method="GET"):
        return Client(self, request_text(path, headers, method)).reply(method)

    def store(self, name, data):
        path = self.card / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return "/files/" + name

    def close(self):
        self.box.close()
        for client in self.clients:
            client.socket.close()
