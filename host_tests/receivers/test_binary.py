"""Binary frames: the reader, receivers that send them unasked, and `rx send` in hex."""

import io
from pathlib import Path

import pytest
import pyubx2

from gpsbox.receivers.binary import Splitter, casic_frame, kind_of, payload_of, ubx_frame
from gpsbox_tools.sim import Replay
from host_tests.interpreters import micropython
from host_tests.receivers import split_streams
from host_tests.receivers.helpers import error, ok, status
from host_tests.receivers.split_streams import Dice, split

FIVE_HZ = "B5 62 06 08 06 00 C8 00 01 00 01 00 DE 6A"  # as pyubx2 builds it


def test_any_stream_splits_alike_on_both_interpreters():
    assert micropython(Path(split_streams.__file__)).splitlines() == split_streams.trials()


@pytest.mark.parametrize("name", ["ublox8-uniqid-monhw", "ublox-lea-m8f", "ublox-zed-f9p-hp"])
def test_real_answers_come_out_as_pyubx2_reads_them(shared, name):
    data = (shared / f"ubx/{name}.ubx").read_bytes()
    reader = pyubx2.UBXReader(io.BytesIO(data), protfilter=pyubx2.UBX_PROTOCOL)
    theirs = [(message.msg_cls + message.msg_id, message.payload or b"") for _, message in reader]
    _, frames = split(data, Dice(1))
    assert len(frames) > 30
    assert [(kind_of(frame).to_bytes(2, "big"), payload_of(frame)) for frame in frames] == theirs


def test_a_real_casics_frames_leave_only_its_sentences(shared):
    text, frames = split((shared / "captures/quectel-l76k-dual.nmea").read_bytes(), Dice(1))
    assert len(frames) > 100
    assert text.isascii()


def test_a_real_receivers_endless_frames_are_no_damage(wire, shared):
    rig = wire(
        Replay((shared / "captures/quectel-l76k-dual.nmea").read_bytes(), 115200), {"baud": 115200}, False
    )
    while not rig.rx.finished:
        rig.run(5)
        assert status(rig, "damage") is None
    assert rig.box.decoder.sentences > 100


def test_frames_full_of_dollars_are_no_damage(wire):
    rig = wire("generic", baud=38400)
    transmit = rig.rx._transmit
    rig.rx._transmit = lambda data: transmit(data + ubx_frame(0x0135, b"$\0$\n$$\x80$x\r$"))
    rig.run(20)
    assert status(rig, "damage") is None
    assert (status(rig)["state"], status(rig)["damaged_percent"]) == ("fix", 0)


def test_an_answer_is_no_noise_and_forges_no_sentence(wire):
    rig = wire("generic")
    answer = ubx_frame(0x0A04, b"$GPGGA,\r\n$PMTK010,001*2E\r\n$")
    rig.rx.write = lambda data, baud: rig.rx._transmit(answer)
    before = status(rig)["dropped"]
    assert ok(rig, "rx send B5 62 0A 04")["replies"] == [answer.hex(" ").upper()]
    assert status(rig)["dropped"] == before
    assert not rig.box.receiver.is_stale()


@pytest.mark.parametrize(
    "text",
    [
        "06 08 c8 00 01 00 01 00",
        "b5620608c80001000100",
        "0xB5, 0x62, 0x06, 0x8, 0xC8, 0x0, 0x01, 0x00, 0x01, 0x00",
        "B5 62 06 08 06 00 C8 00 01 00 01 00",
        FIVE_HZ,
    ],
)
def test_a_frame_is_completed_however_it_is_typed(wire, text):
    rig = wire("ublox")
    report = ok(rig, "rx send " + text)
    assert (report["result"], report["sent"]) == ("done", FIVE_HZ)
    assert report["replies"] == ["B5 62 05 01 02 00 06 08 16 3F"]
    assert rig.rx.settings["CFG_RATE_MEAS"] == 200


def test_a_poll_shows_its_answer_and_a_nak_is_an_error(wire):
    rig = wire("ublox")
    version = pyubx2.UBXReader.parse(bytes.fromhex(ok(rig, "rx send 0A 04")["replies"][0]))
    assert version.hwVersion.startswith(b"00080000")
    assert "refused" in error(rig, "rx send 06 08 0100 0100 0100")
    assert ok(rig, "rx send 06 04 00 00 02 00")["sent"].startswith("B5 62 06 04 04 00 00 00 02 00")


