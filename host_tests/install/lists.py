"""The lists that installing needs: mip's files, and the names that stay. `make lists` writes them afresh."""

import ast
import fnmatch
import json
import re

from gpsbox import VERSION
from gpsbox.settings import keys
from gpsbox_tools.flash import payload, short_names
from gpsbox_tools.flash.payload import sources
from gpsbox_tools.flash.strip import strip
from host_tests.needs import ROOT

STUBS = ROOT / ".venv/stubs"
SPELT_FOR_THE_COMPILER = {"const", "micropython", "native", "ptr8", "ptr16", "ptr32", "self", "viper"}
SEPARATE_DRIVERS = ("airoha", "casic", "ublox")
# All the source is too much for a Pico, so each of these is a package: NAME.json, with the files that match.
# The modules that the box asks for come last: if mip stops early, the box still says what is missing.
ADD_ONS = {
    **{name: f"receivers/{name}_* tables/{name}_* receivers/{name}.py" for name in SEPARATE_DRIVERS},
    "network": "tables/web_* tables/metrics* *.html network/* "
    "ports/rp2/packet_* ports/rp2/ethernet.py network/nmea.py network/web.py",
    "instruments": "ports/instruments.py ports/rp2/pulse_* ports/rp2/edge_* ports/rp2/event_* "
    "timing/durations.py "
    "timing/meters.py timing/pulse_* shell/measurements.py shell/status/pulse.py "
    "shell/commands/measure.py shell/commands/pulse.py",
}
# These stay in package.json, which guards raw commands, keeps time by a u-blox and serves NTP over Wi-Fi.
NEEDED_WITHOUT_ADD_ONS = (
    "tables/*_commands.txt receivers/ublox_time.py "
    "network/__init__.py network/switches.py network/listener.py network/ntp.py"
)


def imported_by(module, files, found):
    """Adds the module's file to `found`, with its packages and all that they import outside an `if`."""
    path = module.replace(".", "/")
    name = next((name for name in (path + ".py", path + "/__init__.py") if name in files), None)
    if name and name not in found:
        found[name] = files[name]
        imported_by(module.rpartition(".")[0], files, found)
        for statement in ast.parse(files[name].read_text()).body:
            if isinstance(statement, ast.ImportFrom):
                imported_by(statement.module, files, found)
                for alias in statement.names:
                    imported_by(f"{statement.module}.{alias.name}", files, found)
    return found


def package(files):
    lines = [json.dumps([name, path.relative_to(ROOT).as_posix()]) for name, path in files.items()]
    return f'{{\n  "version": "{VERSION}",\n  "urls": [\n    ' + ",\n    ".join(lines) + "\n  ]\n}\n"


def in_order(files):
    """What makes a board run these files comes last: if mip stops early, a bundle there stays in use."""
    last = ("boards/", "gpsbox/__init__.py", "../main.py")
    return dict(sorted(files.items(), key=lambda item: [item[0].startswith(name) for name in last[::-1]]))


def matching(patterns, files):
    """In the order of the patterns. A file that matches several goes with the last."""
    found = {}
    for pattern in patterns.split():
        for name in fnmatch.filter(files, "gpsbox/" + pattern):
            found.pop(name, None)
            found[name] = files[name]
    return found


def without(files, *others):
    return {name: path for name, path in files.items() if not any(name in other for other in others)}


def listed(name):
    """A package's files in the checkout, by their paths under /lib."""
    return dict(json.loads((ROOT / name).read_text())["urls"])


def packages():
    box = sources("rp2", "esp32")
    optional = without(box, matching(NEEDED_WITHOUT_ADD_ONS, box))
    add_ons = {f"{name}.json": matching(patterns, optional) for name, patterns in ADD_ONS.items()}
    base = without(box, *add_ons.values())
    decoder = {name: path for name, path in box.items() if name.startswith("gpsbox/nmea/")}
    needed = {name: box[name] for name in ("gpsbox/tables/fields.txt", "gpsbox/tables/sentences.txt")}
    for name in decoder:
        imported_by(payload.module_name(name), box, needed)
    return {
        "package.json": package(in_order(base | {"../main.py": ROOT / "firmware/main.py"})),
        "decoder.json": package(dict(sorted(needed.items()))),
    } | {name: package(files) for name, files in add_ons.items()}


def public_names():
    """Every word that the manual's pages for programmers set as code."""
    receivers = (ROOT / "docs/receivers.md").read_text().partition("## From Python")[2].partition("\n## ")[0]
    clock = re.search(r"`box.timing.now\(\)`.*?\n\n", (ROOT / "docs/timing.md").read_text(), re.S)[0]
    manual = (ROOT / "docs/python.md").read_text() + receivers + clock
    return set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`\n]+`", manual, re.S))))


def micropythons_names():
    """Its functions, classes, methods and attributes, from the stubs."""
    found = set()
    for path in STUBS.rglob("*.pyi"):
        found.update(
            *re.findall(r"^\s*(?:(?:def|class) (\w+)|(\w+)(?:: [^,\n]*$| = ))", path.read_text(), re.M)
        )
    return found


def kept_names():
    code = [path for path in sources("rp2", "esp32").values() if path.suffix == ".py"]
    defined = {
        name for path in code for name in short_names.defined_names(ast.parse(strip(path.read_text())))
    }
    defined |= {path.parent.name if path.stem == "__init__" else path.stem for path in code}
    settings = {key["name"] for key in keys.every()}  # set by name, from their table
    kept = (defined & (public_names() | micropythons_names() | settings)) | SPELT_FOR_THE_COMPILER
    return "\n".join(sorted(kept)) + "\n"


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
    short_names.KEPT_NAMES.write_text(kept_names())
