"""The live flower curve."""

from typing import Any

import bpy
import numpy as np

from ...geometry.curves.chains import chains_of_curves
from ...geometry.curves.curve import NurbsCurve
from ...geometry.ornaments.flower import flower
from ...geometry.parameters.flower import PRESETS, FlowerParameters
from .. import layouts
from ..live import figures
from ..live.job import Build
from ..live.ornament import Ornament, Result, Write
from ..live.properties import read_parameters, with_parameters
from ..scene.spline_writing import draft_splines
from ..scene.units import area_text, length_text
from .petals import making_room


@making_room
@with_parameters(FlowerParameters)
class ArabesqueFlower(bpy.types.PropertyGroup):
    """A flower's settings."""


def read(job: Build) -> FlowerParameters:
    return read_parameters(job.settings, FlowerParameters)


def evaluate(given: FlowerParameters) -> Result[NurbsCurve]:
    curve = flower(given.a, given.b, given.c, given.pairs)
    return Result(curve, [chains.transformed(np.eye(4)) for chains in chains_of_curves([curve])])


def write(job: Build, result: Result[NurbsCurve]) -> list[Write]:
    placement = job.placement
    job.figures.update(length=placement.length_of(result.chains), area=placement.area_factor * result.value.area())
    return [Write(job.data, draft_splines(job.curve, result.chains, *placement).commit)]


def draw(layout: Any, context: Any, settings: Any) -> None:
    layouts.properties(layout, settings, "a", "b", "c", "pairs")
    measured = figures(settings.id_data)
    if measured:
        scene = context.scene
        layouts.readings(layout, Length=length_text(scene, measured["length"]), Area=area_text(scene, measured["area"]))


ORNAMENT = Ornament(
    "flower", "Flower", "FREEZE", "CURVE", FlowerParameters, ArabesqueFlower, read, evaluate, write, draw, 10, PRESETS
)
