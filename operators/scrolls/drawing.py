"""Drawing a scroll by hand, and making one from existing curves."""

import bpy
import numpy as np
from bpy.props import BoolProperty, CollectionProperty, FloatProperty, FloatVectorProperty
from bpy.types import Context, Event, Object

from ...addon.deferred import scroll_following, scroll_planting
from ...addon.interface import overlay
from ...addon.ornaments.scroll.circles import scroll_of
from ...addon.scene.narrowing import sure
from ...geometry.base.arrays import Complexes, Floats
from ..adding import Adds
from ..base import Outcome
from ..long_running import NAVIGATION
from ..pointing import facing_plane, point_on
from .base import editing, new_scroll

_HINT = "Drag: draw a stroke, or a branch if it starts on a stem    Ctrl Z: undo    Enter or Esc: finish"
# A drag that is shorter than this is a slip of the hand.
_SHORTEST_STROKE_PIXELS = 12


class ArabesqueStrokePoint(bpy.types.PropertyGroup):
    """A point of a drawn stroke."""

    location: FloatVectorProperty(name="Location", description="Where in the world", subtype="XYZ")


class _Follows(Adds):
    stands_free = False

    tolerance: FloatProperty(
        name="Tolerance",
        description="How far the scroll may stray from a line, as a share of the longest line's size",
        default=1,
        min=0.02,
        max=10,
        subtype="PERCENTAGE",
    )

    def follow(self, context: Context, scroll: Object | None, lines: list[Complexes], frame: Floats) -> Object:
        scroll = scroll or new_scroll(context, scroll_following.drawn_style(lines), frame)
        circles, known = scroll_following.followed(scroll, lines, self.tolerance / 100)
        with editing(context, scroll):
            scroll_planting.add_circles(scroll, circles, known)
        return scroll


class ARABESQUE_OT_add_stroke(_Follows):
    """Add a few circles and anchors that follow a line of points, to the active scroll or to a new one"""

    bl_idname = "arabesque.add_stroke"
    bl_label = "Add Stroke"
    bl_options = {"REGISTER", "UNDO", "INTERNAL"}

    points: CollectionProperty(
        type=ArabesqueStrokePoint, name="Points", description="The line, in order", options={"HIDDEN", "SKIP_SAVE"}
    )
    new: BoolProperty(name="New Scroll", description="Start a scroll of its own", options={"SKIP_SAVE"})

    def add(self, context: Context) -> Object:
        scroll = None if self.new else scroll_of(context.active_object)
        points, guide = np.array([point.location[:] for point in self.points]).reshape(-1, 3), np.eye(4)
        guide[:3, 3] = sure(context.scene).cursor.location
        return self.follow(context, scroll, *scroll_following.lines_of_points(points, scroll, guide))


class ARABESQUE_OT_follow_curves(_Follows):
    """Turn the selected curves into a few circles and anchors that follow them, in the selected scroll or a new one"""

    bl_idname = "arabesque.follow_curves"
    bl_label = "Scroll from Curves"

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select the curves that the scroll is to follow")
        return bool(_loose_curves(context))

    def add(self, context: Context) -> Object:
        scroll = next(filter(None, map(scroll_of, context.selected_objects)), None)
        return self.follow(context, scroll, *scroll_following.lines_of_curves(_loose_curves(context), scroll))


class ARABESQUE_OT_draw_scroll(bpy.types.Operator):
    """Draw strokes by hand. Each becomes a few circles and anchors, and a branch if it starts on a stem"""

    bl_idname = "arabesque.draw_scroll"
    bl_label = "Draw Scroll"

    new: BoolProperty(name="New Scroll", description="Start a scroll of its own", options={"SKIP_SAVE"})

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Drawing needs a 3D viewport in Object Mode: in a script, use add_stroke")
        return context.area is not None and context.area.type == "VIEW_3D" and context.mode == "OBJECT"

    def invoke(self, context: Context, event: Event) -> Outcome:
        self._points: list[Floats] | None = None
        overlay.begin_pointing(context, self, _HINT, "PAINT_BRUSH")
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        if event.value == "PRESS" and event.type in ("ESC", "RIGHTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"):
            self.cancel(context)
            return {"FINISHED"}
        if self._points is None and event.type == "LEFTMOUSE" and event.value == "PRESS" and not event.alt:
            scroll = None if self.new else scroll_of(context.active_object)
            self._frame = scroll_following.space_of(scroll) if scroll else facing_plane(context)
            self._points, self._from, self._moved = [], complex(event.mouse_x, event.mouse_y), 0.0
        if self._points is None:
            is_undo = event.type == "Z" and (event.ctrl or event.oskey)
            return {"PASS_THROUGH"} if event.type in NAVIGATION or is_undo or event.alt else {"RUNNING_MODAL"}
        if (point := point_on(context, event, self._frame)) is not None:
            self._points.append(point)
            self._moved = max(self._moved, abs(complex(event.mouse_x, event.mouse_y) - self._from))
            overlay.sketch(context, {"matches": np.repeat(self._points, 2, axis=0)[1:-1]})
        if event.type == "LEFTMOUSE" and event.value == "RELEASE":
            points, self._points = self._points, None
            overlay.sketch(context, {})
            if self._moved >= _SHORTEST_STROKE_PIXELS:
                self._add(points)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        overlay.end_pointing(context)

    def _add(self, points: list[Floats]) -> None:
        """Each stroke is an operator of its own, and so an undo step."""
        given = [{"name": "", "location": point.tolist()} for point in points]
        try:
            bpy.ops.arabesque.add_stroke("EXEC_DEFAULT", True, points=given, new=self.new)  # type: ignore[attr-defined]
        except RuntimeError as error:
            self.report({"ERROR"}, str(error).removeprefix("Error: ").strip())
        else:
            self.new = False


def _loose_curves(context: Context) -> list[Object]:
    curves = [obj for obj in context.selected_objects if obj.type in ("CURVE", "FONT") and scroll_of(obj) is None]
    return sorted(curves, key=lambda obj: obj != context.active_object)


CLASSES = (ArabesqueStrokePoint, ARABESQUE_OT_add_stroke, ARABESQUE_OT_follow_curves, ARABESQUE_OT_draw_scroll)
