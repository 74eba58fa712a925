"""What `convert` does for speed changes nothing: the firmware's own way gives the same."""

import io
import random
import re

from hypothesis import example, given
from hypothesis import strategies as st

from gpsbox import rows
from gpsbox.compat import words
from gpsbox.nmea import Decoder
from gpsbox.track import gpx
from gpsbox_tools.convert.gpx_out import write_gpx
from gpsbox_tools.convert.point import DAY_MS, Point
from gpsbox_tools.convert.quick import SOUND_GSV, QuickDecoder
from host_tests import needs
from host_tests.nmea.streams import Listener, gga, line, rmc, snapshot, stream

SKY = (
    "GPGSA,A,3,05,07,18,,,,,,,,,,2.2,1.3,1.7",
    "GLGSA,A,2,65,,,,,,,,,,,,3.2,2.3,2.7",
    "GNGSA,A,,05,07,18,,,,,,,,,,2.5,1.6,1.9",
    "GPGSA,A,4,05,07,18,,,,,,,,,,2.2,1.3,1.7",
    "GPGSV,3,1,09,04,05,120,41,05,36,247,47,1",
    "GPGSV,3,2,09,04,91,120,41",
    "GPGSV,3,3,09,04,05,361,41",
    "GPTXT,01,01,02,ANTSTATUS=OK",
)
FAULTS = (b"", b"$", b"!", b"\\", b"*", b",", b" ", b"\r", b"\n", b"\0", b"9", b"a", b"0" * 200)


def all_that_is_told(kind, data, piece, checksums=True):
    told = []

    def on_fix(fix):
        told.append((snapshot(fix), decoder.damaged))

    options = {} if kind is QuickDecoder else {"eager": False}
    decoder = kind(on_fix, not_before=None, checksums=checksums, **options)
    decoder.on_other = lambda line, length: told.append(bytes(line[: length + 3]))
    for at in range(0, len(data), piece):
        chunk = data[at : at + piece]
        if kind is QuickDecoder:
            decoder.read(chunk)
        else:
            decoder.feed(chunk, len(chunk))
    decoder.flush()
    return told, decoder.sentences, decoder.dropped, decoder.strays


def test_real_captures_decode_alike():
    paths = sorted(needs.shared().glob("*/*.nmea"))
    assert paths
    for path in paths:
        data = path.read_bytes()[:8000]
        assert all_that_is_told(QuickDecoder, data, 3000) == all_that_is_told(Decoder, data, 3000), path.name


def test_damaged_captures_decode_alike_wherever_they_are_cut():
    dice = random.Random(1)
    for _ in range(100):
        data = bytearray()
        for time in range(120000, 120008):
            data += stream(gga(f"{time}.00", hdop=""), *dice.choices(SKY, k=4), rmc(f"{time}.00"))
        for _ in range(dice.randrange(12)):
            at = dice.randrange(len(data))
            data[at : at + dice.choice((0, 1, 2, 5))] = dice.choice(FAULTS)
        how = bytes(data), dice.randrange(50, 3000), dice.random() < 0.8
        assert all_that_is_told(QuickDecoder, *how) == all_that_is_told(Decoder, *how)


def test_the_satellites_of_plain_lines_are_not_read():
    decoder = QuickDecoder(print, not_before=None, checksums=True)
    decoder.read(stream(b"\n", SKY[0], SKY[4]))
    assert (decoder.sentences, decoder.sky.satellites()) == (2, [])


@given(st.from_regex(re.compile(SOUND_GSV.replace(b"}+", b"}")), fullmatch=True))
@example(b"GPGSV,9,9,99" + b",999,89,359,99" * 4 + b",F")
def test_the_decoder_would_accept_every_gsv_that_it_is_spared(body):
    listener = Listener().hear(line(body.decode()))
    assert (listener.sentences, listener.faults) == (1, {})


def maybe(least, most):
    return st.none() | st.integers(least, most)


@given(
    st.builds(
        lambda **values: Point(**values),
        day=maybe(0, 2_900_000),
        time_ms=maybe(0, DAY_MS + 999),
        lat_e7=st.integers(-90 * 10**7, 90 * 10**7),
        lon_e7=st.integers(-180 * 10**7, 180 * 10**7),
        alt_mm=maybe(-(10**9), 10**9),
        sats=maybe(0, 255),
        hdop_e2=maybe(0, 10**8),
        dimensions=maybe(0, 3),
        source=st.sampled_from([None, "gnss", "pps", "dgps", "rtk", "estimated"]),
    )
)
@example(Point(0, DAY_MS + 500, 0, 180 * 10**7, 0))
@example(Point(0, 0, -1, -180 * 10**7, -1))
def test_a_gpx_point_is_the_firmwares(point):
    row, cells, buf = bytearray(rows.MAX_ROW), words(16), bytearray(2 * rows.MAX_ROW)
    gpx.split(row, 0, rows.write_row(row, point), cells)
    end = gpx.expand(buf, 0, gpx.PLACE + gpx.QUALITY, row, cells)
    out = io.BytesIO()
    write_gpx(iter([point]), out, "")
    assert out.getvalue().endswith(b"<trkseg>\n" + buf[:end] + gpx.TAIL)
