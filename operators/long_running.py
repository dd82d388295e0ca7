"""Operators that may take long: from a button they show their progress, and Esc stops them."""

from collections.abc import Callable  # noqa: F401
from typing import Any

import bpy

from ..addon.rules.task import OutOfTime, Task, Work, time_limit
from ..geometry.base.errors import GeometryError
from .base import Operator

NAVIGATION = {"MIDDLEMOUSE", "WHEELUPMOUSE", "WHEELDOWNMOUSE", "TRACKPADPAN", "TRACKPADZOOM", "NDOF_MOTION"}
# Work that takes longer than this, in seconds, is begun again in another process.
_PATIENCE = 0.5
# How often, in seconds, that process is asked for its progress.
_POLL_INTERVAL = 0.1


class LongOperator(Operator):
    """Reads the scene in `prepare`, works without it, and changes it only in `finish`. So stopping loses nothing."""

    _task = None  # type: Any
    _timer = None  # type: Any
    _outcome = None  # type: Callable[[], object] | None

    def prepare(self, context: Any) -> Work:
        """Read the scene, and return the work to be done."""
        raise NotImplementedError

    def finish(self, context: Any, result: Any) -> None:
        """Write the work's result into the scene."""
        raise NotImplementedError

    def run(self, context: Any) -> None:
        outcome, self._outcome = self._outcome, None
        self.finish(context, outcome() if outcome else self.prepare(context)(lambda share, text: None))

    def invoke(self, context: Any, event: Any) -> Any:
        return self.execute(context) if bpy.app.background else self.start(context)

    def start(self, context: Any) -> Any:
        """Begin the work, and go modal unless it is soon over."""
        try:
            work = self.prepare(context)
            result = work(time_limit(_PATIENCE))
        except GeometryError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        except OutOfTime:
            return self._go_modal(context, work)
        self._outcome = lambda: result
        return self.execute(context)

    def modal(self, context: Any, event: Any) -> Any:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"INFO"}, "Stopped: nothing was changed")
            return {"CANCELLED"}
        if self._task.wait(0):
            self._end_display(context)
            self._outcome = self._task.result
            return self.execute(context)
        share, text = self._task.progress
        context.window_manager.progress_update(round(100 * share))
        context.workspace.status_text_set(f"{text}   {share:.0%}   (Esc to stop)")
        # Other events are held back, so that the scene stays the one that was read.
        return {"PASS_THROUGH" if event.type in NAVIGATION else "RUNNING_MODAL"}

    def cancel(self, context: Any) -> None:
        self._task.stop()
        self._end_display(context)

    def _go_modal(self, context: Any, work: Work) -> Any:
        try:
            self._task = Task(work)
        except OSError:
            # If no process can be started, the work runs here and the window waits.
            return self.execute(context)
        self._timer = context.window_manager.event_timer_add(_POLL_INTERVAL, window=context.window)
        context.window_manager.progress_begin(0, 100)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def _end_display(self, context: Any) -> None:
        context.window_manager.event_timer_remove(self._timer)
        context.window_manager.progress_end()
        context.workspace.status_text_set(None)
