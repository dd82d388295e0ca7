"""Going through the matches on show: stepping, picking, flipping, leaving out, extracting and clearing."""

from typing import Any

from bpy.props import BoolProperty, IntProperty

from ..addon.deferred import editing
from ..addon.interface.overlay import begin_pointing, end_pointing, redraw
from ..addon.rules import search
from ..addon.scene import objects
from ..geometry.base.errors import GeometryError
from .base import Operator
from .long_running import NAVIGATION
from .pointing import lines_of_sight


class _MatchOperator(Operator):
    bl_options = set()

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("There are no matches on show: press Find")
        return context.scene.arabesque_rule.count > 0

    @property
    def found(self) -> Any:
        return search.current()

    def _point(self, context: Any, event: Any) -> bool:
        """Go to the match under the mouse, if that is over the view."""
        sights = lines_of_sight(context, event)
        if sights:
            self.found.point_at(*sights[0])
        return bool(sights)

    def flip(self, context: Any, by: int) -> None:
        """Step to another variant of the match (a turn or a mirror image), and show it."""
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
        begin_pointing(context, self, "Click: choose the match    ← →: step    F: flip    Esc: cancel")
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
        end_pointing(context)


class ARABESQUE_OT_leave_out_matches(_MatchOperator):
    """Click the matches that Replace and Extract All are to pass over. A second click takes one in again"""

    bl_idname = "arabesque.leave_out_matches"
    bl_label = "Leave Out Matches"

    index: IntProperty(
        name="Match",
        description="The match to leave out or take in again, from 0; with -1, the current one",
        default=-1,
        min=-1,
        options={"SKIP_SAVE"},
    )

    def run(self, context: Any) -> None:
        count = len(self.found.matches)
        if self.index >= count:
            raise GeometryError(f"There are {count:,} matches: use an index from 0 to {count - 1}")
        self.found.toggle(self.found.index if self.index < 0 else self.index)
        redraw(context)

    def invoke(self, context: Any, event: Any) -> Any:
        if context.area is None or context.area.type != "VIEW_3D" or self.index >= 0:
            return self.execute(context)
        self._before = self.found.are_left_out
        begin_pointing(context, self, "Click: leave a match out, or take it in again    Enter: done    Esc: cancel")
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type in NAVIGATION:
            return {"PASS_THROUGH"}
        key = event.type if event.value == "PRESS" else ""
        if not self.poll(context) or key in ("ESC", "RIGHTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"):
            if key == "ESC" and self.poll(context) and len(self._before) == len(self.found.matches):
                self.found.leave_out(self._before)
            self.cancel(context)
            return {"CANCELLED" if key == "ESC" else "FINISHED"}
        if (event.type == "MOUSEMOVE" or key == "LEFTMOUSE") and self._point(context, event) and key:
            self.found.toggle(self.found.index)
        redraw(context)
        return {"RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        end_pointing(context)


class ARABESQUE_OT_restore_matches(_MatchOperator):
    """Take in again all the matches that were left out"""

    bl_idname = "arabesque.restore_matches"
    bl_label = "Restore Matches"

    def run(self, context: Any) -> None:
        self.found.leave_out(self.found.are_left_out & False)
        redraw(context)


class ARABESQUE_OT_extract_matches(_MatchOperator):
    """Copy matches into curve objects of their own; the design stays as it is"""

    bl_idname = "arabesque.extract_matches"
    bl_label = "Extract Matches"
    bl_options = {"UNDO"}

    only_current: BoolProperty(name="Only Current", description="Extract the current match, and not all of them")

    def run(self, context: Any) -> None:
        found = self.found
        matches = found.matches[found.index : found.index + 1] if self.only_current else found.wanted
        if not len(matches):
            raise GeometryError("All the matches are left out: restore some")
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
    ARABESQUE_OT_leave_out_matches,
    ARABESQUE_OT_restore_matches,
    ARABESQUE_OT_extract_matches,
    ARABESQUE_OT_clear_matches,
)
