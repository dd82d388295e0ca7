"""Write the extension's zip, with the wheels that it needs, to dist/."""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("geometry", "addon", "operators", "cli")
# What ezdxf and openpyxl import beyond numpy, which Blender ships.
_INDIRECT = ("pyparsing", "typing_extensions", "fonttools", "et_xmlfile")
_COMPILED = ("manifold3d",)
_PLATFORMS = ("win_amd64", "win_arm64", "macosx_11_0_arm64", "macosx_11_0_x86_64", "manylinux_2_28_x86_64")
_PYTHONS = ("3.11", "3.13")


def source_files() -> list[Path]:
    """The files of the package."""
    inner = (path for name in PACKAGES for path in (ROOT / name).rglob("*") if path.suffix in (".py", ".toml", ".jpg"))
    return sorted([*ROOT.glob("*.py"), *inner])


def _download_wheels(folder: Path) -> list[Path]:
    """Pure-Python wheels, and the compiled ones for each platform and Python, so that one zip serves every Blender."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [need for need in project["dependencies"] if not need.startswith("numpy")]
    compiled = [need for need in needs if need.startswith(_COMPILED)]
    jobs = [("any", _PYTHONS[0], [*(need for need in needs if need not in compiled), *_INDIRECT])]
    jobs += [(platform, python, compiled) for platform in _PLATFORMS for python in _PYTHONS]
    with ThreadPoolExecutor(4) as pool:
        failures = list(filter(None, pool.map(lambda job: _download(folder, *job), jobs)))
    if failures:
        sys.exit(f"pip could not download the wheels:\n{failures[0]}")
    return sorted(folder.glob("*.whl"))


def _download(folder: Path, platform: str, python: str, needs: list[str]) -> str:
    """Download wheels for one platform and Python. Returns pip's error text, which is empty on success."""
    options = ["--only-binary=:all:", "--platform", platform, "--python-version", python, "--no-deps"]
    command = [sys.executable, "-m", "pip", "download", "--disable-pip-version-check", "--dest", str(folder), *options]
    result = subprocess.run([*command, *needs], capture_output=True, text=True)
    return result.stderr if result.returncode else ""


def build(output: Path) -> Path:
    """Write the zip into a folder, whole or not at all, and return its path."""
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    output.mkdir(parents=True, exist_ok=True)
    target = output / "{id}-{version}.zip".format(**tomllib.loads(manifest))
    with tempfile.TemporaryDirectory(dir=output) as folder:
        wheels, draft = _download_wheels(Path(folder)), Path(folder, target.name)
        listed = json.dumps([f"./wheels/{wheel.name}" for wheel in wheels], indent=4)
        with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.writestr("blender_manifest.toml", f"wheels = {listed}\n{manifest.partition('[build]')[0]}")
            for path in [*source_files(), ROOT / "py.typed", ROOT / "LICENSE", ROOT / "README.md"]:
                archive.write(path, path.relative_to(ROOT))
            for wheel in wheels:
                archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
        return draft.replace(target)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "dist", help="folder to write to")
    print(build(parser.parse_args().output))
