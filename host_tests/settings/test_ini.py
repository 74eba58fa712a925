import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gpsbox.settings import Settings, ini, keys, numbers
from host_tests.interpreters import micropython

PLAIN = "baud = 4800\nchecksums = off\nwifi_password = Größe#1;🛰\n"
VALUES = (4800, False, "Größe#1;🛰")
SPELLINGS = {
    "plain": PLAIN.encode(),
    "windows": b"\xef\xbb\xbf" + PLAIN.replace("\n", "\r\n").encode(),
    "old mac": PLAIN.replace("\n", "\r").encode(),
    "no last line end": PLAIN.strip().encode(),
    **{name: PLAIN.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be")},
    "utf-16 big-endian with a mark": ("\ufeff" + PLAIN).encode("utf-16-be"),
    "untidy": (
        "# mine\n[Receiver]\n\n  BAUD\t=4800 # slow\n; note\nChecksums: No\t; old\n"
        'WiFi-Password\u00a0= "Größe#1;🛰" # quoted\n'
    ).encode(),
}


def read(folder, data):
    (folder / "gpsbox.ini").write_bytes(data.encode() if isinstance(data, str) else data)
    return reread(folder)


def reread(folder):
    settings = Settings({})
    ini.read(settings, str(folder))
    return settings


def put(settings, name, text):
    keys.assign(settings, keys.find(name), text)
    settings.unsaved.append(name)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_spelling_makes_no_difference(tmp_path, spelling):
    settings = read(tmp_path, SPELLINGS[spelling])
    assert (settings["baud"], settings["checksums"], settings["wifi_password"]) == VALUES
    assert not settings.problems


def test_micropython_reads_and_saves_every_spelling(tmp_path):
    for spelling, data in SPELLINGS.items():
        (tmp_path / spelling).mkdir()
        (tmp_path / spelling / "gpsbox.ini").write_bytes(data)
    script = """
import sys
from gpsbox.settings import Settings, keys, ini
for folder in sys.argv[1:]:
    settings = Settings({})
    ini.read(settings, folder)
    settings.unsaved = ["baud", "wifi_password"]
    ini.save(settings)
    print(settings["baud"], settings["checksums"], settings["wifi_password"], settings.problems)
"""
    folders = [tmp_path / spelling for spelling in SPELLINGS]
    assert micropython(script, *folders).splitlines() == ["4800 False Größe#1;🛰 []"] * len(folders)
    assert {reread(folder)["wifi_password"] for folder in folders} == {VALUES[2]}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("buad = 4800", "there is no setting buad; did you mean baud?"),
        ("checksums = of", "checksums = of: must be on or off; did you mean off?"),
        ("uart_buffer = 9", "must be a whole number from 256 to 32000"),
        ("not_before = 2026-02-30", "must be none, or a date"),
        ("checksums off", "write it as key = value"),
        ("format = 2", "knows only format 1"),
    ],
)
def test_a_fault_is_named_with_its_line_and_the_rest_still_counts(tmp_path, line, message):
    settings = read(tmp_path, f"# mine\n{line}\nwatchdog = off\n")
    (problem,) = settings.problems
    assert "gpsbox.ini line 2: " in problem
    assert message in problem
    defaults = Settings({})
    changed = [name for name in Settings.__annotations__ if settings[name] != defaults[name]]
    assert changed == ["watchdog"]


def test_a_key_given_twice_is_named(tmp_path):
    settings = read(tmp_path, "baud = 4800\nbaud = 9600\n")
    assert settings["baud"] == 9600
    assert "also on line 1" in settings.problems[0]


@pytest.mark.parametrize(
    "line",
    [
        "wifi_password hunter2",
        "wifi_password hunter2=x",
        "wifi_pasword = hunter2",
        "wifi_password = " + "hunter2" * 20,
    ],
)
def test_a_fault_never_shows_the_password(tmp_path, line):
    (problem,) = read(tmp_path, line).problems
    assert "hunter2" not in problem


