""" "All is well" means that the user is getting what the box was set up for, no more and no less."""

import shutil

import pytest

from host_tests.rig import Rig


def test_a_filter_that_leaves_every_fix_out_is_not_well(rig_with):
    rig = rig_with("mtk", {"min_sats": 30})
    rig.run(8)
    status = rig.report("status")
    assert (status["ok"], status["log"]["points"]) == (False, 0)
    assert "min_sats" in status["log"]["advice"]
    rig.command("set min_sats 3")
    rig.run(4)
    assert rig.report("status")["ok"]


@pytest.mark.parametrize(
    ("logger", "events", "ok"), [("off", "off", True), ("on", "off", False), ("off", "on", False)]
)
def test_no_card_is_a_fault_only_if_something_writes_to_it(rig_with, logger, events, ok):
    rig = rig_with("mtk", {"timing": "on", "logger": logger, "events": events})
    shutil.rmtree(rig.card)
    rig.run(10)
    status = rig.report("status")
    assert (status["card"]["problem"], status["card"]["ok"], status["ok"]) == ("missing", ok, ok)


def test_a_box_that_needs_no_card_is_not_told_to_put_one_in(tmp_path):
    rig = Rig(tmp_path, settings={"logger": "off"})
    rig.card.rename(tmp_path / "pulled")
    rig.run(3)
    card = rig.report("status")["card"]
    assert (card["ok"], card["problem"], card["advice"]) == (True, "missing", None)
