"""The handles, as one gizmo that draws them all and knows which is under the mouse."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import bpy
import numpy as np
from bpy.types import Context

from ...geometry.base.arrays import Complexes
from ..scene.narrowing import sure
from ..scene.views import on_screen
from . import guides
from .pens import RIM, WHITE, fill, write

if TYPE_CHECKING:
    from ..handles.shown import Spot

# In pixels: a handle's radius, and how near the mouse must come to it.
_SIZE, _REACH = 5.5, 11
_COLORS = {
    "dot": (0.25, 0.8, 1.0, 1.0),
    "square": (1.0, 0.82, 0.2, 1.0),
    "diamond": (1.0, 0.5, 0.75, 1.0),
    "plus": (0.45, 1.0, 0.5, 1.0),
}


def _fan(corners: Complexes) -> Complexes:
    return np.column_stack([0 * corners, corners, np.roll(corners, -1)]).ravel()


_QUARTERS = 1j ** np.arange(4)
_TRIANGLES = {
    "dot": _fan(np.exp(2j * np.pi * np.arange(16) / 16)),
    "square": _fan((0.8 + 0.8j) * _QUARTERS),
    "diamond": _fan(1.35 * _QUARTERS),
    "plus": _fan(np.outer(_QUARTERS, [1.25 - 0.4j, 1.25 + 0.4j, 0.4 + 0.4j]).ravel()),
}


@dataclass
class _Pointed:
    """The handle that is under the mouse, or is being dragged."""

    spot: "Spot | None" = None


pointed = _Pointed()


def spot_at(context: Context, place: complex) -> "Spot | None":
    """The handle at a place of the region. Those of the active ornament come before the parts of others."""
    for spots, places in (_in_view(context, guides.overlay(context).spots), _in_view(context, guides.parts(context))):
        distances = np.abs(places - place)
        if distances.min(initial=np.inf) <= _REACH * sure(context.preferences).system.ui_scale:
            return spots[distances.argmin()]
    return None


def _in_view(context: Context, spots: "Sequence[Spot]") -> "tuple[list[Spot], Complexes]":
    """The spots that are in front of the viewer and clear of the points beside them, with their places in pixels."""
    places = on_screen(context, np.reshape([spot.point for spot in spots], (-1, 3)))
    seen = np.isfinite(places)
    for index, spot in enumerate(spots):
        if spot.beside is not None:
            apart = abs(places[index] - on_screen(context, spot.beside))
            seen[index] &= apart > 1.3 * _REACH * sure(context.preferences).system.ui_scale
    return [spots[index] for index in np.flatnonzero(seen)], places[seen]


class ARABESQUE_GT_handles(bpy.types.Gizmo):
    def draw(self, context: Context) -> None:
        spots, places = _in_view(context, guides.overlay(context).spots)
        size, shapes = _SIZE * sure(context.preferences).system.ui_scale, np.array([spot.shape for spot in spots])
        for shape, color in _COLORS.items():
            if (shapes == shape).any():
                fill(places[shapes == shape, None] + 1.35 * size * _TRIANGLES[shape], RIM)
                fill(places[shapes == shape, None] + size * _TRIANGLES[shape], color)
        if (self.is_highlight or self.is_modal) and (spot := pointed.spot):
            spot = next((other for other in spots if other.name == spot.name), spot)
            place = complex(on_screen(context, spot.point))
            fill(place + 1.7 * size * _TRIANGLES[spot.shape], RIM)
            fill(place + 1.3 * size * _TRIANGLES[spot.shape], WHITE)
            write(context, spot.label, place + 2.6j * size)

    def test_select(self, context: Context, location: Sequence[int]) -> int:  # type: ignore[override]
        spot = spot_at(context, complex(*location))
        if spot is not pointed.spot and not self.is_modal:
            pointed.spot = spot
            sure(context.region).tag_redraw()
        return 0 if spot else -1


class ARABESQUE_GGT_handles(bpy.types.GizmoGroup):
    bl_label = "Arabesque Handles"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SHOW_MODAL_ALL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.mode == "OBJECT" and guides.shows_overlays(context)

    def setup(self, context: Context) -> None:
        gizmo = self.gizmos.new("ARABESQUE_GT_handles")
        gizmo.target_set_operator("arabesque.drag_handle")
        gizmo.use_draw_modal, gizmo.use_tooltip = True, False


CLASSES = (ARABESQUE_GT_handles, ARABESQUE_GGT_handles)
