"""Measure Arabesque against peers and floors, and print the ratios as a table.

Each module of `benchmarks/` has `run()`, which yields ratios. Name some to run only those.
"""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

import environment


def _figure(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = 1000 * value, "ms"
    return f"{float(f'{value:.3g}'):,g} {unit}"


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
    # Blender reports on the standard output too, so the table waits until all is measured.
    lines = ["| Work | Ours | Yardstick | Its figure | Ratio | Target |", "|---|---|---|---|---|---|"]
    missed = 0
    for name in chosen:
        print(f"Measuring {name}", file=sys.stderr, flush=True)
        for row in import_module(f"benchmarks.{name}").run():
            target = "" if row.target is None else f"≤ {row.target:g}" + ("" if row.met else ", **missed**")
            figures = [_figure(row.ours, row.unit), row.against, _figure(row.yardstick, row.unit), f"{row.value:.3g}"]
            lines.append(f"| {' | '.join([row.what, *figures, target])} |")
            missed += not row.met
    print(*lines, sep="\n", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
