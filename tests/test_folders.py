"""The shape of the source: which folder may import which, where imports stand, and how wide a folder grows."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from arabesque.geometry.parameters.transforms import TRANSFORM_CLASSES
from arabesque.geometry.planar.elements import KINDS

ROOT = Path(__file__).parents[1]
# Each imports only those before it.
ORDER = {
    "geometry": ["base", "parameters", "curves", "planar", "meshes", "formats", "ornaments", "grammar", "public"],
    "addon": ["deferred", "scene", "layouts", "live", "files", "rules", "ornaments", "handles", "interface"],
}
# The only modules that import inside a function, and what they put off.
LAZY = {
    "geometry.formats": "each format's code, and ezdxf",
    "operators.registration": "the command line",
}
PATHS = [path for top in ("geometry", "addon", "operators", "cli") for path in (ROOT / top).rglob("*.py")]
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in PATHS}
TREES = {name: ast.parse(path.read_text(encoding="utf-8")) for name, path in MODULES.items()}


def imported(name, nodes):
    """The modules that the relative imports among a module's `nodes` name."""
    package = ".".join(["arabesque", *MODULES[name].relative_to(ROOT).parts[:-1]])
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.level:
            home = resolve_name("." * node.level + (node.module or ""), package).removeprefix("arabesque.")
            yield from (f"{home}.{a.name}" if f"{home}.{a.name}" in MODULES else home for a in node.names)


@pytest.mark.parametrize("top", ORDER)
def test_each_folder_imports_only_those_before_it(top):
    def rank(name):
        return ORDER[top].index(name.split(".")[1])

    inside = [name for name in MODULES if name.startswith(f"{top}.")]
    links = [(name, other) for name in inside for other in imported(name, ast.walk(TREES[name])) if other in inside]
    assert {name.split(".")[1] for name in inside} == set(ORDER[top])
    assert [link for link in links if rank(link[0]) < rank(link[1]) and link[0] != "addon.deferred"] == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {name: set(imported(name, tree.body)) & set(MODULES) for name, tree in TREES.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_imports_stand_at_the_top_but_in_the_named_places():
    functions = [(name, n) for name, tree in TREES.items() for n in ast.walk(tree) if isinstance(n, ast.FunctionDef)]
    lazy = {name for name, f in functions if any(isinstance(n, ast.Import | ast.ImportFrom) for n in ast.walk(f))}
    assert lazy == set(LAZY)


def test_no_folder_has_more_than_twenty_modules():
    widths = Counter(path.parent for path in PATHS if path.name != "__init__.py")
    assert [folder for folder, width in widths.items() if width > 20] == []


def test_nothing_asks_for_an_elements_class_or_a_transforms_name():
    kinds = {kind.__name__ for kind in KINDS}
    for name, node in ((name, node) for name, tree in TREES.items() for node in ast.walk(tree)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "isinstance":
            assert not {getattr(part, "id", "") for part in ast.walk(node.args[1])} & kinds, name
        elif isinstance(node, ast.Compare):
            assert not {part.value for part in ast.walk(node) if isinstance(part, ast.Constant)} & set(
                TRANSFORM_CLASSES
            ), name
