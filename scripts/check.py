"""Run ruff, mypy and the tests on real Blender. All that they need is installed first."""

import argparse
import os
import shutil

import environment
import window_blender

# Outside judges. Where they cannot be installed, the tests that need them are skipped.
_PROGRAMS = {
    "prusa-slicer": "prusa-slicer",
    "rsvg-convert": "librsvg2-bin",
    "librecad": "librecad",
    "pdftoppm": "poppler-utils",
}
_BLENDER_TESTS = ("tests/addon", "tests/operators")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    environment.add_blender_flag(parser)
    parser.add_argument(
        "--all-versions",
        action="store_true",
        help="then run the Blender tests on the other versions, and the core's on the other major version of numpy",
    )
    parser.add_argument("--window", action="store_true", help="also try the installed zip in a real window")
    parser.add_argument("tests", nargs="*", help="run only these files or folders of tests")
    arguments = parser.parse_args()

    environment.install_system_packages([package for name, package in _PROGRAMS.items() if not shutil.which(name)])
    # The tests run side by side, and threads within each would only get in each other's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # They also start many Pythons, each of which would compile every library again without bytecode caches.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if arguments.window:
        window_blender.prepared()
        os.environ["ARABESQUE_WINDOW"] = "1"
    python = environment.prepared(arguments.blender, ["test", "lint"])
    environment.run(python, "-m", "ruff", "check", ".")
    environment.run(python, "-m", "ruff", "format", "--check", "--quiet", ".")
    environment.run(python, "scripts/typecheck.py")
    _test(arguments.blender, *arguments.tests)
    if arguments.all_versions:
        # Blender 4.5 holds numpy at 1.26, and Blender 5 at 2.
        other_numpy = "5" if arguments.blender == "4.5" else "4.5"
        for blender in (version for version in environment.BLENDERS if version != arguments.blender):
            _test(blender, "-m", "not once", *_BLENDER_TESTS, *["tests/geometry"] * (blender == other_numpy))


def _test(blender: str, *options: str) -> None:
    python = environment.prepared(blender, ["test"])
    print(f"Testing on Blender {blender}", flush=True)
    environment.run(python, "-m", "pytest", "--quiet", "--numprocesses", min(os.cpu_count() or 1, 4), *options)


if __name__ == "__main__":
    main()