def test_a_file_that_is_too_big_is_refused_and_never_saved_over(tmp_path):
    settings = read(tmp_path, "baud = 4800\n" + "#" * ini.MAX_BYTES)
    assert settings["baud"] is None
    assert "over 8192 bytes" in settings.problems[0]
    with pytest.raises(ValueError, match="over 8192"):
        ini.save(settings)


def test_a_code_page_is_not_guessed_and_survives_a_save(tmp_path):
    original = "# Größe\nwifi_name = Логу\nbaud = 4800 # café\n".encode("cp1251", "replace").replace(
        b"?", b"\xe9"
    )
    settings = read(tmp_path, original)
    assert (settings["wifi_name"], settings["baud"]) == (None, 4800)
    assert "line 2: wifi_name has letters of an unknown code page" in settings.problems[0]
    put(settings, "baud", "9600")
    ini.save(settings)
    saved = (tmp_path / "gpsbox.ini").read_bytes()
    assert saved.splitlines() == original.replace(b"4800 ", b"9600\n").splitlines()


def test_notepads_hidden_ending(tmp_path):
    (tmp_path / "gpsbox.ini.txt").write_text("baud = 4800")
    assert reread(tmp_path)["baud"] == 4800


def test_saving_keeps_comments_and_what_it_does_not_know(tmp_path):
    settings = read(tmp_path, "# mine\nBaud = 4800  # slow\nfuture_key = 1\n")
    put(settings, "baud", "9600")
    put(settings, "watchdog", "off")
    ini.save(settings)
    assert (
        tmp_path / "gpsbox.ini"
    ).read_text() == "# mine\nbaud = 9600  # slow\nfuture_key = 1\nwatchdog = off\n"
    assert os.listdir(tmp_path) == ["gpsbox.ini"]


def test_the_copy_stands_in_after_a_save_was_cut(tmp_path):
    (tmp_path / "gpsbox.ini").touch()
    (tmp_path / "gpsbox.new").write_text("baud = 4800\n")
    settings = reread(tmp_path)
    put(settings, "watchdog", "off")
    ini.save(settings)
    assert (reread(tmp_path)["baud"], reread(tmp_path)["watchdog"]) == (4800, False)


@given(st.text(" #;='\"aé\\", min_size=8, max_size=20))
def test_any_password_is_saved_as_it_is(tmp_path_factory, password):
    folder = tmp_path_factory.mktemp("card")
    settings = reread(folder)
    put(settings, "wifi_password", password)
    ini.save(settings)
    assert reread(folder)["wifi_password"] == password


NAMES = sorted(Settings.__annotations__)
LINES = st.builds("{} = {}".format, st.sampled_from(NAMES), st.text("019.,-+ :aeon\"'#٣²", max_size=12))


@given(st.binary(max_size=200) | st.lists(LINES | st.text(), max_size=20).map("\n".join))
def test_any_file_leaves_usable_settings(tmp_path_factory, data):
    settings = read(tmp_path_factory.mktemp("card"), data)
    assert 256 <= settings["uart_buffer"] <= 32000
    assert len(settings.problems) <= 9


@pytest.mark.parametrize(("text", "value"), [("2", 2000), ("0,5", 500), ("-.25", -250), ("1.5000", 1500)])
def test_thousandths(text, value):
    assert numbers.decimal(text, ("-1", "10000")) == value


@pytest.mark.parametrize("text", ["1,000", "1.0005", "1e3", "-", "1.2.3", "99999"])
def test_thousandths_refuses_what_it_cannot_be_sure_of(text):
    with pytest.raises(ValueError, match=r"must be|two things"):
        numbers.decimal(text, ("-1", "10000"))


def test_the_table_and_the_class_declare_the_same_settings():
    assert [key["name"] for key in keys.every()] == list(Settings.__annotations__)
