"""The clock's accuracy in simulation, beside that of counting ticks from the last edge."""

from typing import NamedTuple

from host_tests.timing.scenario import NS, Scenario, between, beyond_bound, percentile

SETTLED_S = {"pio": 120, "hard": 120, "soft": 300}
THREE_WRAPS_S = 3300


class Figures(NamedTuple):
    error_us: float  # the 99th percentile, once settled
    bound_us: float  # the median
    within: float  # the share of all readings that are within their bound
    lock_s: float
    last_edge_us: float  # the 99th percentile of the plain method's error


def measure(kind, seeds, faults=0.0):
    settled, plain, locks = [], [], []
    bounded = beyond = 0
    for seed in seeds:
        scenario = Scenario(kind, THREE_WRAPS_S, seed, false_pulses=faults, missing_pulses=faults)
        rows = scenario.run()
        settled += between(rows, SETTLED_S[kind])
        bounded += sum(row.bound_us is not None for row in rows)
        beyond += len(beyond_bound(rows))
        locks.append(next(row.t for row in rows if row.state == "locked"))
        plain += _last_edge_errors_us(scenario)
    error = percentile([abs(row.error_us) for row in settled], 0.99)
    bound = percentile([row.bound_us for row in settled], 0.5)
    return Figures(error, bound, 1 - beyond / bounded, max(locks), percentile(plain, 0.99))


def _last_edge_errors_us(scenario):
    """The method is granted the right second."""
    entries, truth = scenario.trace()
    events = iter(truth)
    edge = None
    for ns, kind, _ in entries:
        if kind == "pps":
            edge = ns
        elif kind == "event":
            true_ns = next(events)
            if edge:
                yield abs((ns - edge - true_ns + NS // 2) % NS - NS // 2) / 1000


def after_an_hour(kind, seed, ppm=1, over_s=3600, locked_s=600):
    """The reading an hour after the antenna was lost, when the crystal began to move by `ppm`."""
    scenario = Scenario(kind, locked_s + 3630, seed, events_hz=0.2)
    scenario.drift_ppm = lambda t: ppm * min(max(0, t - locked_s) / over_s, 1)
    scenario.pulses = lambda t: [0] * (t < locked_s)
    scenario.valid = lambda t: True if t < locked_s else None
    return between(scenario.run(), locked_s + 3600)[0]
