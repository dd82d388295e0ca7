"""Shape rules in Blender: what the scene adds to the engine's work, and what a live grammar costs other edits."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from measuring import Ratio, seconds

import arabesque
from arabesque.addon.scene.objects import new_object
from arabesque.addon.scene.spline_writing import write_drawing
from arabesque.geometry import Drawing, Rule, Shape

SQUARE = np.array([[-1, -1, 1, -1], [1, -1, 1, 1], [1, 1, -1, 1], [-1, 1, -1, -1.0]])
DIAMOND = np.array([[1, 0, 0, 1], [0, 1, -1, 0], [-1, 0, 0, -1], [0, -1, 1, 0.0]])


def _empty_file() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def _curve(name: str, segments: Any) -> Any:
    obj = new_object(bpy.context, name, "CURVE")
    write_drawing(obj.data, Drawing.from_arrays(segments))
    return obj


def _squares(side: int) -> Any:
    """Separate squares, each turned its own way."""
    places = 4 * (np.arange(side) + 1j * np.arange(side)[:, None]).reshape(-1, 1)
    turns = np.exp(1j * np.random.default_rng(0).uniform(0, 7, places.shape))
    return (places + turns * SQUARE.view(complex).ravel()).view(float).reshape(-1, 4)


def _replacing(side: int) -> float:
    times = []
    for _ in range(3):
        _empty_file()
        for name, segments in (("Design", _squares(side)), ("Left", SQUARE), ("Right", DIAMOND)):
            _curve(name, segments)
        bpy.context.view_layer.update()
        times.append(seconds(lambda: bpy.ops.arabesque.apply_rule(left="Left", right="Right", design="Design"), 1))
    return min(times)


def _editing_another_object() -> float:
    other = _curve("Other", SQUARE)

    def edit() -> None:
        for _ in range(200):
            other.location.x += 1
            other.data.splines[0].points[0].co.x += 1
            bpy.context.view_layer.update()

    return seconds(edit)


def run() -> Iterator[Ratio]:
    arabesque.register()
    rule, design = Rule(Shape.from_arrays(SQUARE), Shape.from_arrays(DIAMOND)), _squares(100)
    large = _replacing(100)
    engine = seconds(lambda: rule.apply(Shape.from_drawing(Drawing.from_arrays(design))), 3)
    yield Ratio("apply_rule on 10,000 splines", large, "the engine, without Blender's own update", engine)
    yield Ratio("apply_rule on 10,000 splines", large, "ten times 1,024 splines", 10 * _replacing(32), 2)
    _empty_file()
    bpy.ops.arabesque.add_grammar(preset="GOTHIC_TRACERY")
    live = _editing_another_object()
    bpy.ops.arabesque.make_static()
    yield Ratio("Editing an object beside a live grammar", live, "beside a static one", _editing_another_object(), 1.5)
