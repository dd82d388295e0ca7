"""The live fretwork: bars along other objects' lines."""

from dataclasses import replace

import bpy
from bpy.props import CollectionProperty, FloatProperty, StringProperty

from ....geometry.parameters.fretwork import PRESETS, FretworkParameters
from ... import live
from ...deferred import fretwork_building
from ...live.ornament import Ornament
from ...live.properties import read_parameters, with_parameters
from ...rules import slots
from ...scene.state import Settings
from .panel import draw, draw_readings


@slots.with_slots(object=("Lines", "Curves, text or loose edges for the bars to follow"))
class ArabesqueFretworkLines(bpy.types.PropertyGroup):
    """One source of lines."""


class ArabesqueLabelWidth(bpy.types.PropertyGroup):
    """The width for the lines of one label."""

    name: StringProperty(name="Label", description="A material's name, or a colour as #rrggbb", update=live.changed)
    width: FloatProperty(
        name="Width",
        description="Width of the bars along this label's lines; 0 leaves them out",
        subtype="DISTANCE",
        min=0,
        step=0.01,
        precision=4,
        update=live.changed,
    )


@slots.with_slots(outline=("Outline", "Closed curves to which the bars are clipped, in place of a built-in shape"))
@with_parameters(FretworkParameters)
class ArabesqueFretwork(bpy.types.PropertyGroup):
    """A fretwork's settings."""

    lines: CollectionProperty(type=ArabesqueFretworkLines, name="Lines", description="What the bars follow")
    widths: CollectionProperty(type=ArabesqueLabelWidth, name="Widths", description="Other widths, by label")


def _suit(preset: FretworkParameters, settings: Settings) -> FretworkParameters:
    """A built-in preset is a style: it takes the size of the present bars, and keeps the outline.

    The kerf belongs to the machine, so it is not scaled, only limited to a tenth of the bars' width.
    """
    now = read_parameters(settings, FretworkParameters)
    kept = {name: getattr(now, name) for name in ("fill", "shape", "across", "height", "frame")}
    return replace(preset.scaled(now.width / preset.width), kerf=min(preset.kerf, now.width / 10), **kept)


ORNAMENT = Ornament(
    "fretwork",
    "Fretwork",
    "MOD_WIREFRAME",
    "MESH",
    FretworkParameters,
    ArabesqueFretwork,
    lambda job: fretwork_building.read(job),
    lambda recipe: fretwork_building.evaluate(recipe),
    lambda job, result: fretwork_building.write(job, result),
    draw,
    70,
    PRESETS,
    suit=_suit,
    hurried=lambda recipe: recipe._replace(is_preview=True),
    draw_readings=draw_readings,
    tile=lambda result: fretwork_building.tile(result),
)
CLASSES = (ArabesqueFretworkLines, ArabesqueLabelWidth)
