"""Store a .blend with every kind of live object, a grammar file and a preset, for later releases to open.

Run it once for each release, with the oldest Blender, and commit what it writes under `tests/stored`.
"""

import argparse
import json
import os
import shutil
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import environment

_GRAMMAR = """format = 1
name = "Everything"
about = "Every kind of figure and of block"
seed = 3
start = [
  { rectangle = [40, 40], grid = [2, 2], spacing = 50 },
  { circle = 8, at = [90, 0], layer = "Gold" },
  { ellipse = [9, 4], angles = [0, 200], at = [90, 30], turn = 20 },
  { regular = 5, radius = 9, skip = 2, at = [90, -30], color = "#b5452f" },
  { line = [[-70, 0], [-80, 0], "95 @ 170"], mirror = true },
  { arc = [[0, 60], [5, 62], [10, 60]], around = 3 },
  { bezier = [[0, 80], [3, 84], [6, 76], [9, 80]] },
  { nurbs = [[20, 80], [25, 90], [30, 70], [40, 80]], degree = 3, weights = [1, 2, 1, 1] },
  { point = [0, 0], layer = "Mark" },
]
run = [
  { do = ["Inscribe"], repeat = 1 },
  { choose = ["Flower", "Bed"] },
  { if = "Mark", then = ["Mark"], else = ["Inscribe"] },
]

[layers]
Gold = "#c8962e"

[shapes]
square = { rectangle = [20, 20] }

[[rule]]
name = "Inscribe"
where = "largest"
left = "square"
right = ["square", { polygon = [[10, 0], [0, 10], [-10, 0], [0, -10]] }]

[[rule]]
name = "Flower"
weight = 2
left = { circle = 1, layer = "Gold" }
right = { flower = [1, 0.3, 0.4], pairs = 4 }

[[rule]]
name = "Bed"
left = { circle = 1, layer = "Gold" }
right = { gardener = [[0, 0], [1, 0], [0, "sqrt(2)"]], slack = 0.5 }

[[rule]]
name = "Mark"
transforms = "translation"
left = { point = [0, 0], layer = "Mark" }
right = { scroll = [[0, -90, 10], [30, -90, 8]], turns = 2 }
"""


def _fill_scene(grammar: str) -> None:
    import bpy

    def add(name: str, **values: Any) -> Any:
        bpy.ops.object.select_all(action="DESELECT")
        bpy.context.scene.cursor.location.x += 5
        getattr(bpy.ops.arabesque, name)(**values)
        return bpy.context.active_object

    flower = add("add_flower", a=2, b=0.4, c=0.9, pairs=5)
    for frame, c in ((9, 0.5), (1, 0.9)):
        flower.data.arabesque.flower.c = c
        flower.data.keyframe_insert("arabesque.flower.c", frame=frame)
    bed = add("add_gardener", slack=0.7, show_string=True)
    add("add_surface", preset="URN", knots="FLOATING", degree=2, show_u_lines=True, u_lines=3)
    add("add_vase", preset="PLANTER", wall=0.006, height=0.06, pairs=2, floor=0.008)
    add("add_vase", preset="GOURD", wall=0, twist=0.5, tolerance=0.001, section=bed.name)
    bpy.ops.arabesque.edit_profile()
    bpy.ops.object.mode_set(mode="OBJECT")
    add("add_scroll", preset="VOLUTE")
    add("import_grammar", filepath=grammar)
    add("add_scroll", preset="GATE")
    pattern = add("add_repeat", preset="SEVEN_TREASURES", columns=2, rows=2)
    add("add_fretwork", lines=pattern.name, width=0.05, shape="ELLIPSE", glazed=True, tolerance=0.02)
    add("add_repeat", preset="GREEK_KEY_FRAME", columns=3, rows=2)
    add("add_vase", preset="PLANTER", section="round", height=0.05, wall=0.004, drains=1)
    bpy.ops.arabesque.add_band(tile="DROP", around=4, bottom=0.3, top=0.8)
    bpy.ops.arabesque.add_saucer()


def _store(folder: Path) -> None:
    import bpy

    import arabesque
    from arabesque.addon import live
    from arabesque.addon.files import presets
    from arabesque.addon.live.job import Build
    from arabesque.addon.live.ornament import ornament_of
    from arabesque.addon.live.properties import read_parameters
    from arabesque.geometry import derive, read_grammar, write_drawing

    folder.mkdir(parents=True)
    grammar = folder / "everything.toml"
    grammar.write_text(_GRAMMAR, encoding="utf-8")
    write_drawing(folder / "everything.svg", derive(read_grammar(grammar)).design.to_drawing())
    arabesque.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    _fill_scene(str(grammar))
    record = {}
    for data in live.live_data():
        ornament = ornament_of(data)
        given = read_parameters(Build(data).settings, ornament.parameters)
        record[data.name] = asdict(given)
        if getattr(Build(data).settings, "saucer_of", None):
            continue
        presets.save(ornament, "Stored", given, 1000)
        shutil.move(presets.path_of(ornament, "Stored"), folder / f"{ornament.name}.json")
    (folder / "parameters.txt").write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
    # Written as a library, the file holds the scene alone: no window, and no folder of this machine.
    bpy.data.libraries.write(str(folder / "everything.blend"), {bpy.context.scene}, compress=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.parse_args()
    environment.enter("4.2")
    with tempfile.TemporaryDirectory() as scratch:
        # Presets are saved in Blender's folder for the user, whose own must stay as they are.
        os.environ["BLENDER_USER_RESOURCES"] = scratch
        import bpy  # noqa: F401

        import arabesque
        from arabesque.addon import live

        kept = environment.ROOT / "tests" / "stored" / f"v{live.FORMAT_VERSION}-{arabesque.__version__}"
        if kept.exists():
            parser.error(f"{kept.name} is stored already, and what users have stored does not change")
        _store(Path(scratch, kept.name))
        shutil.move(Path(scratch, kept.name), kept)


if __name__ == "__main__":
    main()
