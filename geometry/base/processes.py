"""Starting another Python that can import this package, for work that must not hold up or bring down this one."""

import os
import sys
from pathlib import Path

PACKAGE = __name__.removesuffix(".geometry.base.processes")
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def command_for(module: str) -> tuple[list[str], dict[str, str]]:
    """The command line and the environment that run one of this package's modules, such as "cli.main", on one core."""
    package, paths = PACKAGE, list(sys.path)
    if "." in package:
        # An extension is bl_ext.REPOSITORY.arabesque only inside Blender; outside, it is a folder of the repository.
        root = Path(__file__).parents[2]
        package, paths = root.name, [str(root.parent), *paths]
    variables = os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(paths)}
    return [sys.executable, "-P", "-m", f"{package}.{module}"], variables
