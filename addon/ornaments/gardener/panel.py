"""The gardener's spline's controls, which also show while one of its pins is active."""

from typing import Any

import bpy

from ... import layouts
from ...live import figures
from ...live.ornament import ornament_of
from ...scene.units import area_text, length_text


def draw_settings(layout: Any, context: Any, settings: Any) -> None:
    """All of the panel."""
    measured = figures(settings.id_data)
    _draw_string(layout, settings)
    layouts.properties(layout, settings, "rings", *["ring_step"] * (settings.rings > 1))
    if settings.rings > 1 and not settings.ring_step:
        layouts.hint(layout, "0 adds the slack again")
    if "tolerance" in measured:
        layout.prop(settings, "tolerance")
        layouts.hint(layout, f"Within {length_text(context.scene, measured['tolerance'])}")
    _draw_readings(layout, context, measured)
    layout.operator("arabesque.export_plan", icon="FILE_IMAGE")
    _draw_sources(layouts.section(layout, "Pins"), settings)
    layout.separator(factor=0.4)
    shown = layouts.properties(
        layout, settings, "show_hull", "show_joints", "show_polygon", "show_string", heading="Show"
    )
    if settings.show_string:
        shown.prop(settings, "pen", slider=True)
    layouts.curve_finish(layout, settings.id_data)


def _draw_string(layout: Any, settings: Any) -> None:
    layout.row().prop(settings, "measure", expand=True)
    layout.prop(settings, settings.measure.lower())


def _draw_readings(layout: Any, context: Any, measured: dict[str, Any]) -> None:
    """The measures of the first ring, and of the last if there are several."""
    scene, rings = context.scene, measured.get("rings", [])
    for index in sorted({0, len(rings) - 1}) if rings else ():
        ring = rings[index]
        rows = {"Ring": str(index + 1)} if len(rings) > 1 else {}
        rows["String"], rows["Slack"] = length_text(scene, ring["string_length"]), length_text(scene, ring["slack"])
        rows["Perimeter"], rows["Area"] = length_text(scene, ring["perimeter"]), area_text(scene, ring["area"])
        layouts.readings(layout, **rows)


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
    """The data of the first live gardener's spline of which `obj` gives pins, or None."""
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
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        self.layout.label(text=data.name, icon="CURVE_NCIRCLE")
        if data.arabesque.error:
            layouts.message(self.layout, context, data.arabesque.error, "ERROR")
        _draw_string(self.layout, data.arabesque.gardener)
        _draw_readings(self.layout, context, figures(data))


def _outliner_entry(menu: Any, context: Any) -> None:
    if context.collection and not context.collection.is_embedded_data:
        menu.layout.separator()
        entry = menu.layout.operator(
            "arabesque.add_gardener", text="Gardener's Spline Round This", icon="CURVE_NCIRCLE"
        )
        entry.collection = context.collection.name


CLASSES = (ARABESQUE_UL_pins, ARABESQUE_PT_pin)


def register() -> None:
    bpy.types.OUTLINER_MT_collection.append(_outliner_entry)


def unregister() -> None:
    bpy.types.OUTLINER_MT_collection.remove(_outliner_entry)
