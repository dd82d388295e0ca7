"""The zip, the package and the demo, each in a Blender of its own."""

import os
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import trimesh
from blender import bpy
from outside import assert_is_a_lantern, run

IN_BLENDER = """
import sys, bpy
bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
assert not {"ezdxf", "openpyxl", "fontTools", "pyparsing", "arabesque"} & set(sys.modules)
# This environment has the same libraries, which a real Blender has not: the zip's own must serve.
sys.path.sort(key=lambda folder: "extensions" not in folder)
bpy.ops.wm.read_homefile(use_empty=True)
for kind in ("surface", "gardener", "scroll", "grammar", "fretwork", "flower"):
    bpy.ops.object.select_all(action="DESELECT")
    getattr(bpy.ops.arabesque, "add_" + kind)()
bpy.ops.arabesque.export_drawing(filepath="flower.dxf")
bpy.ops.arabesque.import_drawing(filepath="flower.dxf")
bpy.ops.arabesque.import_stakes(filepath="pins.xlsx")
bundled = "ezdxf", "fontTools", "pyparsing", "manifold3d", "openpyxl", "et_xmlfile"
assert all("extensions" in sys.modules[name].__file__ for name in bundled)
bpy.ops.arabesque.add_vase(style="STAR_LANTERN")
bpy.ops.arabesque.export_drawing(filepath="lantern.stl")
bpy.ops.arabesque.add_flower()
bpy.ops.arabesque.save_preset(name="Mine")
for step in (bpy.ops.preferences.addon_disable, bpy.ops.preferences.addon_enable):
    step(module="bl_ext.user_default.arabesque")
bpy.ops.arabesque.use_preset(name="Mine")
"""


def test_the_zip_is_valid_and_works_once_installed(root, tmp_path):
    run(sys.executable, root / "scripts" / "build.py", "--output", tmp_path, cwd=tmp_path)
    (archive,) = tmp_path.iterdir()
    validator = next(Path(bpy.utils.resource_path("LOCAL")).rglob("blender_ext.py"))
    run(sys.executable, validator, "validate", archive, cwd=tmp_path)
    assert not [n for n in zipfile.ZipFile(archive).namelist() if n.startswith(("tests", "scripts", "docs", "."))]
    compiled = [name for name in zipfile.ZipFile(archive).namelist() if "manifold3d" in name]
    for platform in ("win_amd64", "macosx_11_0_arm64", "manylinux"):
        assert all(any(f"{python}-{platform}" in name for name in compiled) for python in ("cp311", "cp313"))
    assert b"END OF TERMS AND CONDITIONS" in zipfile.ZipFile(archive).read("LICENSE")
    (book := openpyxl.Workbook()).active.append([1, 2])
    book.save(tmp_path / "pins.xlsx")
    (tmp_path / "user").mkdir()
    run(
        sys.executable,
        "-c",
        IN_BLENDER,
        archive,
        cwd=tmp_path,
        BLENDER_USER_RESOURCES=str(tmp_path / "user"),
        XDG_CACHE_HOME=str(tmp_path / "elsewhere"),
    )
    assert not (tmp_path / "elsewhere" / "ezdxf").exists()
    assert_is_a_lantern(tmp_path / "lantern.stl")
    assert list((tmp_path / "user" / "extensions").rglob("Mine.json"))


def test_enabling_loads_no_bundled_wheel_and_the_process_exits_cleanly(root, tmp_path):
    script = """
import sys, arabesque
assert "bpy" not in sys.modules
import bpy
arabesque.register()
assert not {"ezdxf", "openpyxl", "manifold3d", "arabesque.cli.main"} & set(sys.modules)
bpy.ops.arabesque.add_vase()
bpy.ops.arabesque.add_surface()
"""
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=os.environ.get("PYTHONPATH", ""))


@pytest.mark.once
def test_the_demo_writes_a_vase_three_ways(root, tmp_path):
    variables = {"ARABESQUE_OWN_PYTHON": "1", "PYTHONPATH": os.environ.get("PYTHONPATH", "")}
    said = run(
        sys.executable, root / "scripts" / "demo.py", "--only", "vase", "--output", ".", cwd=tmp_path, **variables
    )
    assert said.startswith("[1/1] vase") and said.count("\n") == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["vase.blend", "vase.png", "vase.stl"]
    assert trimesh.load(tmp_path / "vase.stl").is_watertight


def test_the_order_of_modules_does_not_matter_and_deferred_ones_wait(tmp_path):
    script = """
import sys, bpy, arabesque
from arabesque.addon import deferred
from arabesque.operators import registration
by_name = registration.submodules
for step in (1, -1):
    registration.submodules = lambda *arguments: by_name(*arguments)[::step]
    arabesque.register()
    assert not deferred.MODULES & set(sys.modules)
    assert bpy.types.ARABESQUE_PT_grammar_rule.is_registered
    assert "circles" in bpy.data.curves.new("", "CURVE").arabesque.scroll.bl_rna.properties
    arabesque.unregister()
for name in deferred.MODULES:
    held = set(vars(__import__(name, fromlist="*")))
    assert not {"CLASSES", "ORNAMENT", "register"} & held, name
"""
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=os.environ.get("PYTHONPATH", ""))
