"""A mip package of the bundle, for a board whose file system is too small for the source."""

import json
from pathlib import Path

from gpsbox import VERSION
from gpsbox_tools.flash import payload

# Each board's port and processor.
BOARDS = {
    "pico": ("rp2", "armv6m"),
    "pico_w": ("rp2", "armv6m"),
    "pico_ethernet": ("rp2", "armv6m"),
    "pico2": ("rp2", "armv7emsp"),
    "pico2_w": ("rp2", "armv7emsp"),
    "esp32": ("esp32", "xtensawin"),
    "esp32s3": ("esp32", "xtensawin"),
    "esp32c3": ("esp32", "rv32imc"),
}


def write_package(board: str, folder: Path) -> Path:
    """mip deletes nothing, and source is imported in preference, so all but the bundle goes as source."""
    files = {"gpsbox/bundle.bin": payload.release(*BOARDS[board], board=board)[payload.BUNDLE]}
    files |= {"boards.py": payload.BOARDS_SOURCE}
    files |= {"gpsbox/__init__.py": payload.mounting_source().encode(), "../main.py": payload.MAIN}
    urls = {name: name.removeprefix("../") for name in files}
    for name, data in files.items():
        (folder / urls[name]).parent.mkdir(parents=True, exist_ok=True)
        (folder / urls[name]).write_bytes(data)
    package = folder / "package.json"
    package.write_text(json.dumps({"version": VERSION, "urls": list(urls.items())}, indent=2) + "\n")
    return package
