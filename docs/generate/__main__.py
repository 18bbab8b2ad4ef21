"""Rewrite the generated blocks of README.md and docs/.

A block lies between the lines `<!-- generated: NAME -->` and `<!-- end -->`. Tables of results come
from pipeline runs in results-docs/. The first call makes those runs, which takes some minutes, and
later calls repeat only the jobs that are out of date.
"""

import argparse
import sys
from pathlib import Path

# The other files are imported as a package, so that their names hide no installed module.
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from generate import blocks
from generate.runs import ROOT, Runs


def main() -> None:
    parser = argparse.ArgumentParser(prog="python docs/generate", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="the blocks; by default all")
    parser.add_argument("--quick", action="store_true", help="leave out the tables of results")
    parser.add_argument("--no-run", action="store_true", help="read results-docs/ as it stands")
    options = parser.parse_args()

    known = [*blocks.FROM_SOURCE, *blocks.WHOLE_PAGES, *blocks.FROM_RESULTS]
    if unknown := [name for name in options.names if name not in known]:
        parser.error(f"no block {', '.join(unknown)}. There are: {', '.join(known)}.")
    names = set(options.names or known) - set(blocks.FROM_RESULTS if options.quick else ())
    runs = Runs(ROOT / "results-docs", update=not options.no_run)
    for page in blocks.pages():
        rewritten = blocks.regenerate(page, names, runs)
        if rewritten != page.read_text(encoding="utf-8"):
            page.write_text(rewritten, encoding="utf-8", newline="\n")
            print(f"rewrote {page.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
