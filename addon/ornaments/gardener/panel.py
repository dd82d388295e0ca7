"""The gardener's spline's controls, which also show while one of its pins is active."""

from typing import Any

import bpy
from bpy.types import Context, Object, Scene, UILayout

from ... import layouts
from ...live import figures
from ...live.ornament import ornament_of
from ...scene.narrowing import curve_of, sure
from ...scene.state import Settings
from ...scene.units import area_text, length_text
from ..subpanels import Subpanel


def draw_settings(layout: UILayout, context: Context, settings: Settings) -> None:
    """The main controls."""
    _draw_string(layout, settings)
    layouts.properties(layout, settings, "rings")
    layouts.properties(layouts.dimmed(layout, settings.rings == 1), settings, "ring_step")
    layout.operator("arabesque.place_pins", icon="PINNED")
    layout.operator("arabesque.export_plan", icon="FILE_IMAGE")


def _draw_string(layout: UILayout, settings: Settings) -> None:
    layout.row().prop(settings, "measure", expand=True)
    layout.prop(settings, settings.measure.lower())


def draw_readings(layout: UILayout, context: Context, obj: Object) -> None:
    """The measures of the first ring."""
    for ring in figures(curve_of(obj)).get("rings", [])[:1]:
        _draw_ring(layout, sure(context.scene), ring)


def _draw_ring(layout: UILayout, scene: Scene, ring: dict[str, float]) -> None:
    names = {"String": "string_length", "Slack": "slack", "Edge": "perimeter"}
    lengths = {label: length_text(scene, ring[name]) for label, name in names.items()}
    layouts.readings(layout, **lengths, Area=area_text(scene, ring["area"]))


class ARABESQUE_PT_gardener_pins(Subpanel, bpy.types.Panel):
    bl_label = "Pins"
    kinds = ("gardener",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        _draw_sources(layout, settings)
        if "tolerance" in figures(settings.id_data):
            layouts.properties(layout, settings, "tolerance")


class ARABESQUE_PT_gardener_guides(Subpanel, bpy.types.Panel):
    bl_label = "Guides and Last Ring"
    kinds = ("gardener",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        guides = "show_hull", "show_joints", "show_polygon", "show_string"
        layouts.properties(layout, settings, *guides, heading="Show")
        layouts.dimmed(layout, not settings.show_string).prop(settings, "pen", slider=True)
        for ring in figures(settings.id_data).get("rings", [])[-1:]:
            _draw_ring(layout, sure(bpy.context.scene), ring)


def _draw_sources(layout: Any, settings: Any) -> None:
    row = layout.row()
    row.template_list("ARABESQUE_UL_pins", "", settings, "sources", settings, "active_source", rows=3)
    buttons = row.column(align=True)
    buttons.operator("arabesque.add_pins", text="", icon="ADD")
    buttons.operator("arabesque.remove_pin", text="", icon="REMOVE")
    if 0 <= settings.active_source < len(settings.sources):
        source = settings.sources[settings.active_source]
        if source.object and source.object.type != "EMPTY":
            layouts.properties(layout, source, "use", *["indices"] * (source.use == "POINTS"))
            if source.use == "POINTS" and not source.indices:
                layouts.hint(layout, "All, or such as 0-3, 7")
    layouts.properties(layout, settings, "collection", *["collection_use"] * bool(settings.collection))


def _held_by(obj: Any) -> Any:
    """The data of the first live gardener's spline that takes pins from `obj`, or None."""
    for data in bpy.data.curves if obj and not ornament_of(obj.data) else ():
        if getattr(ornament_of(data), "name", "") == "gardener":
            settings = data.arabesque.gardener  # type: ignore[attr-defined]
            members = settings.collection.all_objects if settings.collection else ()
            if obj.name in members or any(source.object == obj for source in settings.sources):
                return data
    return None


class ARABESQUE_UL_pins(bpy.types.UIList):
    def draw_item(self: Any, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, name: Any) -> None:  # type: ignore[override]
        if item.object and item.object.users_collection:
            layout.label(text=item.object.name, icon_value=layout.icon(item.object.data or item.object))
        else:
            layout.label(text="Deleted", icon="X")


class ARABESQUE_PT_pin(layouts.Sidebar):
    bl_label = "String Round This Pin"
    bl_order = 1

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _held_by(context.active_object) is not None

    def draw(self: Any, context: Any) -> None:
        data = _held_by(context.active_object)
        layout = layouts.split_column(self.layout)
        _draw_string(layout, data.arabesque.gardener)
        layout.operator("arabesque.place_pins", icon="PINNED")


def _outliner_entry(menu: Any, context: Any) -> None:
    if context.collection and not context.collection.is_embedded_data:
        menu.layout.separator()
        entry = menu.layout.operator(
            "arabesque.add_gardener", text="Gardener's Spline Round This", icon="CURVE_NCIRCLE"
        )
        entry.collection = context.collection.name


CLASSES = (ARABESQUE_UL_pins, ARABESQUE_PT_gardener_pins, ARABESQUE_PT_gardener_guides, ARABESQUE_PT_pin)


def register() -> None:
    bpy.types.OUTLINER_MT_collection.append(_outliner_entry)


def unregister() -> None:
    bpy.types.OUTLINER_MT_collection.remove(_outliner_entry)
