"""The mip packages, the manifest, the compiled files and the desktop package."""

import json
import shutil
import subprocess
import sys
import sysconfig
from types import SimpleNamespace

import pytest

from gpsbox import VERSION, tables
from gpsbox_tools.flash import payload
from gpsbox_tools.flash.short_names import KEPT_NAMES
from host_tests.install import lists
from host_tests.install.images import stock_image
from host_tests.install.lists import ADD_ONS, SEPARATE_DRIVERS, listed
from host_tests.interpreters import micropython
from host_tests.needs import ROOT, program

FIRMWARE = {*(ROOT / "firmware").rglob("*.py"), *(ROOT / "boards").glob("*.py")}
TABLES = {*(ROOT / "firmware/gpsbox/tables").glob("*.txt")}
PAGE = ROOT / "firmware/gpsbox/tables/page.html"
SENTENCE = "$GPRMC,120000.00,A,6016.3072,N,02458.3772,E,0.0,0.0,201226,,,A*55\r\n"


def test_the_lists_are_up_to_date():
    for name, text in lists.packages().items():
        assert (ROOT / name).read_text() == text, "run: .venv/bin/python -m host_tests.install.lists"
    assert KEPT_NAMES.read_text() == lists.kept_names(), "run: make lists"


def test_the_box_and_its_add_ons_hold_all_but_the_desktop_port_once():
    wanted = {path for path in FIRMWARE if "desktop" not in path.relative_to(ROOT).parts}
    wanted = wanted - {ROOT / "firmware/gpsbox/bundle.py"} | TABLES | {PAGE}
    urls = [url for name in ("package", *ADD_ONS) for url in listed(f"{name}.json").values()]
    assert sorted(ROOT / url for url in urls) == sorted(wanted)
    assert (ROOT / "firmware/main.py").read_bytes() == payload.MAIN


def copy_package(package, lib):
    for name, url in listed(package).items():
        (lib / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / url, lib / name)


@pytest.mark.parametrize("dialect", SEPARATE_DRIVERS)
def test_a_driver_is_asked_for_until_its_package_is_installed(tmp_path, dialect):
    lib = tmp_path / "lib"
    script = f"""
import sys
sys.path[:] = [{str(lib)!r}]
from gpsbox.receivers.dialect import load
class Anything:
    def __getattr__(self, name):
        return self
    def __call__(self, *args):
        return self
try:
    print(load({dialect!r}, Anything()).name)
except ValueError as error:
    print(error)
"""
    copy_package("package.json", lib)
    assert f"mip install ./{dialect}.json" in micropython(script, heap="4M")
    copy_package(f"{dialect}.json", lib)
    assert micropython(script, heap="4M").strip() == dialect


def test_the_decoder_works_with_only_its_own_package(tmp_path):
    copy_package("decoder.json", tmp_path)
    script = f"""
import sys
sys.path[:] = [{str(tmp_path)!r}]
from gpsbox.nmea import Decoder
decoder = Decoder(lambda fix: print(fix.lat_e7))
decoder.feed(bytearray({SENTENCE.encode()!r}), {len(SENTENCE)})
decoder.flush()
"""
    assert micropython(script).strip() == "602717867"


@pytest.mark.parametrize(
    ("port", "description", "minor", "compiled", "refused"),
    [
        ("esp32", "Generic ESP32 module with ESP32", 25, False, True),
        ("esp32", "Generic ESP32S3 module with ESP32S3", 25, False, True),
        ("esp32", "Generic ESP32 module with ESP32", 25, True, False),
        ("esp32", "Generic ESP32S3 module with ESP32S3", 26, False, False),
        ("esp32", "ESP32C3 module with ESP32C3", 25, False, False),
        ("rp2", "Raspberry Pi Pico with RP2040", 25, False, False),
    ],
)
def test_a_board_that_would_compile_it_wrongly_says_so(tmp_path, port, description, minor, compiled, refused):
    """The box and the decoder both start by importing the package."""
    source = ROOT / "firmware/gpsbox/__init__.py"
    (tmp_path / "gpsbox").mkdir()
    if compiled:
        (tmp_path / "gpsbox/__init__.mpy").write_bytes(
            payload.compile_one("gpsbox/__init__.py", source, "xtensawin")
        )
    else:
        shutil.copy(source, tmp_path / "gpsbox")
    script = f"""
import sys
class Board:
    platform = {port!r}
    class implementation:
        version = (1, {minor}, 0, "")
        _machine = {description!r}
sys.path[:] = [{str(tmp_path)!r}]
sys.modules["sys"] = Board
try:
    import gpsbox
    print(gpsbox.VERSION)
except ImportError as error:
    print(error)
"""
    assert ("Install MicroPython 1.26 or later" if refused else VERSION) in micropython(script)


