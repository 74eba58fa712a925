""" "All is well" means that the user is getting what the box was set up for, no more and no less."""

import shutil

import pytest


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
