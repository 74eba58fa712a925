"""The host's end of the line to a simulated receiver."""

import csv
from datetime import UTC, datetime

from gpsbox_tools.sim import make_receiver

SECOND = 10**9
START = datetime(2026, 12, 20, 17, 59, 50, 250_000, UTC)


def signed(body):
    total = 0
    for byte in body.encode():
        total ^= byte
    return f"${body}*{total:02X}"


def examples(shared, manual):
    """A manual's example sentences by line number, repaired where the scan is damaged."""
    with open(shared / "manuals/examples.tsv", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return {
            int(row["line"]): row["repaired"] or row["sentence"] for row in rows if row["manual"] == manual
        }


def only(kind, lines):
    """The fields of each sentence that starts with `kind`."""
    return [line[:-3].split(",") for line in lines if line.startswith(f"${kind}")]


class Host:
    def __init__(self, family, warm_up=3, start=START, **knobs):
        self.rx = make_receiver(family, start, **knobs)
        self.baud = self.rx.baud
        self._rest = b""
        self.first = self.listen(warm_up)
        self.rx.pulses()

    def raw(self, seconds):
        self.rx.advance(self.rx.now + round(seconds * SECOND))
        return self.rx.read(self.baud)

    def listen(self, seconds):
        *lines, self._rest = (self._rest + self.raw(seconds)).split(b"\r\n")
        return [line[max(line.rfind(b"$"), 0) :].decode("latin-1") for line in lines]

    def send(self, line, wait=2):
        self.rx.write(f"{line}\r\n".encode(), self.baud)
        return self.listen(wait)

    def ask(self, line, wait=2):
        """The proprietary sentences that follow a command."""
        periodic = ("$PFST,FOM", "$PFST,PPS,", "$PMTKCHN")
        return [
            s for s in self.send(line, wait) if s.startswith(("$P", "$CIRO")) and not s.startswith(periodic)
        ]

    def tell(self, body, wait=2):
        return self.ask(signed(body), wait)
