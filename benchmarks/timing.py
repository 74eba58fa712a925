"""The clock's error and bound in seeded simulation, beside the last-edge-plus-ticks method."""

from random import Random

from host_tests.timing.figures import SETTLED_S, after_an_hour, measure
from host_tests.timing.scenario import Row, Scenario, beyond_bound

SEEDS = range(8)
ERRATIC_STARTS = range(400)


def main() -> None:
    print(f"{len(SEEDS)} crystals, 55 minutes each; errors are the 99th percentile, in us\n")
    print("capture  false, missing     error  median bound  within bound  slowest lock  last edge + ticks")
    for kind in SETTLED_S:
        for faults in (0, 0.05):
            got = measure(kind, SEEDS, faults)
            print(
                f"{kind:9}{faults:14.0%}{got.error_us:10.3f}{got.bound_us:14.1f}{got.within:14.3%}"
                f"{got.lock_s:12.1f} s{got.last_edge_us:19.0f}"
            )
    print("\nAfter an hour of holdover, the worst error and bound in ms, if the crystal moves 1 ppm\n")
    print("capture  locked for  over the hour       at once")
    for kind in SETTLED_S:
        for minutes in (10, 25):
            gradual = [after_an_hour(kind, seed, 1, 3600, 60 * minutes) for seed in SEEDS]
            sudden = [after_an_hour(kind, seed, 1, 1, 60 * minutes) for seed in SEEDS]
            print(f"{kind:9}{minutes:6} min {_worst(gradual)}{_worst(sudden)}")
    misled = sum(map(_is_misled_by_late_sentences, ERRATIC_STARTS))
    print(f"\nWith sentences 0.7 to 1.6 s late at random, {misled} of {len(ERRATIC_STARTS)} starts go wrong.")


def _is_misled_by_late_sentences(seed: int) -> bool:
    """Whether a locked reading in the first minute is beyond its bound."""
    chance = Random(seed)
    rows = Scenario("pio", 60, seed, delay_ms=lambda t: chance.uniform(700, 1600)).run()
    return any(row.state == "locked" for row in beyond_bound(rows))


def _worst(rows: list[Row]) -> str:
    error, bound = max(abs(row.error_us) for row in rows), max(row.bound_us for row in rows)
    return f"{error / 1000:7.2f}{bound / 1000:7.1f}"


if __name__ == "__main__":
    main()
