"""The live scroll."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from ....geometry.base.notes import note
from ....geometry.parameters.scroll import PRESETS, ScrollParameters
from ... import live
from ...deferred import scroll_evaluating, scroll_planting, scroll_reading, scroll_writing
from ...files import gallery
from ...live.ornament import Ornament
from ...live.properties import with_parameters
from ...scene.state import Settings
from .circles import ArabesqueCircle, ArabesqueScrollMember, is_circle, leaves_of, rails_of, tidy
from .panel import draw

_FORMS = [
    ("ROUND", "Bars", "Exact centre lines, with a bar along each", 0),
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
        description="A closed curve that Grow fills and circles touch. The frame and fitted leaves lie inside it",
        poll=_is_other_object,
        update=live.changed,
    )
    section_object: PointerProperty(
        type=bpy.types.Object,
        name="Shape",
        description="A closed curve for the bars' section. Its X axis lies along their width",
        poll=_is_other_object,
        update=live.changed,
    )
    as_mesh: BoolProperty(
        name="Bars as Mesh",
        description="Make round bars a mesh too, with root_distance, root_share and branch_depth for shaders",
        update=live.changed,
    )
    foliage: PointerProperty(
        type=bpy.types.Object, name="Foliage", description="The child that holds leaves and eyes", options={"HIDDEN"}
    )
    finished_as: StringProperty(name="Finished As", description="The form last given a body", options={"HIDDEN"})
    seed: IntProperty(name="Seed", description="The seed from which it was last grown", options={"HIDDEN"})
    roots: StringProperty(
        name="Roots", description="The points from which it was last grown, as JSON", options={"HIDDEN"}
    )


class ARABESQUE_MT_add_scroll(bpy.types.Menu):
    """Add a scroll"""

    bl_label = "Scroll"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        gallery.draw_tiles(self.layout, "scroll", PRESETS, "arabesque.add_scroll", gallery.sets("preset"))
        self.layout.separator()
        self.layout.operator("arabesque.draw_scroll", text="Draw", icon="GREASEPENCIL").new = True
        self.layout.operator("arabesque.follow_curves", text="From Selected Curves")
        self.layout.operator("arabesque.adopt_circles", text="From Selected Circles")
        self.layout.operator("arabesque.grow_scroll", text="Grow in an Outline")


def _admit(preset: ScrollParameters, settings: Settings) -> ScrollParameters:
    if settings.outline or not preset.frame:
        return preset
    note("This scroll has no outline, so the preset's frame is left out")
    return replace(preset, frame=0)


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
    admit=_admit,
    tile=lambda result: result.value.scroll.tile(),
    further_inputs=rails_of,
    hurried=lambda recipe: recipe._replace(is_preview=True),
    designs=PRESETS,
    use_design=lambda context, scroll, name: scroll_planting.take_preset(scroll, name),
)
CLASSES = (ArabesqueCircle, ArabesqueScrollMember, ARABESQUE_MT_add_scroll)


def register() -> None:
    bpy.types.Object.arabesque_circle = PointerProperty(  # type: ignore[attr-defined]
        type=ArabesqueCircle, name="Control Circle", description="How a scroll's stroke comes to this circle"
    )


def unregister() -> None:
    del bpy.types.Object.arabesque_circle  # type: ignore[attr-defined]
