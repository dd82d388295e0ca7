"""The installed zip in a real window. Each function `tour_…` of `tours/` is played in a Blender of its own."""

import ast
import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
import window_blender
from outside import run

HERE = Path(__file__).resolve().parent
TOURS = [
    f"{path.stem}.{node.name}"
    for path in sorted((HERE / "tours").glob("*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("tour_")
]
INSTALL = """
import sys, bpy
bpy.ops.extensions.package_install_files(filepath=sys.argv[-1], repo="user_default", enable_on_install=True)
view = bpy.context.preferences.view
view.show_splash, view.smooth_view, view.use_save_prompt, view.render_display_type = False, 0, False, "NONE"
bpy.ops.wm.save_userpref()
"""
# What Blender prints when Python raises in a handler or a panel, and when its own data is broken.
TROUBLE = re.compile(r"Traceback|Error: Python|Segmentation|\.crash\.txt|Dependency cycle|ERROR \(b")

pytestmark = pytest.mark.skipif(
    not os.environ.get("ARABESQUE_WINDOW"), reason="they open a window: add --window to scripts/check.py"
)


@pytest.fixture(scope="module")
def installed(root):
    """A Blender, and a user's folder that holds the extension and the tours."""
    blender = window_blender.prepared()
    with tempfile.TemporaryDirectory(dir=blender.root / "tmp") as folder:
        home = Path(folder)
        run(sys.executable, root / "scripts" / "build.py", "--output", home, cwd=home)
        archive = blender.inside(next(home.glob("*.zip")))
        status, printed = blender.run(home, ["--python-expr", INSTALL, "--", archive], 120, window=False)
        assert status == 0, printed
        shutil.copytree(HERE, home / "window")
        shutil.copy(HERE.parent / "specimens.py", home / "window")
        shutil.copytree(root / "docs" / "tutorials", home / "tutorials")
        yield blender, home


def play(installed, tour):
    """What went wrong in a tour, if anything. Its screenshots are kept in `out/screens`."""
    blender, home = installed
    with tempfile.TemporaryDirectory(dir=home) as folder:
        job = json.dumps({"tour": tour, "folder": blender.inside(Path(folder))})
        status, printed = blender.run(home, ["--python", blender.inside(home / "window/player.py"), "--", job], 240)
        shutil.copytree(Path(folder, "screens"), HERE.parent.parent / "out" / "screens", dirs_exist_ok=True)
    sound = status == 0 and "The tour is over" in printed and not TROUBLE.search(printed)
    return "" if sound else f"Exit status {status}\n{printed[-6000:]}"


@pytest.mark.parametrize("tour", TOURS)
def test_each_tour_plays_through(installed, tour):
    if trouble := play(installed, tour):
        pytest.fail(trouble, pytrace=False)


@pytest.mark.parametrize("fault, sign", [("crash", "Exit status 139"), ("raise_in_a_handler", "ZeroDivisionError")])
def test_a_crash_or_a_traceback_fails_a_tour(installed, fault, sign):
    assert sign in play(installed, f"faults.{fault}")
