"""Operators that may take long: from a button they show their progress, and Esc stops them."""

from typing import Any

import bpy

from ..addon.rules.task import Task, Work
from ..geometry.errors import GeometryError
from .base import Operator

NAVIGATION = {"MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM", "NDOF_MOTION"}
_PATIENCE = 0.25


class LongOperator(Operator):
    """Reads the scene in `prepare`, works without it, and changes it only in `finish`. So stopping loses nothing."""

    _task = None  # type: Any
    _timer = None  # type: Any

    def prepare(self, context: Any) -> Work:
        """Read the scene, and return the work to be done."""
        raise NotImplementedError

    def finish(self, context: Any, result: Any) -> None:
        """Write the work's result into the scene."""
        raise NotImplementedError

    def run(self, context: Any) -> None:
        task, self._task = self._task, None
        self.finish(context, task.result() if task else self.prepare(context)(lambda share, text: None))

    def invoke(self, context: Any, event: Any) -> Any:
        return self.execute(context) if bpy.app.background else self.start(context)

    def start(self, context: Any) -> Any:
        """Begin the work, and go modal unless it is soon over."""
        try:
            self._task = Task(self.prepare(context))
        except GeometryError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if self._task.wait(_PATIENCE):
            return self.execute(context)
        self._timer = context.window_manager.event_timer_add(0.1, window=context.window)
        context.window_manager.progress_begin(0, 100)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped: nothing was changed")
            return {"CANCELLED"}
        if self._task.wait(0):
            self._end_display(context)
            return self.execute(context)
        context.window_manager.progress_update(round(100 * self._task.share))
        context.workspace.status_text_set(f"{self._task.text}   {self._task.share:.0%}   (Esc to stop)")
        # Other events are held back, so that the scene stays the one that was read.
        return {"PASS_THROUGH" if event.type in NAVIGATION else "RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        self._task.stop()
        self._task = None
        self._end_display(context)

    def _end_display(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        context.window_manager.progress_end()
        context.workspace.status_text_set(None)
