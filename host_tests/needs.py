"""Outside programs and data. A test that lacks one skips with the reason, and fails in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def program(name, package):
    """The path of an outside program, which comes in the Debian package `package`."""
    path = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], "/usr/sbin", "/sbin"]))
    return path or missing(f"needs {name}: install the package {package}")


def shared():
    folder = Path(os.environ.get("GPSBOX_SHARED", ROOT.parent / "shared"))
    if not (folder / "captures").is_dir():
        missing("needs the reference data in ../shared, or in the folder that GPSBOX_SHARED names")
    return folder
