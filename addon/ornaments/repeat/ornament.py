"""The live repeat: a wallpaper, a frieze or a rosette of other objects' curves."""

from dataclasses import replace

import bpy
from bpy.props import BoolProperty
from bpy.types import Context, UILayout

from ....geometry.parameters.repeat import PRESETS, RepeatParameters, has_free_angle, has_free_sides
from ... import layouts, live
from ...deferred import repeat_building
from ...files import gallery
from ...live.ornament import Ornament
from ...live.properties import title, with_parameters
from ...rules import slots
from ...scene.narrowing import sure
from ...scene.state import Settings
from ...scene.units import length_text
from ..subpanels import Subpanel


@slots.with_slots(
    source=("Motif", "The curves to repeat, where they lie in this object's cell, in place of the built-in motif"),
    guide=("Guide", "Closed curves that a wallpaper fills, or the path that a frieze follows"),
)
@with_parameters(RepeatParameters)
class ArabesqueRepeat(bpy.types.PropertyGroup):
    """A repeat's settings."""

    show_cell: BoolProperty(
        name="Show Cell",
        description="Draw the cell in white, its mirrors in blue, its glide lines dashed, and the centres of its turns",
        default=True,
    )


def draw(layout: UILayout, context: Context, settings: Settings) -> None:
    layouts.choice(layout, settings, "kind")
    slots.draw_slot(layout, settings, "source")
    if not slots.held(settings, "source"):
        layout.prop(settings, "motif", text="Built In")
    layout.operator("arabesque.edit_motif", icon="EDITMODE_HLT")
    if settings.kind == "ROSETTE":
        layouts.properties(layout, settings, "count", "mirrored", *["cell"] * (not slots.held(settings, "source")))
    elif settings.kind == "FRIEZE":
        layouts.properties(layout, settings, "frieze", "cell", "placing", "flipped")
    else:
        group = settings.group.lower()
        free = ["height"] * has_free_sides(group) + ["angle"] * has_free_angle(group)
        layouts.properties(layout, settings, "group", "cell", *free)
    layout.prop(settings, "show_cell")
    if measured := live.figures(settings.id_data):
        pitches = dict.fromkeys(length_text(sure(context.scene), pitch) for pitch in measured["pitches"] or ())
        more = {"Pitch": " to ".join(pitches)} if pitches else {}
        layouts.readings(layout, Copies=f"{measured['copies']:,}", **more)


class ARABESQUE_PT_repeat_extent(Subpanel, bpy.types.Panel):
    bl_label = "Outline or Path"
    bl_options = set()
    kinds = ("repeat",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        _draw_extent(layouts.dimmed(layout, settings.kind == "ROSETTE").column(), settings)


def _draw_extent(layout: UILayout, settings: Settings) -> None:
    slots.draw_slot(layout, settings, "guide")
    is_drawn, is_plain = bool(slots.held(settings, "guide")), settings.shape == "PLAIN"
    if not is_drawn:
        layouts.properties(
            layout, settings, "shape", "columns", *["rows"] * (settings.kind != "FRIEZE" or not is_plain)
        )
    if settings.kind == "WALLPAPER" and (is_drawn or not is_plain):
        layout.prop(settings, "edge")


def _suit(preset: RepeatParameters, settings: Settings) -> RepeatParameters:
    """A drawn motif keeps the cell that it was drawn for."""
    return replace(preset, cell=settings.cell, height=settings.height) if slots.held(settings, "source") else preset


class ARABESQUE_MT_add_repeat(bpy.types.Menu):
    """Add a wallpaper, a frieze or a rosette"""

    bl_label = "Repeat"

    def draw(self, context: Context) -> None:
        layout = sure(self.layout)
        layout.operator_context = "INVOKE_REGION_WIN"
        gallery.draw_tiles(layout, "repeat", PRESETS, "arabesque.add_repeat", gallery.sets("preset"))
        layout.separator()
        for name in ("wallpaper", "frieze", "rosette"):
            layout.operator("arabesque.add_repeat", text=f"{title(name)} of Selected").kind = name.upper()


ORNAMENT = Ornament(
    "repeat",
    "Repeat",
    "MOD_ARRAY",
    "CURVE",
    RepeatParameters,
    ArabesqueRepeat,
    lambda job: repeat_building.read(job),
    lambda recipe: repeat_building.evaluate(recipe),
    lambda job, result: repeat_building.write(job, result),
    draw,
    65,
    PRESETS,
    draw_menu=lambda layout: layout.menu("ARABESQUE_MT_add_repeat", icon="MOD_ARRAY"),
    suit=_suit,
    hurried=lambda recipe: repeat_building.hurried(recipe),
    tile=lambda result: result.value.tile,
)
CLASSES = (ARABESQUE_MT_add_repeat, ARABESQUE_PT_repeat_extent)
