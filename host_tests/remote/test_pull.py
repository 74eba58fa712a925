import base64
import json
import random
import zlib

import gpxpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox_tools.cli import main
from gpsbox_tools.remote import pull as pulling
from gpsbox_tools.remote.link import Link, LinkLost

DATA = random.Random(1).randbytes(40_000)
GPX_END = b"</trkseg>\n</trk>\n</gpx>\n"


@pytest.fixture
def box(serve):
    return serve()


@pytest.fixture
def here(tmp_path):
    return tmp_path / "here"


def put(box, name, data):
    path = box.rig.card / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def pull(box, here):
    box.sent = 0
    return main(["pull", str(here), "--port", box.path])


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def test_all_logs_come_and_nothing_else_does(box, here):
    logs = {f"logs/2026/{size}.csv": DATA[:size] for size in (0, 1, 256, 512, 513, 769, 32768, 33000)}
    logs |= {"events/a b.csv": b"x", "traces/ä.trace": b"\x03\x04\r\n"}
    for name, data in (logs | {"gpsbox.ini": b"", "photo.jpg": b"", "logs/._1.csv": b""}).items():
        put(box, name, data)
    assert pull(box, here) == 0
    assert contents(here) == logs


def test_only_what_is_new_is_sent(box, here, capsys):
    put(box, "logs/a.csv", DATA[:-100])
    pull(box, here)
    assert pull(box, here) == 0
    assert box.sent < 1000
    assert "0 fetched and 1 unchanged" in capsys.readouterr().out
    put(box, "logs/a.csv", DATA)
    assert pull(box, here) == 0
    assert box.sent < 4000
    assert contents(here) == {"logs/a.csv": DATA}


def test_a_gpx_that_has_grown_over_its_end_is_continued(box, here):
    put(box, "logs/a.gpx", DATA[:30_000] + GPX_END)
    pull(box, here)
    put(box, "logs/a.gpx", DATA[:30_100] + GPX_END)
    assert pull(box, here) == 0
    assert box.sent < 4000
    assert contents(here) == {"logs/a.gpx": DATA[:30_100] + GPX_END}


@pytest.mark.parametrize(
    "other",
    [DATA[:3000], DATA[:4990] + bytes(10), DATA[:4990] + bytes(500), b"!" + DATA[1:6000]],
    ids=["cut short", "same size", "mended and grown", "another log"],
)
def test_a_local_file_that_differs_is_kept(box, here, capsys, other):
    put(box, "logs/a.csv", DATA[:5000])
    pull(box, here)
    (here / "logs/a.old1.csv").write_bytes(b"older")
    put(box, "logs/a.csv", other)
    assert pull(box, here) == 0
    assert contents(here) == {
        "logs/a.csv": other,
        "logs/a.old1.csv": b"older",
        "logs/a.old2.csv": DATA[:5000],
    }
    assert "is now a.old2.csv" in capsys.readouterr().out


def test_an_interrupted_pull_keeps_the_old_copy_and_resumes(box, here, monkeypatch):
    put(box, "logs/a.csv", DATA[:2000])
    pull(box, here)
    put(box, "logs/a.csv", DATA)
    receive, received = Link.receive, bytearray()

    def unplugged(link):
        if len(received) > 50_000:
            raise LinkLost("unplugged")
        received.extend(data := receive(link))
        return data

    with monkeypatch.context() as patch:
        patch.setattr(Link, "receive", unplugged)
        assert pull(box, here) == 1
    assert contents(here)["logs/a.csv"] == DATA[:2000]
    assert pull(box, here) == 0
    assert box.sent < len(DATA)
    assert contents(here) == {"logs/a.csv": DATA}


def test_damaged_pieces_are_fetched_again(box, here):
    put(box, "logs/a.csv", DATA[:8000])
    chance = random.Random(2)
    damaged = []

    def noise(output):
        at = output.find(b'"data"')
        if at >= 0 and len(output) > at + 99 and len(damaged) < 6 and chance.random() < 0.2:
            damaged.append(at)
            output[at + 20] = chance.choice(b'+"\xff\n')
        return bytes(output)

    box.on_output = noise
    assert pull(box, here) == 0
    assert damaged
    assert contents(here) == {"logs/a.csv": DATA[:8000]}


def test_a_line_that_never_clears_gives_up(box, here, capsys):
    put(box, "logs/a.csv", DATA[:600])
    box.on_output = lambda output: output.replace(b'"crc": ', b'"crc": 1')
    assert pull(box, here) == 1
    assert "garbled" in capsys.readouterr().err
    assert not (here / "logs/a.csv").exists()


def test_a_name_that_leaves_the_folder_is_refused_and_the_rest_comes(box, here, tmp_path, capsys):
    put(box, "logs/a.csv", b"a")
    put(box, "logs/b.csv", b"b")
    box.on_output = lambda output: output.replace(b'"name": "logs/a.csv"', b'"name": "../a.csv"')
    assert pull(box, here) == 1
    assert "not safe" in capsys.readouterr().err
    assert not list(tmp_path.glob("a.csv*"))
    assert contents(here) == {"logs/b.csv": b"b"}


