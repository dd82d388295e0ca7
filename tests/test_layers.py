"""The layers import one way only, and the core loads without Blender."""

import ast
import subprocess
import sys

import pytest

MAY_IMPORT = {
    "geometry": {"geometry", "__version__"},
    "cli": {"cli", "geometry", "__version__"},
    "addon": {"addon", "geometry"},
    # `blender --command` hands its arguments to the command line.
    "operators": {"operators", "addon", "geometry", "cli"},
}


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_are_relative_and_run_one_way(layer, root):
    forbidden = {"arabesque", "scipy", "shapely"} | (
        {"bpy", "bmesh", "mathutils"} if layer in ("geometry", "cli") else set()
    )
    for path in (root / layer).rglob("*.py"):
        folders = path.relative_to(root).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level > len(folders):
                assert (node.module or node.names[0].name).split(".")[0] in MAY_IMPORT[layer], path
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] not in forbidden, path
            elif isinstance(node, ast.Import):
                assert not {alias.name.split(".")[0] for alias in node.names} & forbidden, path


def test_every_public_name_loads_without_blender_or_the_file_libraries():
    script = "from arabesque.geometry import *; import sys; print({'bpy', 'ezdxf', 'openpyxl'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
