"""Reads logs back as a user's programs would."""

import base64
import csv
import io
import shutil
import subprocess
from datetime import UTC, datetime
from xml.etree import ElementTree

from host_tests import needs

FIX_0 = datetime(2026, 12, 20, 23, 50, tzinfo=UTC)
GPX = "{http://www.topografix.com/GPX/1/1}"


def tree(folder):
    return {str(p.relative_to(folder)): p.read_text() for p in folder.rglob("*") if p.is_file()}


def rows(files):
    """Of all the CSVs, in the order of their names. Every line has to be a whole row."""
    found = []
    for name in sorted(name for name in files if name.endswith(".csv") and files[name]):
        assert files[name].endswith("\n"), name
        header, *lines = csv.reader(io.StringIO(files[name]))
        found += [dict(zip(header, line, strict=True)) for line in lines]
    return found


def number(time):
    """Which of the bench's fixes has this time."""
    return round((datetime.fromisoformat(time) - FIX_0).total_seconds() * 10)


def numbers(files):
    return [number(f"{row['utc_date']}T{row['utc_time']}Z") for row in rows(files)]


def gpx_numbers(files, tag="trkpt"):
    roots = [ElementTree.fromstring(files[name]) for name in sorted(files) if name.endswith(".gpx")]
    return [number(point.findtext(GPX + "time")) for root in roots for point in root.iter(GPX + tag)]


def assert_gpx_agrees(files):
    assert gpx_numbers(files) == numbers(files)
    marks = [number for number, row in zip(numbers(files), rows(files), strict=True) if row["name"]]
    assert gpx_numbers(files, "wpt") == marks


def make_image(path, megabytes, *options):
    with path.open("wb") as file:
        file.truncate(megabytes << 20)
    subprocess.run(
        [needs.program("mkfs.vfat", "dosfstools"), *options, path], check=True, capture_output=True
    )
    return path


def mtools_tree(image, sectors=None):
    """The image's files, with `sectors` ({number: base64}) written over it for the while."""
    out = image.with_suffix(".out")
    shutil.rmtree(out, ignore_errors=True)
    out.mkdir()
    with image.open("r+b", buffering=0) as file:

        def swap(changes):
            before = {}
            for sector, data in changes.items():
                file.seek(sector * 512)
                before[sector] = file.read(512)
                file.seek(sector * 512)
                file.write(data)
            return before

        before = swap({int(sector): base64.b64decode(text) for sector, text in (sectors or {}).items()})
        subprocess.run([needs.program("mcopy", "mtools"), "-s", "-i", image, "::/", out], check=True)
        swap(before)
    return tree(out)
