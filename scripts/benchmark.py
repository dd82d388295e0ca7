"""Measure Arabesque against peers and floors, and print the ratios as a table.

Each module of `benchmarks/` has `run()`, which yields ratios. Name some to run only those.
"""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import environment


def main() -> int:
    names = [module.name for module in pkgutil.iter_modules([str(Path(__file__).parent / "benchmarks")])]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(names))
    environment.add_blender_flag(parser)
    arguments = parser.parse_args()
    chosen = arguments.names or names
    if unknown := set(chosen) - set(names):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}; choose from {', '.join(names)}")
    environment.enter(arguments.blender, ["benchmark"])
    print("| Work | Ours | Yardstick | Its figure | Ratio | Target |\n|---|---|---|---|---|---|")
    missed = 0
    for name in chosen:
        for row in import_module(f"benchmarks.{name}").run():
            target = "" if row.target is None else f"≤ {row.target:g}" + ("" if row.met else ", **missed**")
            figures = [f"{row.ours:.3g} {row.unit}", row.against, f"{row.yardstick:.3g} {row.unit}", f"{row.value:.3g}"]
            print("|", " | ".join([row.what, *figures, target]), "|", flush=True)
            missed += not row.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
