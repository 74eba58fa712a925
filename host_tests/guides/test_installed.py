"""Fresh installs of the last commit. They need pip's index, so only `make test-installed` runs these."""

import re
from pathlib import Path

from host_tests.guides.computer import with_a_clone, with_this_checkout
from host_tests.needs import ROOT

PACKAGES = {"gpsbox": "firmware/gpsbox", "gpsbox_tools": "tools/gpsbox_tools", "boards": "boards"}


def test_the_install_has_every_file_and_uses_none_of_the_checkouts(computer, tmp_path):
    for package, source in PACKAGES.items():
        where = f"python -c 'import {package}; print({package}.__path__[0])'"
        folder = Path(computer.run(where, tmp_path).strip())
        assert folder.parent.name == "site-packages"
        assert not folder.is_relative_to(ROOT)
        committed = with_this_checkout().run("git ls-tree -r --name-only HEAD", ROOT / source).splitlines()
        assert committed
        assert [name for name in committed if not (folder / name).is_file()] == []


def test_the_demo(computer, tmp_path):
    assert "All is well." in computer.run("gpsbox demo --card card", tmp_path)


def test_make_demo_in_a_clean_clone(tmp_path):
    output = with_a_clone(tmp_path).run("make demo ARGS='--card ../card'", tmp_path / "gpsbox", timeout=600)
    assert "All is well." in output


def test_the_readmes_first_commands_in_a_clean_clone(tmp_path):
    """As far as the demo. The rest need a board, and the guides have them too."""
    commands = re.search(r"```sh\n(.*?^gpsbox demo)", (ROOT / "README.md").read_text("utf-8"), re.M | re.S)[1]
    output = with_a_clone(tmp_path).run(commands + " --card ../card", tmp_path / "gpsbox", timeout=900)
    assert "All is well." in output
