"""Runs the benchmarks and prints their table: `make bench`, or `make bench ARGS=cge` for one.

Each module named here has `rows()`, which yields `measuring.Row`s.
"""

import sys
from importlib import import_module

BENCHMARKS = ("link", "pipeline", "sweep", "osemosys", "dsge", "scaling", "cge", "sfc")

if unknown := sorted(set(sys.argv[1:]) - set(BENCHMARKS)):
    sys.exit(f"No benchmark {unknown[0]}. Choose from: {', '.join(BENCHMARKS)}.")

print("| Work | Measured | Beside | Measured | Ratio of times | Target |")
print("|---|---|---|---|---|---|")
for name in sys.argv[1:] or BENCHMARKS:
    for work, ours, beside, theirs, target in import_module(name).rows():
        ratio = f"{ours.seconds / theirs.seconds:.2f}" if theirs else ""
        print(f"| {work} | {ours} | {beside} | {theirs or ''} | {ratio} | {target} |", flush=True)
