"""Adding fretwork, and changing its lists of lines and widths."""

import re
from typing import cast

import numpy as np
from bpy.props import EnumProperty, StringProperty
from bpy.types import Context, Object

from ..addon import live
from ..addon.deferred import fretwork_adding
from ..addon.live.job import placed_in_world
from ..addon.live.properties import property_values, with_parameters
from ..addon.ornaments.fretwork.ornament import ORNAMENT
from ..addon.rules import slots
from ..addon.scene.animation import remove_item
from ..addon.scene.narrowing import sure
from ..addon.scene.reading import is_filled, read_drawing
from ..addon.scene.state import Settings, data_of, settings_of_data
from ..geometry.base.arrays import Floats
from ..geometry.base.errors import GeometryError
from ..geometry.parameters.fields import settings_of
from .adding import AddOrnament
from .base import OrnamentOperator

# Blender does not copy the strings that an enum's `items` callback returns, so this list keeps them alive.
_choices: list[tuple[str, str, str]] = []


@with_parameters(ORNAMENT.parameters)
class ARABESQUE_OT_add_fretwork(AddOrnament):
    """Add bars along the selected curves or text, or along new lines: a screen to cut, glass, or woven ribbons"""

    bl_idname = "arabesque.add_fretwork"
    bl_label = "Add Fretwork"
    ornament = ORNAMENT

    lines: StringProperty(
        name="Lines", description="The object or collection to follow, instead of the selection", options={"SKIP_SAVE"}
    )
    outline: StringProperty(name="Outline", description="An object or collection to clip to", options={"SKIP_SAVE"})

    def shown_settings(self) -> list[str]:
        return ["width", "join", "fill", "form", "thickness", "glazed"]

    def add(self, context: Context) -> Object:
        self._outline = slots.named(self.outline, "outline")
        if named := slots.named(self.lines, "lines"):
            self._sources = [named]
        else:
            chosen = [obj for obj in context.selected_objects if obj.type in slots.DRAWABLE and obj != self._outline]
            self._sources = [
                placed.object for placed in placed_in_world(chosen) if any(len(c.pieces) for c in placed.chains())
            ]
        drawn = [obj for source in self._sources for obj in slots.objects_of(source)]
        read = read_drawing(placed_in_world(drawn), "The lines")
        if self._sources and not read.drawing.length():
            raise GeometryError(f"“{self._sources[0].name}” has no lines: choose curves, text or loose edges")
        self._frame = read.frame.copy()
        self._frame[:, 3] = read.frame @ np.append(np.mean(read.drawing.bounds(), axis=0), [0, 1])
        is_set = self.properties.is_property_set
        width = cast(Settings, self).width if is_set("width") and cast(Settings, self).width > 0 else None
        suited = fretwork_adding.suited_to(read.drawing if drawn else fretwork_adding.roundel(), width)
        for name, value in (property_values(self, suited) | {"fill": any(map(is_filled, drawn))}).items():
            if not is_set(name) and (name == "fill" or settings_of(suited)[name].power):
                setattr(self, name, value)
        made = super().add(context)
        for obj in (*drawn, *slots.objects_of(self._outline)):
            fretwork_adding.step_back(obj)
        return made

    def place(self, context: Context) -> Floats | None:
        return self._frame if self._sources else None

    def prepare(self, context: Context, obj: Object, settings: Settings) -> None:
        for source in self._sources or [fretwork_adding.new_lines(context, obj, fretwork_adding.roundel())]:
            slots.hold(settings.lines.add(), "object", source)
        slots.hold(settings, "outline", self._outline)


class _FretworkOperator(OrnamentOperator):
    kinds = ("fretwork",)
    bl_options = {"UNDO"}

    def run(self, context: Context) -> None:
        data = sure(data_of(context.active_object))
        with live.paused():
            self.change(settings_of_data(data))
        live.refresh(data)

    def change(self, settings: Settings) -> None:
        """Edit the settings, while rebuilds are paused."""
        raise NotImplementedError


class ARABESQUE_OT_add_fretwork_lines(_FretworkOperator):
    """Follow the other selected objects too; or, if there are none, add a place for one"""

    bl_idname = "arabesque.add_fretwork_lines"
    bl_label = "Add Lines"

    def run(self, context: Context) -> None:
        self._more = [o for o in context.selected_objects if o != context.active_object and o.type in slots.DRAWABLE]
        super().run(context)

    def change(self, settings: Settings) -> None:
        held = [item.object for item in settings.lines]
        for obj in (obj for obj in self._more if obj not in held):
            settings.lines.add().object = obj
            fretwork_adding.step_back(obj)
        if len(settings.lines) == len(held):
            settings.lines.add()


def _labels(_operator: object, context: Context | None) -> list[tuple[str, str, str]]:
    data = data_of(context.active_object) if context else None
    _choices[:] = [(name, name, "") for name in (live.figures(data).get("labels", ()) if data else ())]
    return _choices


class ARABESQUE_OT_add_label_width(_FretworkOperator):
    """Give the lines of one material a width of their own"""

    bl_idname = "arabesque.add_label_width"
    bl_label = "Width by Label"

    label: EnumProperty(name="Label", description="The lines' material", items=_labels)

    def change(self, settings: Settings) -> None:
        if self.label and self.label not in settings.widths:
            item = settings.widths.add()
            item.name, item.width = self.label, settings.width


class ARABESQUE_OT_remove_fretwork_item(_FretworkOperator):
    """Take this out of the list"""

    bl_idname = "arabesque.remove_fretwork_item"
    bl_label = "Remove"
    bl_options = {"UNDO", "INTERNAL"}

    item: StringProperty(name="Item", description="The list and the place in it, such as widths[0]")

    def change(self, settings: Settings) -> None:
        found = re.fullmatch(r"(lines|widths)\[(\d{1,9})\]", self.item)
        if not found or int(found[2]) >= len(getattr(settings, found[1])):
            raise GeometryError(f"There is no item “{self.item}”: name one such as lines[1] or widths[0]")
        remove_item(getattr(settings, found[1]), int(found[2]))


CLASSES = (
    ARABESQUE_OT_add_fretwork,
    ARABESQUE_OT_add_fretwork_lines,
    ARABESQUE_OT_add_label_width,
    ARABESQUE_OT_remove_fretwork_item,
)
