"""Drive the interface in a real window, on a virtual screen, and save screenshots of it.

The bpy wheel opens no window, so this needs Linux with the programs `blender` and `xvfb-run`. Debian 12's Blender 3.4
will do. Each module of `tours/` has a generator `tour(window)`; name some to run only those.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import environment

_PROGRAMS = {"blender": ["blender", "libgl1-mesa-dri"], "xvfb-run": ["xvfb", "xauth"]}
_SIZE = (1400, 1150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--output", type=Path, default=environment.ROOT / "out" / "screens", help="folder to write to")
    arguments = parser.parse_args()
    missing = [package for name, packages in _PROGRAMS.items() if not shutil.which(name) for package in packages]
    if not environment.install_system_packages(missing):
        sys.exit(1)
    libraries = environment.ROOT / "build" / "window-libraries"
    if not libraries.exists():
        wheels = ["--only-binary=:all:", "--python-version", "3.11", "numpy<2", "ezdxf", "svgelements"]
        environment.run(sys.executable, "-m", "pip", "install", "--quiet", "--target", libraries, *wheels)
    arguments.output.mkdir(parents=True, exist_ok=True)
    here = Path(__file__).resolve().parent
    # Debian's Blender takes the first Python on the path for its own.
    variables = os.environ | {"PYTHONPATH": f"{libraries}:{here}", "PATH": f"/usr/bin:{os.environ['PATH']}"}
    screen = ["xvfb-run", "--auto-servernum", "--server-args", "-screen 0 {}x{}x24".format(*_SIZE)]
    blender = ["blender", "--factory-startup", "-noaudio", "--python-use-system-env", "--enable-event-simulate"]
    geometry = ["--window-geometry", "0", "0", *map(str, _SIZE)]
    job = json.dumps({"names": arguments.names, "output": str(arguments.output.resolve())})
    command = [*screen, *blender, *geometry, "--python", str(here / "window.py"), "--", job]
    sys.exit(subprocess.run(command, env=variables).returncode)


if __name__ == "__main__":
    main()
