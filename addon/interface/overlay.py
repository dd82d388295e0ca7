"""Drawing the matches on show over the 3D viewport."""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from gpu_extras.batch import batch_for_shader

from ...geometry.base.errors import GeometryError
from ..rules import search
from ..scene import handlers
from .pens import Style, line_shader, pen

STYLES = {
    "matches": Style((0.1, 0.65, 1.0, 0.75), 3),
    "current": Style((1.0, 0.85, 0.1, 1.0), 6),
    "erased": Style((1.0, 0.2, 0.2, 1.0), 2.5),
    "added": Style((0.25, 1.0, 0.45, 1.0), 2.5),
    "registration": Style((1.0, 0.45, 0.9, 1.0), 1.5),
}
_batches: dict[str, tuple[Any, Any]] = {}
_handles: list[Any] = []


def layers(panel: Any) -> dict[str, Any]:
    """The layers to draw, from the bottom up, each with the values on which its lines depend."""
    found = search.current()
    if found is None:
        return {}
    result: dict[str, Any] = {}
    if len(found.matches):
        result |= {"matches": found, "current": (found, found.index)}
        if panel.preview != "NONE" and (found.query.rule.right or panel.preview == "ALL"):
            which = found.index if panel.preview == "CURRENT" else (panel.where, panel.chance)
            result["erased"] = result["added"] = found, which, panel.variants, panel.variant, panel.seed
    return result | ({"registration": found} if panel.show_registration else {})


def _draw() -> None:
    context: Any = bpy.context
    panel = context.scene.arabesque_rule
    shown, found = layers(panel), search.current()
    if found is None or not context.space_data.overlay.show_overlays:
        _batches.clear()
        return
    with pen(context) as draw:
        for name, key in shown.items():
            if name not in _batches or _batches[name][0] != key:
                try:
                    ends: Any = found.lines(name, panel).astype("float32", order="C")
                except GeometryError as error:
                    found.advice, ends = str(error), []
                _batches[name] = key, batch_for_shader(line_shader(), "LINES", {"pos": ends}) if len(ends) else None
            if batch := _batches[name][1]:
                draw(batch, STYLES[name])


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


_HANDLERS = {"depsgraph_update_post": _follow, "load_post": _forget, "undo_post": _forget, "redo_post": _forget}


def register() -> None:
    handlers.attach(_HANDLERS)
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    handlers.detach(_HANDLERS)
    search.clear()
    _batches.clear()
