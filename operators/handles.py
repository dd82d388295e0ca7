"""Dragging a handle. The whole drag is one undo step."""

from collections.abc import Sequence

import bpy
import numpy as np
from bpy.props import FloatVectorProperty, StringProperty
from bpy.types import Context, Event, Object

from ..addon import live
from ..addon.deferred import handles
from ..addon.handles.handle import Change, Handle
from ..addon.interface import gizmos
from ..addon.live import previews
from ..addon.scene import objects
from ..addon.scene.narrowing import sure
from ..geometry.base.arrays import Floats, apply_matrix
from ..geometry.base.errors import GeometryError
from .base import Operator, Outcome
from .pointing import point_near

_HINT = "Shift: finer    Esc: cancel"
# A press that moves fewer pixels than this is a click.
_CLICK_PIXELS = 3
# With Shift held, the handle moves by this share of the mouse's movement.
_FINE_SHARE = 0.1


class _Drag:
    """One handle of the active ornament, from taking hold of it until it is let go."""

    def __init__(self, context: Context, name: str, adds_to_selection: bool = False) -> None:
        part = bpy.data.objects.get(name.removeprefix("move "))
        self._active = context.active_object
        target = part if part and name not in _active_handle_names(context) else self._active
        if (owner := handles.owner_of(target)) is None:
            raise GeometryError("There are no handles: select a live ornament")
        self._job = handles.job_for(owner)
        self.space = self._job.moment.space(self._job.owner)
        self.grabbed = self.handle = handles.handle_called(self._job, name)
        self._before: list[Change] = []
        if self.grabbed.spawn:
            with live.paused():
                self.handle = self.grabbed.spawn()
            self._refresh(context)
        if self.handle.part:
            _select(context, self.handle.part, adds_to_selection)

    def move(self, context: Context, to: Floats) -> None:
        """Bring the handle as near as it goes to a point of the ornament's own space."""
        changes = self.handle.changes(to)
        self._before = self._before or [
            change._replace(value=np.array(getattr(change.owner, change.name))[()]) for change in changes
        ]
        self._apply(context, changes)

    def call_off(self, context: Context) -> None:
        """Put everything back as it was."""
        if self.grabbed.spawn:
            with live.paused():
                self._job.stored.circles.remove(len(self._job.stored.circles) - 1)
                bpy.data.objects.remove(sure(self.handle.part))
            self._before = []
        if self._active and self.handle.part:
            objects.select_only(context, self._active)
        self._apply(context, self._before)

    def _apply(self, context: Context, changes: Sequence[Change]) -> None:
        with live.paused():
            for owner, name, value in changes:
                setattr(owner, name, np.asarray(value).tolist())
        self._refresh(context)

    def _refresh(self, context: Context) -> None:
        live.refresh(self._job.data)
        sure(context.view_layer).update()


def _active_handle_names(context: Context) -> list[str]:
    owner = handles.owner_of(context.active_object)
    return [handle.name for handle in handles.display_of(handles.job_for(owner)).handles] if owner else []


def _select(context: Context, part: Object, adds: bool) -> None:
    others = context.selected_objects if adds else []
    objects.select_only(context, part)
    for obj in others:
        obj.select_set(True)


class ARABESQUE_OT_drag_handle(Operator):
    """Drag one of the active ornament's handles"""

    bl_idname = "arabesque.drag_handle"
    bl_label = "Drag Handle"
    bl_options = {"UNDO", "INTERNAL"}

    handle: StringProperty(name="Handle", description="Which handle, such as twist", options={"SKIP_SAVE"})
    location: FloatVectorProperty(
        name="Location", description="Where in the world it is dragged to", subtype="XYZ", options={"SKIP_SAVE"}
    )

    def run(self, context: Context) -> None:
        drag = _Drag(context, self.handle)
        drag.move(context, apply_matrix(np.linalg.pinv(drag.space), np.array(self.location)))

    def invoke(self, context: Context, event: Event) -> Outcome:
        if (spot := gizmos.pointed.spot) is None:
            return {"CANCELLED"}
        try:
            self._drag = drag = _Drag(context, spot.name, event.shift)
        except GeometryError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        gizmos.pointed.spot = spot._replace(name=drag.handle.name)
        self._pressed, self._has_moved = complex(event.mouse_x, event.mouse_y), False
        self._point, self._under = drag.grabbed.point, self._under_the_mouse(context, event, drag.grabbed)
        sure(context.area).header_text_set(_HINT)
        sure(context.window_manager).modal_handler_add(self)
        return {"RUNNING_MODAL"}

    @previews.gesture
    def modal(self, context: Context, event: Event) -> Outcome:
        if event.type == "MOUSEMOVE":
            self._follow(context, event)
        elif event.type in ("ESC", "RIGHTMOUSE"):
            self.cancel(context)
            return {"CANCELLED"}
        elif event.type == "LEFTMOUSE" and event.value == "RELEASE":
            self._end(context)
            return {"FINISHED" if self._has_moved or self._drag.handle.part else "CANCELLED"}
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        with previews.held_off():
            self._drag.call_off(context)
        self._end(context)

    def _follow(self, context: Context, event: Event) -> None:
        self._has_moved |= abs(complex(event.mouse_x, event.mouse_y) - self._pressed) >= _CLICK_PIXELS
        under = self._under_the_mouse(context, event, self._drag.grabbed)
        if self._has_moved and under is not None:
            if self._under is not None:
                self._point = self._point + (under - self._under) * (_FINE_SHARE if event.shift else 1)
            self._under = under
            try:
                self._drag.move(context, self._point)
            except GeometryError as error:
                sure(context.area).header_text_set(str(error))

    def _under_the_mouse(self, context: Context, event: Event, handle: Handle) -> Floats | None:
        return point_near(context, event, self._drag.space, handle.point, handle.axis)

    def _end(self, context: Context) -> None:
        live.finish_previews()
        if context.area:
            context.area.header_text_set(None)


CLASSES = (ARABESQUE_OT_drag_handle,)
