"""Run mypy on the source."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build import ROOT, source_files

# A user's script must see the public names with their types.
_USER = """
from typing import assert_type

from arabesque import geometry
from arabesque.geometry import NurbsCurve, flower

assert_type(flower(1, 0.3, 0.6, 3), NurbsCurve)
assert_type(geometry.Shape.from_arrays().length(), float)
"""


def main() -> int:
    # mypy takes a package's name from its folder, and a checkout's folder may have any name.
    with tempfile.TemporaryDirectory() as folder:
        for path in source_files():
            copy = Path(folder, "arabesque", path.relative_to(ROOT))
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(path, copy)
        Path(folder, "arabesque", "users_script.py").write_text(_USER, encoding="utf-8")
        options = ["--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")]
        return subprocess.run([sys.executable, "-m", "mypy", *options, "-p", "arabesque"], cwd=folder).returncode


if __name__ == "__main__":
    sys.exit(main())