@pytest.fixture
def freeze(monkeypatch, tmp_path):
    """Runs the manifest as MicroPython's build does, and returns the files that it names."""
    tools = tmp_path / "tools"
    tools.mkdir()
    (tmp_path / "py").mkdir()
    monkeypatch.chdir(ROOT)
    monkeypatch.setitem(sys.modules, "manifestfile", SimpleNamespace(__file__=tools / "manifestfile.py"))

    def run(port="rp2", board="RPI_PICO", minor=25, alignment=4):
        (tools / "mpy-tool.py").write_text(f"aligned ({alignment})")
        (tmp_path / "py/mpconfig.h").write_text(
            f"#define MICROPY_VERSION_MAJOR 1\n#define MICROPY_VERSION_MINOR {minor}\n"
        )
        folder = tmp_path / "ports" / port
        arguments = ["-v", f"PORT_DIR={folder}", "-v", f"BOARD_DIR={folder}/boards/{board}"]
        monkeypatch.setattr(sys, "argv", ["makemanifest.py", *arguments])
        frozen = set()
        verbs = {
            "include": lambda path: None,
            "package": lambda name, base_path=".", opt=None: frozen.update(
                (ROOT / base_path / name).rglob("*.py")
            ),
            "module": lambda name, base_path=".", opt=None: frozen.add(ROOT / base_path / name),
        }
        exec((ROOT / "manifest.py").read_text(), verbs)
        return frozen

    return run


def test_the_manifest_freezes_every_file_once_native_code_is_aligned(freeze):
    with pytest.raises(ValueError, match="make clean"):
        freeze(alignment=2)
    assert {path for path in freeze() if path.name != "gpsbox_tables.py"} == FIRMWARE


@pytest.mark.parametrize(
    ("board", "oldest"),
    [("ESP32_GENERIC", 26), ("ESP32_GENERIC_S3", 26), ("ESP32_GENERIC_C3", 27), ("LOLIN_C3_MINI", 27)],
)
def test_the_manifest_refuses_a_micropython_too_old_for_the_chip(freeze, board, oldest):
    with pytest.raises(ValueError, match=f"MicroPython 1.{oldest}"):
        freeze("esp32", board, oldest - 1)
    assert freeze("esp32", board, oldest) > FIRMWARE


def test_a_frozen_build_has_the_tables(freeze):
    (generated,) = freeze() - FIRMWARE
    script = f"""
import json, sys
from gpsbox import tables
sys.path.append({str(generated.parent)!r})
tables.__path__, tables.__file__ = ".frozen/gpsbox/tables", "gpsbox/tables/__init__.py"
page = b"".join(tables.lines("page.html")).decode()
print(json.dumps([page] + [list(tables.rows(name)) for name in sys.argv[1:]]))
"""
    names = [path.stem for path in TABLES]
    page, *rows = json.loads(micropython(script, *names, heap="4M"))
    assert rows == [list(tables.rows(name)) for name in names]
    assert page == PAGE.read_text()


@pytest.mark.parametrize(
    ("arch", "number"), [("armv6m", 4), ("armv7emsp", 7), ("xtensawin", 10), ("rv32imc", 11)]
)
def test_every_file_compiles_to_what_micropython_1_25_loads(arch, number):
    files = payload.compile_all(payload.sources("rp2", "esp32", "desktop"), arch)
    compiled = {name: code for name, code in files.items() if name.endswith(".mpy")}
    # Version 6; and for files with viper, the processor and sub-version 3, with no further flags.
    assert {code[:3] for code in compiled.values()} == {b"M\x06\x00", b"M\x06" + bytes([number << 2 | 3])}


def call(*command, cwd):
    done = subprocess.run(
        command, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_works_outside_the_checkout(tmp_path, source):
    project, site = tmp_path / "project", tmp_path / "site"
    for name in ("firmware", "tools", "boards"):
        shutil.copytree(ROOT / name, project / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, project)
    pip = (sys.executable, "-m", "pip", "--quiet")
    offline = ("--no-deps", "--no-index", "--no-build-isolation")
    if source == "wheel":
        call(*pip, "wheel", *offline, project, cwd=tmp_path)
        (package,) = tmp_path.glob("gpsbox-*.whl")
    else:
        git = (program("git", "git"), "-c", "user.name=test", "-c", "user.email=test@example.org")
        for step in (["init"], ["add", "."], ["commit", "--no-verify", "--no-gpg-sign", "-m", "Release"]):
            call(*git, *step, cwd=project)
        package = "git+" + project.as_uri()
    call(*pip, "install", *offline, "--target", site, package, cwd=tmp_path)
    shutil.rmtree(project)

    def gpsbox(*args):
        # With -S the checkout is not on the path, but the libraries are.
        paths = [str(site), sysconfig.get_path("purelib")]
        script = str(site / "bin/gpsbox")
        start = f"import runpy, sys; sys.path += {paths}; runpy.run_path({script!r}, None, '__main__')"
        return call(sys.executable, "-I", "-S", "-c", start, *args, cwd=tmp_path)

    (tmp_path / "in.nmea").write_text(SENTENCE)
    (tmp_path / "stock.uf2").write_bytes(stock_image("pico"))
    assert "60.2717867" in gpsbox("convert", "in.nmea", "--to", "csv")
    assert "on desktop" in gpsbox("demo", "--receiver", "mtk", "--card", "card", "-c", "status")
    gpsbox("flash", "--uf2", "stock.uf2", "-o", "out.uf2")
    assert b"bundle.bin" in (tmp_path / "out.uf2").read_bytes()
    assert {path.name for path in (site / "gpsbox/tables").glob("*.txt")} == {path.name for path in TABLES}
    assert (site / "gpsbox/tables/page.html").read_bytes() == PAGE.read_bytes()
