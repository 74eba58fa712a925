"""The manual names every command and setting, its links lead somewhere, and its example runs."""

import re

from gpsbox import tables
from gpsbox.nmea import Fix
from gpsbox.settings import keys
from host_tests.needs import ROOT

PAGES = {path: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
QUOTED = [quote for text in PAGES.values() for quote in re.findall(r"`([^`\n]+)`|^(\w+) = ", text, re.M)]


def undocumented(names):
    return [name for name in names if not any(re.match(rf"{name}\b", "".join(quote)) for quote in QUOTED)]


def test_every_setting_command_and_value_is_on_a_page():
    assert not undocumented(key["name"] for key in keys.every())
    assert not undocumented(command["name"] for command in tables.rows("commands"))
    assert not undocumented(Fix.__annotations__)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", PAGES.get(path, ""), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / name).resolve() if name else page
            assert target.exists(), (page, name)
            assert not anchor or anchor in anchors(target), (page, name, anchor)


def test_the_decoders_example(capsys):
    exec(re.search(r"```python\n(.*?)```", PAGES[ROOT / "docs/python.md"], re.S)[1], {})
    assert capsys.readouterr().out == "43200000 481173000 115166667\n"
