"""The live scroll."""

from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from ....geometry.parameters.scroll import PRESETS, ScrollParameters
from ... import layouts, live
from ...deferred import scroll_evaluating, scroll_reading, scroll_writing
from ...live.ornament import Ornament
from ...live.properties import title, with_parameters
from ...scene.units import length_text
from .circles import ArabesqueCircle, ArabesqueScrollMember, is_circle, leaves_of, tidy

_FORMS = [
    ("ROUND", "Round Bar", "Exact centre lines, whose radii taper the bevel", 0),
    ("FLAT", "Flat Plate", "The filled outline of strokes, leaves and eyes, welded into one shape for cutting", 1),
]


def _is_other_object(settings: Any, obj: Any) -> bool:
    return obj.data != settings.id_data and obj != settings.foliage and not is_circle(obj)


@with_parameters(ScrollParameters)
class ArabesqueScroll(bpy.types.PropertyGroup):
    """A scroll's settings."""

    circles: CollectionProperty(type=ArabesqueScrollMember, name="Circles", description="The control circles")
    form: EnumProperty(items=_FORMS, name="Form", description="What the curve holds", update=live.changed)
    comb: BoolProperty(name="Comb", description="Show the curvature as teeth along the strokes", update=live.changed)
    leaf_object: PointerProperty(
        type=bpy.types.Object,
        name="Object",
        description="An object to set along the strokes instead of leaves; its X axis points away from the stroke",
        poll=_is_other_object,
        update=live.changed,
    )
    outline: PointerProperty(
        type=bpy.types.Object,
        name="Outline",
        description="A closed curve that Grow fills, and that fitted leaves stay inside",
        poll=_is_other_object,
        update=live.changed,
    )
    foliage: PointerProperty(
        type=bpy.types.Object, name="Foliage", description="The child that holds leaves and eyes", options={"HIDDEN"}
    )
    finished_as: StringProperty(name="Finished As", description="The form last given a body", options={"HIDDEN"})
    seed: IntProperty(name="Seed", description="The seed from which it was last grown", options={"HIDDEN"})


def draw(layout: Any, context: Any, settings: Any) -> None:
    buttons = layout.column(align=True)
    buttons.operator("arabesque.add_child_circle", icon="ADD")
    buttons.operator("arabesque.adopt_circles", icon="MESH_CIRCLE")
    layouts.properties(layout, settings, "form", "symmetry", "endless", "loops", "comb")
    layouts.properties(layouts.section(layout, "Strokes"), settings, "width", "taper", "taper_length")
    layouts.properties(layouts.section(layout, "Volutes"), settings, "volutes", "turns", "shrink", "lead", "eye")
    _draw_leaves(layouts.section(layout, "Leaves"), settings)
    growth = layouts.section(layout, "Grow")
    growth.prop(settings, "outline")
    if settings.outline:
        growth.operator("arabesque.grow_scroll", text="Grow Again", icon="FILE_REFRESH").seed = settings.seed + 1
    if settings.form == "FLAT":
        layouts.curve_finish(layout, settings.id_data)
    else:
        layouts.section(layout, "Finish").prop(settings.id_data, "bevel_depth", text="Bevel")
    if measured := live.figures(settings.id_data):
        counts = {name: str(measured[name.lower()]) for name in ("Circles", "Strokes")}
        layouts.readings(layout, **counts, Length=length_text(context.scene, measured["length"]))


def _draw_leaves(layout: Any, settings: Any) -> None:
    row = layout.row()
    row.active = settings.leaf_object is None
    row.prop(settings, "leaves")
    layout.prop(settings, "leaf_object")
    if settings.leaves != "NONE" or settings.leaf_object:
        layouts.properties(layout, settings, "leaf_size", "leaf_spacing", "leaf_angle", "leaf_taper", "leaf_fit")
        row = layout.row()
        row.active = settings.leaf_fit
        row.prop(settings, "bare_volutes")


class ARABESQUE_MT_add_scroll(bpy.types.Menu):
    """Add a scroll"""

    bl_label = "Scroll"

    def draw(self: Any, context: Any) -> None:
        for name in PRESETS:
            self.layout.operator("arabesque.add_scroll", text=title(name)).preset = name.upper()
        self.layout.separator()
        self.layout.operator("arabesque.adopt_circles", text="From Selected Circles")
        self.layout.operator("arabesque.grow_scroll", text="Grow in Active Outline")


ORNAMENT = Ornament(
    "scroll",
    "Scroll",
    "FORCE_VORTEX",
    "CURVE",
    ScrollParameters,
    ArabesqueScroll,
    lambda job: scroll_reading.read_recipe(job),
    lambda recipe: scroll_evaluating.evaluate_scroll(recipe),
    lambda job, result: scroll_writing.write_scroll(job, result),
    draw,
    order=50,
    draw_menu=lambda layout: layout.menu("ARABESQUE_MT_add_scroll", icon="FORCE_VORTEX"),
    input_settings=("arabesque_circle",),
    members="circles",
    outputs=leaves_of,
    tidy=tidy,
    tile=lambda result: result.value.scroll.tile(),
)
CLASSES = (ArabesqueCircle, ArabesqueScrollMember, ARABESQUE_MT_add_scroll)


def register() -> None:
    bpy.types.Object.arabesque_circle = PointerProperty(  # type: ignore[attr-defined]
        type=ArabesqueCircle, name="Control Circle", description="How a scroll's stroke comes to this circle"
    )


def unregister() -> None:
    del bpy.types.Object.arabesque_circle  # type: ignore[attr-defined]
