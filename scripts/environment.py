"""Making a Python environment that holds real Blender, so that the scripts run from a fresh clone.

Each Blender version gets its own, `.venv-VERSION` in the checkout. This module uses the standard library alone.
"""

import argparse
import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# For each Blender, the Python that its wheel is built for, and the wheel.
BLENDERS = {"4.2": ("3.11", "bpy==4.2.*"), "4.5": ("3.11", "bpy==4.5.*"), "5": ("3.13", "bpy==5.*")}
_OWN_PYTHON = "ARABESQUE_OWN_PYTHON"
# What the wheels link to on Linux, and the Debian package of each.
_LIBRARIES = {
    "libGL.so.1": "libgl1",
    "libSM.so.6": "libsm6",
    "libICE.so.6": "libice6",
    "libX11.so.6": "libx11-6",
    "libXext.so.6": "libxext6",
    "libXfixes.so.3": "libxfixes3",
    "libXi.so.6": "libxi6",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libXrender.so.1": "libxrender1",
    "libXxf86vm.so.1": "libxxf86vm1",
    "libgomp.so.1": "libgomp1",
}


def add_blender_flag(parser: argparse.ArgumentParser) -> None:
    """Add `--blender`, whose default suits the Python that is running."""
    default = "5" if sys.version_info >= (3, 13) else "4.5"
    parser.add_argument("--blender", choices=list(BLENDERS), default=default, help=f"its version (default: {default})")


def prepared(blender: str, groups: Sequence[str] = ()) -> Path:
    """The Python of an environment with this Blender, the checkout, and these of its dependency groups."""
    if sys.platform == "linux" and not install_system_packages([p for n, p in _LIBRARIES.items() if not _loads(n)]):
        sys.exit("Blender cannot start without those libraries.")
    (version, wheel), folder = BLENDERS[blender], ROOT / f".venv-{blender}"
    python, stamp = _program(folder, "python"), folder / "installed.txt"
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    wanted = {f"{digest} {name}" for name in ("bpy", *groups)}
    installed = set(stamp.read_text().splitlines()) if stamp.exists() else set()
    if not wanted <= installed:
        print(f"Installing Blender {blender} in {folder.name}", flush=True)
        if not python.exists():
            # Given only a version, uv fetches that Python itself.
            run(_uv(), "venv", "--quiet", "--seed", "--python", next(_pythons(version), version), folder)
        options = [part for group in groups for part in ("--group", group)]
        run(_uv(), "pip", "install", "--quiet", "--python", python, wheel, "--editable", ".", *options)
        stamp.write_text("\n".join(wanted | installed))
    return python


def enter(blender: str, groups: Sequence[str] = ()) -> None:
    """Run this script again in that environment, and exit as it does; there, return.

    With `ARABESQUE_OWN_PYTHON` set, the running Python is taken to have all that is needed.
    """
    if not os.environ.get(_OWN_PYTHON):
        command = [prepared(blender, groups), *sys.argv]
        sys.exit(subprocess.run(command, env=os.environ | {_OWN_PYTHON: "1"}).returncode)


def install_system_packages(packages: Sequence[str]) -> bool:
    """Install Debian packages if that needs no password; else print the line that will. True if they are there."""
    if not packages:
        return True
    if shutil.which("apt-get"):
        sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        if shutil.which(apt[0]):
            print("Installing", *packages, flush=True)
            subprocess.run([*apt, "update"], capture_output=True)
            install = [*apt, "install", "--yes", "--no-install-recommends", *packages]
            if subprocess.run(install, capture_output=True).returncode == 0:
                return True
    print("Some system packages are missing. On Debian or Ubuntu:\n  sudo apt-get install", *packages, file=sys.stderr)
    return False


def run(*command: object) -> None:
    """Run a command in the checkout, and exit as it does if it fails."""
    if status := subprocess.run([str(part) for part in command], cwd=ROOT).returncode:
        sys.exit(status)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _program(environment: Path, name: str) -> Path:
    return environment / "Scripts" / f"{name}.exe" if os.name == "nt" else environment / "bin" / name


def _uv() -> Path:
    """uv, which installs Blender's large wheel several times as fast as pip, and can fetch a Python for it."""
    if found := shutil.which("uv"):
        return Path(found)
    folder = ROOT / ".venv-uv"
    if not _program(folder, "uv").exists():
        run(sys.executable, "-m", "venv", folder)
        run(_program(folder, "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "uv")
    return _program(folder, "uv")


def _pythons(version: str) -> Iterator[str]:
    """The interpreters of a version that are already on this machine."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = sorted(pyenv.glob(f"versions/{version}.*/bin/python"))
    for command in ([sys.executable], [f"python{version}"], ["py", f"-{version}"], *([str(path)] for path in found)):
        if shutil.which(command[0]):
            probe = "import sys; print('%d.%d' % sys.version_info[:2], sys.executable)"
            answer = subprocess.run([*command, "-c", probe], capture_output=True, text=True).stdout.strip()
            if answer.startswith(f"{version} "):
                yield answer.partition(" ")[2]