def test_a_casic_frame_is_completed(wire):
    rig = wire("casic")
    whole = casic_frame(0x0607).hex(" ").upper()
    for text in ("06 07", "BA CE 06 07", "BA CE 00 00 06 07", whole):
        report = ok(rig, "rx send " + text)
        assert (report["result"], report["sent"]) == ("done", "BA CE 00 00 06 07 00 00 06 07")
        assert report["replies"][0].startswith("BA CE 2C 00 06 07")


def written_by(rig):
    written = []
    rig.rx.write = lambda data, baud: written.append(bytes(data))
    return written


@pytest.mark.parametrize(("kind", "size"), [("06 00", 8), ("06 00", 12), ("02 00", 4), ("08 00", 8)])
def test_a_casics_class_and_id_are_not_taken_for_a_length(wire, kind, size):
    rig = wire("casic")
    written = written_by(rig)
    payload = bytes(range(1, size + 1))
    for length in ("", f"{size:02X} 00"):
        written.clear()
        ok(rig, f"rx send {length} {kind} {payload.hex()} --confirm")
        assert written[0][:-4] == b"\xba\xce" + bytes([size, 0]) + bytes.fromhex(kind) + payload


def test_a_bad_frame_is_explained_and_not_sent(wire):
    rig = wire("generic")
    written = written_by(rig)
    for text, message in {
        "06 08": "starts with B5 62",
        "B5 62 06": "class and id",
        "B5 62 06 0G": "0G is not hexadecimal",
        "B562060": "two digits",
        FIVE_HZ[:-1] + "B": "should be DE 6A",
        "BA CE 06 07 01": "multiple of 4",
        "BA CE 00 00 06 07 00 00 07 06": "should be 00 00 06 07",
    }.items():
        assert message in error(rig, "rx send " + text), text
    assert written == []


DANGERS = [
    "B5 62 06 09 00000000 FFFF0000 00000000 17",
    "B5 62 06 8A 00 04 0000 21001120 06",
    "B5 62 06 8A 00 01 0000 21001120 06 02007410 00",
    "B5 62 06 00 01000000 C0080000 80250000 0300 0100 00000000",
    "B5 62 09 14 0400 00000000",
    "B5 62 0A 04 " + b"$PMTK104*37\r\n".hex(),
    "BA CE 06 05 FFFF0100",
    "PUBX,41,1,0001,0001,9600,0",
    "$PUBX,041,1,3,3,9600,0",
    "PCAS00",
    "pcas0",
    "PCAS 20",
    "PCAS0020",
    "PCAS,20",
    "PCAS10,3",
    "PAIR513",
    "PAIR0513",
    "PAIR864,0,0,115200",
    "PQTMSAVEPAR",
    "PQTM,SAVEPAR",
    "$pqtmrestorepar",
    "PMTK184,1",
    "PMTK253,1,0",
]


@pytest.mark.parametrize("family", ["generic", "mtk", "ublox", "casic", "airoha"])
def test_raw_dangers_need_confirm_whichever_receiver_is_attached(wire, family):
    rig = wire(family, {"rx_aid": "off"})
    written = written_by(rig)
    for text in DANGERS:
        assert "--confirm" in rig.report("rx send " + text).get("error", ""), text
    assert written == []


def test_confirm_lets_a_frame_go_and_a_harmless_one_needs_none(wire):
    rig = wire("generic")
    written = written_by(rig)
    ok(rig, f"rx send {DANGERS[0]} --confirm")
    ok(rig, "rx send B5 62 06 8A 00 01 0000 21001120 06")
    ok(rig, "rx send PUBX,00")
    assert pyubx2.UBXReader.parse(written[0], msgmode=pyubx2.SET).identity == "CFG-CFG"
    assert written[1:] == [bytes.fromhex("b562068a0900000100002100112006f24f"), b"$PUBX,00*33\r\n"]


def test_a_value_in_an_acknowledgement_is_an_answer(wire):
    rig = wire("mtk")
    rig.rx.write = lambda data, baud: rig.rx._send(["PMTK001,449,3,1"])
    report = ok(rig, "rx send PMTK449")
    assert report["result"] == "done"
    assert {"['1']", "1"} & set(map(str, report.values()))


def test_a_splitter_without_ram_loses_a_frame_and_no_sentence():
    def no_ram(frame):
        raise MemoryError

    texts = []
    splitter = Splitter(lambda text, count: texts.append(bytes(text[:count])), no_ram)
    for piece in (b"$GPGGA,1\r\n", ubx_frame(0x0501, b"\x06\x08"), b"$GPRMC,2\r\n"):
        splitter.feed(bytearray(piece), len(piece))
    assert b"".join(texts) == b"$GPGGA,1\r\n$GPRMC,2\r\n"
