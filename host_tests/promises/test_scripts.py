"""A script written against the first release goes on working. That release wrote both lists."""

import json
from pathlib import Path

import pytest

from host_tests.promises import survey

RELEASE_1 = Path(__file__).parent / "release_1"


@pytest.mark.parametrize("receiver", survey.LINES)
def test_each_command_still_gives_its_json_keys(tmp_path, receiver):
    released = json.loads((RELEASE_1 / "json_keys.json").read_text())[receiver]
    today = survey.json_keys(tmp_path, receiver)
    missing = {line: set(keys) - set(today[line]) for line, keys in released.items()}
    assert {line: keys for line, keys in missing.items() if keys} == {}


def test_each_setting_still_has_its_default(tmp_path):
    released = json.loads((RELEASE_1 / "setting_defaults.json").read_text())
    today = survey.setting_defaults(tmp_path)
    assert {key: today.get(key) for key in released} == released
