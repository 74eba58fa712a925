import pytest

from gpsbox.storage import numbering
from gpsbox.storage.appendlog import AppendLog
from host_tests.track.logs import tree
from host_tests.track.scripts.bench import Bench


@pytest.fixture
def log(tmp_path):
    return AppendLog(Bench(str(tmp_path), log_start="off").card, "events", ".csv", b"head\n", 64)


def test_a_timer_syncs_it(log, tmp_path):
    log.poll(0)
    assert log.write(b"one\nunwanted", 4)
    log.poll(100)
    assert (tree(tmp_path), log.path) == ({}, None)
    log.poll(2000)
    assert tree(tmp_path) == {"events/000000/000001.csv": "head\none\n"}


def test_a_line_that_does_not_fit_is_counted_and_left_out_whole(log, tmp_path):
    assert [log.write(b"x" * 29 + b"\n", 30) for _ in range(3)] == [True, True, False]
    log.close()
    assert log.lost == 1
    assert list(tree(tmp_path).values()) == ["head\n" + ("x" * 29 + "\n") * 2]


def test_another_cards_file_of_the_same_name_is_left_alone(log, tmp_path):
    log.write(b"one\n", 4)
    log.sync()
    log.card.failed(OSError(5))
    (tmp_path / "events/000000/000001.csv").write_text("head\nsix\n")
    log.card.mount()
    log.write(b"two\n", 4)
    log.close()
    assert tree(tmp_path / "events/000000") == {"000001.csv": "head\nsix\n", "000002.csv": "head\ntwo\n"}


@pytest.mark.parametrize(
    ("there", "fresh"),
    [
        (["000000/000099_a.gpx"], "000100/000100"),
        (["000000/000007.csv", "000100/", "000200/notes.txt", "misc/000900.csv"], "000000/000008"),
        (["000000/000001_a.csv", "004900/004999_a.csv", "000000/._000050.csv"], "005000/005000"),
    ],
)
def test_a_fresh_number_follows_the_highest(tmp_path, there, fresh):
    for name in there:
        (tmp_path / "logs" / name.partition("/")[0]).mkdir(parents=True, exist_ok=True)
        (tmp_path / "logs" / name).touch()
    assert numbering.fresh(str(tmp_path), "logs") == f"{tmp_path}/logs/{fresh}"
