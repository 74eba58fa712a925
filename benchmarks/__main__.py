import sys
from importlib import import_module

BENCHMARKS = (
    "decoder",
    "detection",
    "timing",
    "box",
    "memory",
    "scaling",
    "convert",
    "refusal",
    "download",
    "pull",
    "ntp",
    "instrument",
    "events",
)

names = sys.argv[1:] or BENCHMARKS
if not set(names) <= set(BENCHMARKS):
    sys.exit(f"the benchmarks are {', '.join(BENCHMARKS)}")
del sys.argv[1:]  # each takes options of its own when run alone
for name in names:
    print(f"\n== {name} ==\n", flush=True)
    import_module(f"benchmarks.{name}").main()
