"""Following a render that the window has started, which changes frames on a thread of Blender's.

The window goes on drawing and evaluating the same data meanwhile, unless the interface is locked. So the render's
thread hands its work to the main one, through a timer, and waits. And until the render ends it has the results to
itself: the viewport, which is at another frame, rebuilds nothing.

The main thread may itself be waiting for the render, and then the render's thread must do the work. A window that is
only slow must not be taken for that: while it draws a panel, Blender lets no thread write. A slow one uses the
processor, and a waiting one does not.
"""

import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field

import bpy

_IDLE_INTERVAL = 0.2
_BUSY_INTERVAL = 0.002
# The main thread is waiting if, for this many seconds, the other threads use less than this share of a processor.
_PATIENCE = 2.0
_IDLE_SHARE = 0.03
# Something else, such as a rendered viewport, may keep the processor busy for ever.
_MOST_SECONDS = 30.0


@dataclass
class _Handover:
    """Taking from a list is atomic, so exactly one thread gets the work."""

    waiting: list[Callable[[], None]] = field(default_factory=list)
    unfinished: bool = False
    rendering: bool = False
    afterwards: Callable[[], None] = lambda: None


_handover = _Handover()


def is_on_its_own_thread(depsgraph: bpy.types.Depsgraph) -> bool:
    """Whether a handler that was given this graph runs for a render from the window."""
    return depsgraph.mode == "RENDER" and bool(bpy.app.is_job_running("RENDER"))


def has_the_results() -> bool:
    """Whether a render is using the live objects."""
    return _handover.rendering


def hand_over(work: Callable[[], None]) -> None:
    """From the render's thread: have the main thread do some work, and wait until it is done."""
    _handover.rendering = _handover.unfinished = True
    _handover.waiting.append(work)
    since, used = time.monotonic(), _used_by_other_threads()
    deadline = since + _MOST_SECONDS
    while _handover.unfinished:
        time.sleep(_BUSY_INTERVAL)
        now = time.monotonic()
        if now > since + _PATIENCE:
            if _used_by_other_threads() - used < _IDLE_SHARE * (now - since) or now > deadline:
                _do_what_waits()
            since, used = now, _used_by_other_threads()


def _used_by_other_threads() -> float:
    return time.process_time() - time.thread_time()


def _do_what_waits() -> None:
    try:
        work = _handover.waiting.pop()
    except IndexError:
        return
    try:
        work()
    except Exception:
        # Blender would drop a timer that raises, and every later frame would then wait for it.
        traceback.print_exc()
    finally:
        _handover.unfinished = False


def _serve() -> float:
    # If the render's thread has lost patience and is doing the work, the window must stand still until it is done.
    while _handover.unfinished:
        _do_what_waits()
        time.sleep(_BUSY_INTERVAL * _handover.unfinished)
    if bpy.app.is_job_running("RENDER"):
        return _BUSY_INTERVAL
    if _handover.rendering:
        _handover.rendering = False
        bpy.app.timers.register(_handover.afterwards)
    return _IDLE_INTERVAL


def start(afterwards: Callable[[], None]) -> None:
    """Be ready for renders; `afterwards` is called when one has ended."""
    _handover.afterwards = afterwards
    if not bpy.app.background:
        bpy.app.timers.register(_serve, persistent=True)


def stop() -> None:
    """Stop the timer that `start` registered."""
    _handover.rendering = False
    if bpy.app.timers.is_registered(_serve):
        bpy.app.timers.unregister(_serve)
