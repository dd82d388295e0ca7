"""Making a rule by clicking the pieces and faces of a design."""

from typing import TYPE_CHECKING, Any

import bpy
import numpy as np
from bpy.props import CollectionProperty, FloatProperty, FloatVectorProperty
from bpy.types import Context, Event

from ..addon.deferred import editing, highlights, picking, rounding
from ..addon.interface import overlay
from ..addon.rules import search, sides, slots
from ..addon.scene import objects
from ..geometry.base.arrays import Bools, Floats
from ..geometry.base.errors import GeometryError
from ..geometry.planar.plane import flattened
from .base import Operator
from .long_running import NAVIGATION
from .pointing import lines_of_sight
from .rule import open_replacement

if TYPE_CHECKING:
    from ..addon.scene.reading import SceneDrawing
    from ..geometry.grammar.picking import Picker

# How near to a line, in pixels, a click chooses it and not the face beside it.
_LINE_REACH_PIXELS = 7
_HINT = "Click: a piece between crossings, or inside a face    Enter: make the rule    Esc: cancel"


class ArabesqueClick(bpy.types.PropertyGroup):
    """A click on a design."""

    location: FloatVectorProperty(name="Location", description="Where in the world", subtype="XYZ")
    reach: FloatProperty(name="Reach", description="How near a line must be to be chosen; else the face is", min=0)


class ARABESQUE_OT_pick_rule(Operator):
    """Click the pieces between crossings, or inside faces, that make up the shape to find; then press Enter"""

    bl_idname = "arabesque.pick_rule"
    bl_label = "New Rule by Clicking"
    bl_options = {"UNDO"}

    clicks: CollectionProperty(
        type=ArabesqueClick, name="Clicks", description="The clicks, in order", options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select the design")
        return bool(slots.objects_of(_design(context)))

    def run(self, context: Context) -> None:
        design, panel = _design(context), _panel(context)
        read, picker = _read(context)
        choice = self._choice(picker, read.frame)
        if not choice.any():
            raise GeometryError("Nothing is chosen: click on a line of the design, or inside one of its faces")
        objects.leave_edit_mode(context)
        left, right = editing.new_pair(context, picker.drawing_of(choice), read)
        search.clear()
        for name, block in (("design", design), ("left", left), ("right", right)):
            slots.hold(panel, name, block)
        # The pieces ended on crossings, and so should their matches.
        panel.ends = picker.has_loose_ends(choice)
        open_replacement(self, context, slots.objects_of(design), left, right, read.frame)
        self.report({"INFO"}, f"Now edit “{right.name}”, then press Replace")

    def invoke(self, context: Context, event: Event) -> Any:
        if context.area is None or context.area.type != "VIEW_3D":
            self.report({"ERROR"}, "Clicking needs a 3D viewport: in a script, give the clicks")
            return {"CANCELLED"}
        try:
            read, self._picker = _read(context)
            self._frame, self._chosen = read.frame, self._picker.nothing()
        except GeometryError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        overlay.begin_pointing(context, self, _HINT)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Any:
        if event.type in NAVIGATION:
            return {"PASS_THROUGH"}
        key = event.type if event.value == "PRESS" else ""
        if key in ("ESC", "RIGHTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"):
            self.cancel(context)
            return {"CANCELLED"} if key in ("ESC", "RIGHTMOUSE") else self.execute(context)
        if event.type == "MOUSEMOVE" or key == "LEFTMOUSE":
            self._point(context, event, key == "LEFTMOUSE")
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        overlay.end_pointing(context)

    def _point(self, context: Context, event: Event, is_click: bool) -> None:
        picker, frame = self._picker, self._frame
        sights = lines_of_sight(context, event, _LINE_REACH_PIXELS)
        hits = [highlights.ray_on_plane(origin, direction, frame) for origin, direction in sights]
        points = [complex(*hit) for hit in hits if hit is not None]
        if len(points) < 2:
            return
        point, beside = points
        if is_click:
            click = self.clicks.add()
            click.location, click.reach = frame[:3] @ [point.real, point.imag, 0, 1], abs(beside - point)
            self._chosen = picker.toggled(self._chosen, point, abs(beside - point))
        shown = {"matches": picker.at(point, abs(beside - point)), "current": self._chosen}
        overlay.sketch(
            context, {name: highlights.in_space(picker.lines(flags), frame) for name, flags in shown.items()}
        )

    def _choice(self, picker: "Picker", frame: Floats) -> Bools:
        choice = picker.nothing()
        for click in self.clicks:
            choice = picker.toggled(choice, complex(*flattened(np.array(click.location), frame)), click.reach)
        return choice


def _panel(context: Context) -> Any:
    return context.scene.arabesque_rule  # type: ignore[union-attr]


def _design(context: Context) -> bpy.types.Object | bpy.types.Collection | None:
    """The active object, unless that is a side of the rule or part of the panel's design."""
    panel, active = _panel(context), context.active_object
    known = [obj for name in slots.OF_A_SEARCH for obj in slots.objects_of(slots.held(panel, name))]
    return active if slots.objects_of(active) and active not in known else slots.held(panel, "design") or active


def _read(context: Context) -> tuple["SceneDrawing", "Picker"]:
    read, panel = sides.read_design(_design(context)), _panel(context)
    drawing = rounding.with_half_arcs(read.drawing) if panel.rounding else read.drawing
    if not len(drawing):
        raise GeometryError("The design has only points: select one with lines to click")
    return read, picking.Picker(drawing, sides.bearable_tolerance(panel.tolerance, [read]))


CLASSES = (ArabesqueClick, ARABESQUE_OT_pick_rule)
