"""An edit of each ornament, from the change of a setting to Blender's own update, against release 0.1.0.

The release is taken from the clone's history. Each side runs this file as a script, in a process of its own.
"""

import io
import json
import math
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

_SCRIPTS = Path(__file__).resolve().parent.parent
sys.path.append(str(_SCRIPTS))

from measuring import Ratio  # noqa: E402

_RELEASE = "61c1013"
_GRAMMARS = (
    "blossom_tree elliptic_rosette flower_of_life gothic_tracery ice_ray islamic_star koch nested_squares parterre "
    "sierpinski truchet whirl"
)
# The time within which an edit feels immediate.
_IMMEDIATE = 0.05
# A machine's speed drifts within a minute, so the sides take turns, and each edit keeps its best.
_TURNS = 4


class Edit(NamedTuple):
    """An ornament, as its operator's options and further settings, and the setting that is moved on by a step."""

    kind: str
    options: dict[str, str | float]
    setting: str
    step: float
    settings: dict[str, str] = {}


def _of_grammars(setting: str, step: float) -> dict[str, Edit]:
    return {
        f"{setting} of {name}": Edit("grammar", {"preset": name.upper()}, setting, step) for name in _GRAMMARS.split()
    }


_TWIST, _VINE = "A vase with a full twist", "The branching vine"
_SEEDS, _FRESH = _of_grammars("seed", 1), _of_grammars("tolerance", 1e-8)
_RELEASED = {
    "A flower": Edit("flower", {}, "c", 1e-3),
    "A surface": Edit("surface", {"twist": 1}, "twist", 1e-3),
    _TWIST: Edit("vase", {"twist": math.tau}, "twist", 1e-3),
    "A gardener's spline": Edit("gardener", {}, "slack", 1e-3),
    _VINE: Edit("scroll", {}, "turns", 1e-3),
    "The same as a flat plate": Edit("scroll", {}, "turns", 1e-3, {"form": "FLAT"}),
    "One more step of a grammar": Edit("grammar", {"preset": "WHIRL", "steps": 10}, "steps", 1),
}
_NEWER = {
    "The star lantern": Edit("vase", {"style": "STAR_LANTERN"}, "width", 1e-3),
    "The gate": Edit("scroll", {"preset": "GATE"}, "width", 1e-5),
    "A repeat": Edit("repeat", {"preset": "TWELVEFOLD_STARS"}, "cell", 1e-3),
    "A fretwork": Edit("fretwork", {}, "width", 1e-4),
}
_PREVIEWED = {name: (_RELEASED | _NEWER)[name] for name in (_TWIST, "The same as a flat plate", *_NEWER)}


def _seconds(edit: Edit) -> float:
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    getattr(bpy.ops.arabesque, f"add_{edit.kind}")(**edit.options)
    settings, times = getattr(bpy.context.active_object.data.arabesque, edit.kind), []
    for name, value in edit.settings.items():
        setattr(settings, name, value)
    for _ in range(6):
        start = time.perf_counter()
        setattr(settings, edit.setting, getattr(settings, edit.setting) + edit.step)
        bpy.context.view_layer.update()
        times.append(time.perf_counter() - start)
    assert not settings.id_data.arabesque.error
    return median(times[1:])


def _measured(edits: dict[str, Edit], package: str = "", is_previewed: bool = False) -> dict[str, float]:
    command = [sys.executable, __file__, json.dumps([edits, is_previewed])]
    printed = subprocess.check_output(command, env=os.environ | ({"PYTHONPATH": package} if package else {}), text=True)
    return json.loads(next(line for line in printed.splitlines() if line.startswith("{")))


def _best(turns: Sequence[dict[str, float]]) -> dict[str, float]:
    return {name: min(times[name] for times in turns) for name in turns[0]}


def run() -> Iterator[Ratio]:
    both = _RELEASED | _SEEDS | _FRESH
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", "--prefix=arabesque/", _RELEASE], cwd=_SCRIPTS.parent)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        turns = [
            (_measured(both, folder), _measured(both | _NEWER), _measured(_PREVIEWED, is_previewed=True))
            for _ in range(_TURNS)
        ]
    then, now, previewed = (_best(side) for side in zip(*turns, strict=True))

    def mean(what: str, names: list[str], target: float | None = None) -> Ratio:
        ours, theirs = (geometric_mean(times[name] for name in names) for times in (now, then))
        return Ratio(what, ours, "release 0.1.0", theirs, target)

    yield mean("The twisted vase, the vine, and a new seed for each of 12 grammars", [_TWIST, _VINE, *_SEEDS], 0.4)
    random = [f"seed of {name}" for name in ("blossom_tree", "ice_ray", "parterre", "truchet")]
    yield mean("A new seed for the 4 of them that make random choices", random)
    yield mean("A new tolerance for the 12, which reuses nothing", list(_FRESH))
    yield from (mean(name, [name]) for name in _RELEASED)
    yield from (Ratio(name, now[name], "50 ms", _IMMEDIATE) for name in _NEWER)
    for name, seconds in previewed.items():
        yield Ratio(f"{name}, previewed", seconds, "in full", now[name])


if __name__ == "__main__":
    import arabesque

    arabesque.register()
    asked, previewed = json.loads(sys.argv[1])
    if previewed:
        # With no window there is no hand on the mouse.
        vars(sys.modules["arabesque.addon.live.previews"]).update(is_wanted=lambda uid: True)
    print(json.dumps({name: _seconds(Edit(*edit)) for name, edit in asked.items()}), flush=True)
