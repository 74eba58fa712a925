"""The whole box on an emulated W5500-EVB-Pico, with a card, a receiver and a network."""

import io
import json
from contextlib import contextmanager
from dataclasses import dataclass
from http.client import HTTPResponse
from types import SimpleNamespace

from gpsbox_tools.sim import make_receiver
from host_tests.box.pico_box import blank_card
from host_tests.emulator import Pico
from host_tests.emulator.attachment import Attachment
from host_tests.emulator.card import Card
from host_tests.interpreters import pico_files
from host_tests.network.peer import LEASED, Peer
from host_tests.rig import START

PROMPT = "gpsbox> "
CARD_SPI, CARD_CS, PPS_PIN = 1, 13, 2


@dataclass
class Wired:
    pico: Pico
    peer: Peer
    card: Card
    receiver: object
    attachment: Attachment
    ppm: float

    def command(self, line):
        self.pico.type(line + "\r")
        self.pico.run_until(line + "\r\n", 30)
        return self.pico.run_until(PROMPT, 30).removesuffix(PROMPT).strip()

    def report(self, line):
        return json.loads(self.command(line + " --json").splitlines()[-1])

    def utc_ns(self, pico_ns):
        """True UTC since 1970 at an instant of the Pico's, for a receiver that was switched on at START."""
        start_ns = int(START.timestamp()) * 10**9 + START.microsecond * 1000
        return start_ns + pico_ns - round(pico_ns * self.ppm / (1e6 + self.ppm))

    def get(self, path, headers=None, port=80, timeout=30):
        """An HTTP GET. Returns http.client's response, with `status`, `headers` and `read()`."""
        headers = {"Host": self.peer.box_address, "Connection": "close"} | (headers or {})
        lines = [f"GET {path} HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items())]
        connection = self.peer.connect(port)
        connection.send("\r\n".join([*lines, "", ""]).encode())
        answer = io.BytesIO(connection.read_all(timeout))
        response = HTTPResponse(SimpleNamespace(makefile=lambda mode: answer))
        response.begin()
        return response


@contextmanager
def wired(image, folder, settings, receiver=None, ppm=20, files=None, card=None, lease=LEASED):
    """Runs until the box is at its prompt and has an address. With no `lease`, only until the prompt.

    `image` is `stock_image("UF2_W5500")`, and `settings` a dict that turns a service on. `files` takes the
    place of `pico_files()`, and `card`, an image, that of a blank one in `folder`.
    """
    ini = "".join(f"{name} = {value}\n" for name, value in settings.items())
    receiver = receiver or make_receiver("mtk", START)
    with Pico(image, (files or pico_files()) | {"gpsbox.ini": ini}) as pico:
        peer = Peer(pico, lease)
        slot = pico.add_card(card or blank_card(folder), CARD_SPI, CARD_CS)
        box = Wired(pico, peer, slot, receiver, pico.attach(receiver, pps=PPS_PIN, ppm=ppm), ppm)
        pico.run_until(PROMPT)
        if lease:
            peer.run_until(lambda: peer.box_address, 30)
            pico.run(2)  # the box looks at its link once a second, and then opens its ports
        yield box
