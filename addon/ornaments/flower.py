"""The live flower curve."""

from typing import Any

import bpy

from ...geometry.parameters.flower import PRESETS, FlowerParameters
from ..interface import layouts
from ..live import figures
from ..ornament import Build, Ornament
from ..properties import read_parameters, with_parameters
from ..units import area_text, length_text


@with_parameters(FlowerParameters)
class ArabesqueFlower(bpy.types.PropertyGroup):
    """A flower's settings."""


def build(job: Build) -> None:
    from ...geometry.flowers import flower
    from ..spline_writing import write_curves

    given = read_parameters(job.settings, FlowerParameters)
    curve = flower(given.a, given.b, given.c, given.pairs)
    write_curves(job.data, [curve])
    job.figures.update(length=curve.length(), area=curve.area())


def draw(layout: Any, context: Any, settings: Any) -> None:
    layouts.properties(layout, settings, "a", "b", "c", "pairs")
    layouts.curve_finish(layout, settings.id_data)
    measured = figures(settings.id_data)
    if measured:
        scene = context.scene
        layouts.readings(layout, Length=length_text(scene, measured["length"]), Area=area_text(scene, measured["area"]))


ORNAMENT = Ornament("flower", "Flower", "FREEZE", "CURVE", FlowerParameters, ArabesqueFlower, build, draw, 10, PRESETS)
