"""The Python package, installed by pip."""

import shutil
import sys
import tomllib

import pytest
from outside import assert_is_a_lantern, run

import arabesque


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_installs_the_whole_package_and_its_command(source, root, tmp_path, program):
    copy, site = tmp_path / "any name", tmp_path / "site"
    shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "build", "dist", "out", "docs", "*.egg-info"))
    pip = sys.executable, "-m", "pip", "--disable-pip-version-check"
    if source == "wheel":
        run(*pip, "wheel", "--no-deps", copy, cwd=tmp_path)
        (address,) = tmp_path.glob("*.whl")
    else:
        for step in (["init"], ["add", "."], ["-c", "user.name=Test", "-c", "user.email=", "commit", "-m", "Copy"]):
            run(program("git"), *step, cwd=copy)
        address = f"git+{copy.rename(tmp_path / 'clone').as_uri()}"
    run(*pip, "install", "--no-deps", "--target", site, address, cwd=tmp_path)
    for folder in ("geometry", "addon", "operators", "cli"):
        wanted = {
            path.relative_to(root) for path in (root / folder).rglob("*") if path.suffix in (".py", ".toml", ".jpg")
        }
        assert [path for path in wanted if not (site / "arabesque" / path).exists()] == []
    run(
        shutil.which("arabesque", path=site / "bin"),
        "vase",
        "--style",
        "star_lantern",
        "-o",
        "lantern.stl",
        cwd=tmp_path,
        PYTHONPATH=str(site),
    )
    assert_is_a_lantern(tmp_path / "lantern.stl")


def test_the_three_versions_agree(root):
    manifest, project = (tomllib.loads((root / n).read_text()) for n in ("blender_manifest.toml", "pyproject.toml"))
    assert manifest["version"] == project["project"]["version"] == arabesque.__version__
