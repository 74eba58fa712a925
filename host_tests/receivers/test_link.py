import pytest

from gpsbox.jobs import Job
from gpsbox.receivers import NoAnswer, Refused
from gpsbox.receivers.link import Link
from host_tests.receivers.helpers import error, ok, record_fixes, sent, status


@pytest.mark.parametrize("knob", ["drop_commands", "drop_answers"])
@pytest.mark.parametrize(
    ("family", "line", "text"),
    [("itrax", "rx do PULSELEN 600", "$PFST,PULSELEN,600"), ("mtk", "rx do 313 1", "$PMTK313,1")],
)
def test_a_dropped_command_is_retried_and_then_reported(wire, knob, family, line, text):
    rig = wire(family, {"pin_reset": "none"})
    writes, send = [], rig.world.send
    rig.world.send = lambda data: writes.append(data) or send(data)
    setattr(rig.rx, knob, 2)
    assert ok(rig, line)["result"] == "done"
    assert sent(rig) == [text] * 3
    assert [data.count(b"\r\n") for data in writes if data.startswith(b"$")] == [1, 1, 1] == [1] * len(writes)
    setattr(rig.rx, knob, 9)
    assert error(rig, line).startswith("no answer")
    assert [one for one in sent(rig) if one != "$PFST"] == [text] * 6  # an iTrax is then probed


@pytest.mark.parametrize(
    ("family", "line"), [("itrax", "rx do PULSELEN 600"), ("mtk", "rx do 313 1"), ("ublox", "rx info")]
)
def test_an_answer_that_there_was_no_ram_for_is_not_blamed_on_the_wire(wire, monkeypatch, family, line):
    def no_ram(link, message):
        raise MemoryError

    rig = wire(family)
    monkeypatch.setattr(Link, "deliver", no_ram)
    message = error(rig, line)
    assert "not enough free RAM" in message and "wire" not in message
    monkeypatch.undo()
    rig.rx.drop_commands = 99
    assert "check the wire" in error(rig, line)


def test_a_nemerix_is_asked_whether_a_command_took_effect(wire):
    rig = wire("nemerix")
    rig.rx.drop_commands = 1
    assert ok(rig, "rx do 110 min_snr 35")["result"] == "done"
    assert rig.rx.settings.masks["min_snr"] == 35
    assert ok(rig, "rx do 110 static 1")["result"] == "sent but unconfirmed"
    rig.rx.drop_commands = 99
    assert error(rig, "rx do 112 1 5").startswith("no answer")


def test_a_late_answer_does_not_pass_for_the_next_commands(wire):
    rig = wire("mtk")
    rig.rx.answer_delay_ms = 2500
    ok(rig, "rx do 313 1")
    assert len(sent(rig)) == 2
    rig.rx.drop_commands = 9
    assert error(rig, "rx do 313 0").startswith("no answer")


@pytest.mark.parametrize(
    ("family", "line", "name"),
    [
        ("mtk", "rx do 390 0 1 9600 0 1 0 1 1 1 0 0 0 2 4800", "$PMTK390"),
        ("mtk", "rx do 103", "$PMTK103"),
        ("itrax", "rx do LOGCLEAR", "$PFST,LOGCLEAR"),
        ("itrax", "rx do STORE", "$PFST,STORE"),
        ("itrax", "rx do PWRDOWN 0 0 1", "$PFST,PWRDOWN"),
        ("nemerix", "rx do 111 COLD", "$PNMRX111"),
        ("mtk", "rx send PMTK869,1,1", "$PMTK869"),
    ],
)
def test_what_is_not_safe_to_repeat_is_sent_once(wire, family, line, name):
    rig = wire(family)
    send = rig.world.send

    def lose_its_answer(data):
        rig.rx.drop_answers += data.startswith(name.encode())
        send(data)

    rig.world.send = lose_its_answer
    rig.command(line + " --confirm")
    assert sum(text.startswith(name) for text in sent(rig)) == 1


def test_fixes_go_on_while_a_command_waits(wire):
    rig = wire("mtk", drop_commands=0)
    rig.rx.drop_commands = 9
    fixes, start = record_fixes(rig), rig.seconds
    error(rig, "rx do 605")
    assert len(fixes) >= int(rig.seconds - start) >= 4


