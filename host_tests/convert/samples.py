"""Small inputs, and the command run in this process."""

import csv
import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import reduce
from operator import xor
from typing import NamedTuple

from gpsbox_tools.cli import main

TRACK = """\
utc_date,utc_time,lat,lon,alt,speed,course,fix,sats,hdop,segment,lost,frame,source,name,format_1
2026-02-01,14:59:58.700,48.1062183,-1.6436950,42.2,0.00,266.5,3d,10,1.1,1,,,gnss,,
2026-02-01,14:59:59.700,48.1062201,-1.6436987,1242.125,0.514,12.0,dgps,9,1.25,1,,,rtk,"Café, ""<&>""\",
2026-02-01,15:00:30.000,-0.0000301,179.9999999,-2.5,,,2d,,,2,16,,gnss,'=1+1,
2026-02-01,15:00:31.000,-0.0000302,-179.9999999,,1.234,0.0,,4,12.0,2,,,gnss,,
"""


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def remarks(self):
        """Standard error, less the last line, which says what was written."""
        return self.err.partition("gpsbox convert: wrote ")[0]

    def column(self, name):
        return [row[name] for row in self.rows]


class Screen(io.StringIO):
    terminal = False

    def isatty(self):
        return self.terminal


def gpsbox(*args):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO())), redirect_stderr(Screen()) as err:
        status = main([str(arg) for arg in args])
        sys.stdout.flush()
        return Result(status, sys.stdout.buffer.getvalue().decode(), err.getvalue())


def sentence(body):
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n"


def epoch(second, mode="A", date="150625"):
    """GGA and RMC, `second` seconds after noon, a little further north each time."""
    time, place = f"12{second // 60:02d}{second % 60:02d}.00", f"4807.{second:04d},N,01131.0000,W"
    quality = {"A": 1, "E": 6, "N": 0}[mode]
    return sentence(f"GPGGA,{time},{place},{quality},08,1.1,42.2,M,18.6,M,,") + sentence(
        f"GPRMC,{time},{'V' if mode == 'N' else 'A'},{place},1.0,90.0,{date},,,{mode}"
    )


CAPTURE = "".join(map(epoch, range(20)))
