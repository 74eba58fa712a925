"""How long the box takes to find a simulated receiver's baud rate and dialect, on the desktop."""

import tempfile
from datetime import timedelta
from pathlib import Path

from gpsbox_tools.sim import make_receiver
from host_tests.rig import START, Rig

MOMENTS_S = (0, 0.25, 0.5, 0.75)  # of the receiver's second, at which the box starts
DIALECTS = ("itrax", "mtk", "nemerix", "airoha", "casic", "ublox")
# What a row is called, its receivers, and their baud rates.
CASES = (
    ("A dialect, 9600 to 57600 baud", DIALECTS, (9600, 19200, 57600)),
    ("An iTrax, MediaTek or Nemerix at 4800", ("itrax", "mtk", "nemerix"), (4800,)),
    ("An iTrax or Nemerix at 1200 or 2400", ("itrax", "nemerix"), (1200, 2400)),
    ("Plain NMEA, 9600 to 115200", ("generic",), (9600, 38400, 115200)),
    ("Plain NMEA at 4800", ("generic",), (4800,)),
)


def seconds_to_find(family: str, baud: int, first_tried: int, moment_s: float) -> float:
    receiver = make_receiver(family, START + timedelta(seconds=moment_s), baud=baud)
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder), receiver, {"timing": "off", "logger": "off", "baud": first_tried})
        return rig.run_until(lambda: rig.box.receiver.dialect)


def main() -> None:
    print(f"{'The longest, in s':42}{'rate tried first':>18}{'another':>10}")
    for label, families, bauds in CASES:
        starts = [(family, baud, moment) for family in families for baud in bauds for moment in MOMENTS_S]
        right = max(seconds_to_find(family, baud, baud, moment) for family, baud, moment in starts)
        wrong = max(
            seconds_to_find(family, baud, 4800 if baud == 9600 else 9600, moment)
            for family, baud, moment in starts
        )
        print(f"{label:42}{right:18.1f}{wrong:10.1f}", flush=True)
