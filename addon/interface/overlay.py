"""Drawing the matches on show over the 3D viewport."""

from typing import Any, Literal

import bpy
import numpy as np
from bpy.app.handlers import persistent

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.rule import RuleParameters
from ..rules import search
from ..scene import handlers
from ..scene.narrowing import sure
from ..scene.state import Settings
from .pens import Style, line_batch, pen

STYLES = {
    "near": Style((0.7, 0.3, 1.0, 1.0), 3),
    "left_out": Style((0.45, 0.45, 0.45, 1.0), 3),
    "matches": Style((0.1, 0.65, 1.0, 0.75), 3),
    "current": Style((1.0, 0.85, 0.1, 1.0), 6),
    "erased": Style((1.0, 0.2, 0.2, 1.0), 2.5),
    "added": Style((0.25, 1.0, 0.45, 1.0), 2.5),
    "registration": Style((1.0, 0.45, 0.9, 1.0), 1.5),
}
_batches: dict[str, tuple[Any, Any]] = {}
_sketches: dict[str, Any] = {}
_draw_handlers: list[Any] = []


def layers(panel: Any) -> dict[str, Any]:
    """The layers to draw, from the bottom up, each with the values on which its lines depend."""
    found = search.current()
    if found is None:
        return {}
    result: dict[str, Any] = {"near": found} if found.matches.known_near else {}
    if len(found.matches):
        state = found, found.left_out.tobytes()
        result |= {"left_out": state} if len(found.left_out) else {}
        result |= {"matches": state, "current": (found, found.index)}
        if panel.preview != "NONE" and (found.query.rule.right or panel.preview == "ALL"):
            settings = [getattr(panel, name) for name in (*settings_of(RuleParameters), "seed")]
            result["erased"] = result["added"] = state, found.index if panel.preview == "CURRENT" else None, settings
    return result | ({"registration": found} if panel.show_registration else {})


def _draw() -> None:
    context: Any = bpy.context
    panel = context.scene.arabesque_rule
    shown, found = layers(panel), search.current()
    if _sketches:
        with pen(context) as draw:
            for name, batch in _sketches.items():
                draw(batch, STYLES[name])
    elif found is None or not context.space_data.overlay.show_overlays:
        _batches.clear()
    else:
        _draw_search(context, found, panel, shown)


def _draw_search(context: bpy.types.Context, found: search.Search, panel: Settings, shown: dict[str, object]) -> None:
    with pen(context) as draw:
        for name, key in shown.items():
            if name not in _batches or _batches[name][0] != key:
                try:
                    ends = found.lines(name, panel)
                except GeometryError as error:
                    found.advice, ends = str(error), np.zeros((0, 3))
                _batches[name] = key, line_batch(ends) if len(ends) else None
            if batch := _batches[name][1]:
                draw(batch, STYLES[name])


def sketch(context: bpy.types.Context, lines: dict[str, Floats]) -> None:
    """Show these lines, by the names of their styles, in place of the matches."""
    _sketches.clear()
    for name, ends in lines.items():
        if len(ends):
            _sketches[name] = line_batch(ends)
    redraw(context)


def begin_pointing(
    context: bpy.types.Context,
    operator: bpy.types.Operator,
    hint: str,
    cursor: Literal["EYEDROPPER", "PAINT_BRUSH", "CROSSHAIR"] = "EYEDROPPER",
) -> None:
    """Hand the mouse to a modal operator, and say in the header what it does."""
    sure(context.window).cursor_modal_set(cursor)
    sure(context.area).header_text_set(hint)
    sure(context.window_manager).modal_handler_add(operator)


def end_pointing(context: bpy.types.Context) -> None:
    sure(context.window).cursor_modal_restore()
    sure(context.area).header_text_set(None)
    sketch(context, {})


def redraw(context: Any) -> None:
    """Have every 3D viewport drawn again."""
    for area in (area for window in context.window_manager.windows for area in window.screen.areas):
        if area.type == "VIEW_3D":
            area.tag_redraw()


@persistent
def _follow(scene: Any, depsgraph: Any) -> None:
    search.follow(scene, depsgraph)


@persistent
def _forget(*_arguments: Any) -> None:
    search.clear()


@persistent
def _undone(*_arguments: Any) -> None:
    search.after_undo(bpy.context.scene)


_HANDLERS = {"depsgraph_update_post": _follow, "load_post": _forget, "undo_post": _undone, "redo_post": _undone}


def register() -> None:
    handlers.attach(_HANDLERS)
    _draw_handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
    handlers.detach(_HANDLERS)
    search.clear()
    _batches.clear()
    _sketches.clear()
