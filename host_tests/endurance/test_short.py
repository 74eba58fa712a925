from host_tests.endurance.run import faults_in, soak


def test_two_stormy_hours_over_new_year(tmp_path):
    figures = soak(tmp_path, seconds=7200, calm_s=200)
    assert not faults_in(figures), figures
    # The storm was real.
    assert len(figures["faults"]) == 3
    assert figures["swaps"] > 3
    assert figures["lost"] > 0
    assert figures["readings"][2] > sum(figures["readings"]) / 2
