"""Run mypy on the source."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("geometry", "addon", "operators", "cli")


def main() -> int:
    # mypy takes a package's name from its folder, and a checkout's folder may have any name.
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder) / "arabesque"
        for name in PACKAGES:
            shutil.copytree(ROOT / name, package / name, ignore=shutil.ignore_patterns("__pycache__"))
        for module in ROOT.glob("*.py"):
            shutil.copy2(module, package)
        options = ["--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")]
        return subprocess.run([sys.executable, "-m", "mypy", *options, "-p", "arabesque"], cwd=folder).returncode


if __name__ == "__main__":
    sys.exit(main())
