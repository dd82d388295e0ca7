"""Going through the matches on show: stepping, picking, flipping, extracting and clearing."""

from typing import Any

from bpy.props import BoolProperty, IntProperty
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d

from ..addon.deferred import editing
from ..addon.interface.overlay import redraw
from ..addon.rules import search
from ..addon.scene import objects
from .base import Operator
from .long_running import NAVIGATION


class _MatchOperator(Operator):
    bl_options = set()

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("There are no matches on show: press Find")
        return context.scene.arabesque_rule.count > 0

    @property
    def found(self) -> Any:
        return search.current()

    def flip(self, context: Any, by: int) -> None:
        """Go on to another way round, and show it."""
        panel = context.scene.arabesque_rule
        panel.variants, panel.variant = "ONE", (panel.variant + by) % self.found.variants
        if panel.preview == "NONE":
            panel.preview = "CURRENT"


class ARABESQUE_OT_step_match(_MatchOperator):
    """Go to the next or the previous match"""

    bl_idname = "arabesque.step_match"
    bl_label = "Step Through Matches"

    by: IntProperty(name="By", description="How many matches to go on; below 0 goes back", default=1)

    def run(self, context: Any) -> None:
        self.found.step(self.by)
        redraw(context)


class ARABESQUE_OT_flip_match(_MatchOperator):
    """Turn or mirror the replacement to the next way in which the shape fits the match"""

    bl_idname = "arabesque.flip_match"
    bl_label = "Flip Match"

    by: IntProperty(name="By", description="How many ways round to go on; below 0 goes back", default=1)

    def run(self, context: Any) -> None:
        self.flip(context, self.by)
        redraw(context)


class ARABESQUE_OT_pick_match(_MatchOperator):
    """Point at a match in the viewport, and click to choose it"""

    bl_idname = "arabesque.pick_match"
    bl_label = "Pick Match"

    def invoke(self, context: Any, event: Any) -> Any:
        if context.area is None or context.area.type != "VIEW_3D":
            self.report({"ERROR"}, "Picking needs a 3D viewport: in a script, set scene.arabesque_rule.match")
            return {"CANCELLED"}
        self._before = self.found.index
        context.window.cursor_modal_set("EYEDROPPER")
        context.area.header_text_set("Click: choose the match    ← →: step    F: flip    Esc: cancel")
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type in NAVIGATION:
            return {"PASS_THROUGH"}
        key = event.type if event.value == "PRESS" else ""
        if not self.poll(context) or key in ("ESC", "RIGHTMOUSE"):
            context.scene.arabesque_rule.match = self._before + 1
            self.cancel(context)
            return {"CANCELLED"}
        if event.type == "MOUSEMOVE" or key == "LEFTMOUSE":
            self._point(context, event)
        elif key in ("LEFT_ARROW", "RIGHT_ARROW"):
            self.found.step(1 if key == "RIGHT_ARROW" else -1)
        elif key == "F":
            self.flip(context, 1)
        if key in ("LEFTMOUSE", "RET", "NUMPAD_ENTER"):
            self.cancel(context)
            return {"FINISHED"}
        redraw(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        context.window.cursor_modal_restore()
        context.area.header_text_set(None)
        redraw(context)

    def _point(self, context: Any, event: Any) -> None:
        # The context's region is the sidebar, where the button was pressed.
        for region in context.area.regions:
            x, y = event.mouse_x - region.x, event.mouse_y - region.y
            if region.type == "WINDOW" and 0 <= x < region.width and 0 <= y < region.height:
                view = region, region.data, (x, y)
                self.found.point_at(region_2d_to_origin_3d(*view), region_2d_to_vector_3d(*view))


class ARABESQUE_OT_extract_matches(_MatchOperator):
    """Copy matches into curve objects of their own; the design stays as it is"""

    bl_idname = "arabesque.extract_matches"
    bl_label = "Extract Matches"
    bl_options = {"UNDO"}

    only_current: BoolProperty(name="Only Current", description="Extract the current match, and not all of them")

    def run(self, context: Any) -> None:
        found = self.found
        matches = found.matches[found.index : found.index + 1] if self.only_current else found.matches
        made = editing.extract(context, matches, found.frame)
        objects.select_only(context, made[0])
        for obj in made:
            obj.select_set(True)


class ARABESQUE_OT_clear_matches(Operator):
    """Take the highlights away"""

    bl_idname = "arabesque.clear_matches"
    bl_label = "Clear Matches"
    bl_options = set()

    def run(self, context: Any) -> None:
        search.clear()
        redraw(context)


CLASSES = (
    ARABESQUE_OT_step_match,
    ARABESQUE_OT_flip_match,
    ARABESQUE_OT_pick_match,
    ARABESQUE_OT_extract_matches,
    ARABESQUE_OT_clear_matches,
)
