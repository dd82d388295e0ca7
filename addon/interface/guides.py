"""Drawing the active ornament's circles, pins and rules over the 3D viewport, with names and what is wrong.

Every line and letter is bright on a dark rim, and so shows on any theme.
"""

import textwrap
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, cast

import bpy
import gpu
from bpy.app.handlers import persistent
from bpy.types import Context, SpaceView3D

from ...geometry.base.arrays import Floats
from ..deferred import handles
from ..scene import handlers
from ..scene.narrowing import sure
from ..scene.views import on_screen, open_span
from .messages import messages
from .pens import RIM, Style, line_batch, pen, write

if TYPE_CHECKING:
    from ..handles.shown import Overlay, Spot

STYLES = {
    "link": Style((1.0, 1.0, 1.0, 0.85), 1),
    "part": Style((0.25, 0.8, 1.0, 1.0), 1.6),
    "result": Style((0.45, 1.0, 0.5, 1.0), 1.6),
    "band": Style((0.25, 0.8, 1.0, 0.8), 1),
    "chosen": Style((1.0, 0.65, 0.15, 1.0), 2),
}
# In pixels: about how wide a letter is, and how high a line.
_LETTER, _LINE = 7, 18
_ALERT = (1.0, 0.55, 0.5, 1.0)
# In pixels: the width allowed per letter of an alert, and how far below the top its first line stands.
_ALERT_LETTER, _ALERT_TOP = 11, 84
_MOST_ALERT_LINES = 4


@dataclass
class _Cache:
    """What has been worked out since the scene last changed, and for which view layer, object and mode."""

    key: object = None
    overlay: "Overlay | None" = None
    parts: "list[Spot] | None" = None
    batches: dict[str, gpu.types.GPUBatch] = field(default_factory=dict)


_cache = _Cache()
_draw_handlers: list[object] = []


def overlay(context: Context) -> "Overlay":
    """The handles and guides on show."""
    key = sure(context.view_layer).as_pointer(), getattr(context.active_object, "session_uid", 0), context.mode
    if _cache.overlay is None or _cache.key != key:
        _forget()
        _cache.key, _cache.overlay = key, handles.overlay_for(context)
    return _cache.overlay


def parts(context: Context) -> "list[Spot]":
    """The circles and pins that can be picked, of any ornament."""
    if _cache.parts is None:
        _cache.parts = handles.parts_to_pick(context)
    return _cache.parts


def shows_overlays(context: Context) -> bool:
    """Whether the viewport has its overlays on."""
    return cast(SpaceView3D, context.space_data).overlay.show_overlays


def _draw_lines() -> None:
    if not shows_overlays(context := bpy.context) or not (lines := overlay(context).lines):
        return
    with pen(context) as draw:
        for name in (name for name in STYLES if len(lines.get(name, ()))):
            if name not in _cache.batches:
                _cache.batches[name] = line_batch(lines[name])
            color, width = STYLES[name]
            draw(_cache.batches[name], Style((*RIM[:3], 0.8 * color[3]), width + 2))
            draw(_cache.batches[name], STYLES[name])


def _write_apart(context: Context, texts: list[tuple[str, Floats]], scale: float) -> None:
    """Write each text above its point, but leave out one that would cover an earlier one."""
    written: list[tuple[complex, float]] = []
    for text, point in texts:
        foot, half = complex(on_screen(context, point)), len(text) * _LETTER * scale / 2
        if all(abs((foot - at).imag) > _LINE * scale or abs((foot - at).real) > half + room for at, room in written):
            write(context, text, foot + 4j * scale)
            written.append((foot, half))


def _draw_texts() -> None:
    if not shows_overlays(context := bpy.context):
        return
    scale = sure(context.preferences).system.ui_scale
    _write_apart(context, overlay(context).texts, scale)
    if alert := next((text for text, is_alert in messages(context) if is_alert), ""):
        left, right = open_span(sure(context.area))
        letters = max(int((right - left) / scale / _ALERT_LETTER), 20)
        for place, line in enumerate(textwrap.wrap(alert, letters)[:_MOST_ALERT_LINES]):
            where = complex((left + right) / 2, sure(context.region).height - (_ALERT_TOP + _LINE * place) * scale)
            write(context, line, where, _ALERT)


@persistent
def _forget(*_arguments: object) -> None:
    if _cache.overlay or _cache.parts is not None:
        vars(_cache).update(vars(_Cache()))


_HANDLERS = dict.fromkeys(
    ("depsgraph_update_post", "frame_change_post", "load_post", "undo_post", "redo_post"), _forget
)


def register() -> None:
    handlers.attach(_HANDLERS)
    _draw_handlers.append(SpaceView3D.draw_handler_add(_draw_lines, (), "WINDOW", "POST_VIEW"))
    _draw_handlers.append(SpaceView3D.draw_handler_add(_draw_texts, (), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _draw_handlers:
        SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
    handlers.detach(_HANDLERS)
    _forget()
