"""The lists of files that mip installs. `python -m host_tests.install.lists` writes them afresh."""

import ast
import json

from gpsbox import VERSION
from gpsbox_tools.flash import payload
from gpsbox_tools.flash.payload import sources
from host_tests.needs import ROOT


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


def packages():
    box = sources("rp2", "esp32")
    decoder = {name: path for name, path in box.items() if name.startswith("gpsbox/nmea/")}
    needed = {name: box[name] for name in ("gpsbox/tables/fields.txt", "gpsbox/tables/sentences.txt")}
    for name in decoder:
        imported_by(payload.module_name(name), box, needed)
    return {
        "package.json": package(in_order(box | {"../main.py": ROOT / "firmware/main.py"})),
        "decoder.json": package(dict(sorted(needed.items()))),
    }


if __name__ == "__main__":
    for name, text in packages().items():
        (ROOT / name).write_text(text)