def test_python_runs_commands_in_order_and_tells_the_outcomes_apart(wire):
    rig = wire("itrax", unsupported=("HW",))
    receiver = rig.box.receiver
    jobs = [receiver.request("do", *args) for args in (("PULSELEN", 600), ("HW",), ("PULSELEN", 1))]
    rig.run_until(lambda: jobs[-1].done)
    assert jobs[0].result() == {"result": "done", "length": 600}
    with pytest.raises(Refused, match="ERR,HW"):
        jobs[1].result()
    with pytest.raises(ValueError, match="10 to 900"):
        jobs[2].result()
    rig.rx.error_reply = None
    job = receiver.request("do", "HW")
    rig.run_until(lambda: job.done)
    with pytest.raises(NoAnswer):
        job.result()


@pytest.mark.parametrize(
    "reply", ["PFST,ERROR", "PFST,{name},ERR,{code}", "PFST,NAK,{name}", "PFST,{name},{code}"]
)
def test_any_likely_form_of_an_itrax_error_is_a_refusal(wire, reply):
    rig = wire("itrax", unsupported=("PULSELEN",), error_reply=reply)
    assert error(rig, "rx do PULSELEN 600").startswith("refused")


@pytest.mark.parametrize(("family", "baud"), [("itrax", 57600), ("mtk", 14400), ("nemerix", 38400)])
def test_a_baud_change_moves_both_ends(wire, family, baud):
    rig = wire(family)
    rig.rx.drop_commands = 1
    assert ok(rig, f"rx baud {baud}")["baud"] == rig.rx.baud == rig.world.baud == baud
    assert "must be one of" in error(rig, "rx baud 12345")


@pytest.mark.parametrize("family", ["itrax", "mtk", "nemerix"])
def test_a_baud_change_is_rolled_back_if_the_receiver_is_lost(wire, family):
    rig = wire(family)
    before, read = rig.rx.baud, rig.rx.read
    rig.rx.read = lambda baud: read(baud) * (baud == before)  # a long cable, say
    assert f"back at {before}" in error(rig, "rx baud 57600")
    rig.run(2)
    assert (rig.rx.baud, rig.world.baud, status(rig)["state"]) == (before, before, "fix")
    assert rig.box.settings["baud"] is None


def test_5_hz_with_all_sentences_at_9600_is_made_to_fit_or_refused(wire):
    rig = wire("mtk")
    ok(rig, "rx sentences GGA RMC GSA GSV GLL VTG ZDA")
    ok(rig, "rx baud 9600")
    for line in ("rx rate 5", "rx do 300 200", "rx do 220 200", "rx send PMTK300,200,0,0,0,0"):
        assert "need 3075 characters a second, and 9600 baud carries 960" in error(rig, line)
    assert rig.rx.settings.output_ms == 1000
    ok(rig, "rx baud auto")
    assert "raised to 38400 baud" in ok(rig, "rx rate 5")["note"]
    rig.run(1.1)  # so that no fix falls on an end of the ten seconds
    fixes = record_fixes(rig)
    rig.run(10)
    assert len({fix[3] for fix in fixes}) in (50, 51)
    assert rig.rx.dropped_sentences == 0
    assert "need 3075" in error(rig, "rx baud 9600")


@pytest.mark.parametrize(
    ("family", "baud", "line"),
    [
        ("itrax", 4800, "rx do NMEA F037"),
        ("itrax", 4800, "rx do FIXRATE 0.5"),
        ("nemerix", 4800, "rx do 103 ALL 1"),
    ],
)
def test_a_manuals_command_gets_room_too(wire, family, baud, line):
    rig = wire(family, baud=baud)
    assert "raised to 9600" in ok(rig, line)["note"]
    assert rig.rx.baud == 9600


def test_a_command_and_its_answer_may_be_binary(wire):
    rig = wire("generic")
    query, reply = b"\xb5b\x0a\x04\x00\x00", b"\xb5b\x05\x01\xff\x00\xfe"
    rig.world.send = lambda data: rig.rx._transmit(reply) if data == query else None
    link, stream, others = Link(rig.box.receiver, None), bytearray(), rig.box.feed.on_bytes

    def reader(data, count):
        stream.extend(data[:count])
        if reply in stream:
            link.deliver(reply)
            stream.clear()

    link.read_bytes(reader)
    job = Job(link.ask("the version", [query], lambda message: message[4:]))
    rig.run_until(lambda: job.step() or job.done)
    assert job.result() == b"\xff\x00\xfe"
    link.read_bytes(None)
    assert rig.box.feed.on_bytes is others