@given(st.lists(st.sampled_from(["/", "\\", "..", ".", " ", "logs", "C:", "nul", "\0", "\x1b"])).map("".join))
def test_no_name_leaves_the_folder(tmp_path_factory, name):
    folder = tmp_path_factory.getbasetemp()
    try:
        path = pulling._local_path(folder, name)
    except ValueError:
        return
    assert folder in path.resolve().parents
    assert not set(name) & set("\\:\0\x1b")


@pytest.mark.parametrize(
    "name",
    ["gpsbox.ini", "/gpsbox.ini", "logs/../gpsbox.ini", "logs/..\\gpsbox.ini", "logs/a\\..\\..\\gpsbox.ini"],
)
def test_the_box_does_not_give_out_its_settings(box, name):
    put(box, "logs/a/b.csv", b"")
    put(box, "gpsbox.ini", b"wifi_password = secret")
    with box.lock:
        for command in ("read", "sum"):
            assert box.rig.command(f"file {command} {name} 0 99").startswith("error: NAME must be")


@pytest.mark.parametrize(
    ("args", "answer"),
    [
        ("logs/none.csv 0 1", "error: there is no such file"),
        ("logs/a.csv -1 1", "error: START and COUNT"),
        ("logs/a.csv 0 " + "9" * 30, "error: START and COUNT"),
        ("logs/a.csv 99999 1", "bytes  0"),
    ],
)
def test_wrong_arguments_get_one_line(box, args, answer):
    put(box, "logs/a.csv", b"abc")
    with box.lock:
        assert box.rig.command("file sum " + args).startswith(answer)


def pieces(box, args):
    with box.lock:
        return [json.loads(line) for line in box.rig.command(f"file read {args} --json").splitlines()]


@pytest.mark.parametrize("size", [512, 513, 767, 768, 769, 1024, 1025, 1300])
def test_the_pieces_join_up_and_the_last_has_room_for_all_closing_tags(box, size):
    put(box, "logs/a.gpx", DATA[:size])
    reports, at = pieces(box, "logs/a.gpx 0 9999"), 0
    for report in reports:
        data = base64.b64decode(report.pop("data"), validate=True)
        assert data == DATA[at : at + len(data)]
        assert report == {"at": at, "crc": zlib.crc32(data), "end": at + len(data) == size}
        at += len(data)
    assert at == size
    assert len(data) >= 256


def test_a_piece_far_past_the_end_is_empty(box):
    put(box, "logs/a.csv", b"abc")
    assert pieces(box, f"logs/a.csv {10**19 - 1} 1") == [
        {"at": 10**19 - 1, "data": "", "crc": 0, "end": True}
    ]


def test_a_piece_is_a_report_for_people_without_json(box):
    put(box, "logs/a.csv", b"abc")
    with box.lock:
        words = box.rig.command("file read logs/a.csv 0 3").split()
    assert words == ["at", "0", "data", "YWJj", "crc", str(zlib.crc32(b"abc")), "end", "yes"]


@pytest.mark.parametrize(("seconds_each", "requests"), [(0.5, 2), (10, 4)])
def test_requests_are_longer_only_on_a_fast_line(box, here, monkeypatch, seconds_each, requests):
    put(box, "logs/a.csv", DATA * 3)
    monkeypatch.setattr("time.perf_counter", lambda: seconds_each * box.heard.count(b"file read"))
    assert pull(box, here) == 0
    assert box.heard.count(b"file read") == requests
    assert contents(here) == {"logs/a.csv": DATA * 3}


def test_a_gpx_that_is_caught_in_the_middle_of_a_write_is_read_again(box, here):
    put(box, "logs/a.gpx", DATA[:3000])

    def finish_the_write(output):
        if b'"end": true' in output:
            put(box, "logs/a.gpx", DATA[:3100] + GPX_END)
        return bytes(output)

    box.on_output = finish_the_write
    assert pull(box, here) == 0
    assert contents(here) == {"logs/a.gpx": DATA[:3100] + GPX_END}


def test_a_running_log_is_pulled_whole_again_and_again_as_it_gains_waypoints(serve, here):
    box = serve(logger="on")
    counts = []
    for marks in (1, 2, 3):
        with box.lock:
            box.rig.run(30)
            assert not box.rig.command("mark").startswith("error")
            box.rig.run(5)
        assert pull(box, here) == 0
        (track,), (rows,) = here.rglob("*.gpx"), here.rglob("*.csv")
        gpx = gpxpy.parse(track.read_text())
        counts.append(gpx.get_points_no())
        assert len(gpx.waypoints) == marks
        assert (box.rig.card / rows.relative_to(here)).read_bytes().startswith(rows.read_bytes())
    assert 0 < counts[0] < counts[1] < counts[2]
