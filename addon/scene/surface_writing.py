"""Writing a surface, closed in u, into a Blender surface as an exact native NURBS patch."""

import ctypes
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Curve, Spline

from ...geometry.base.errors import GeometryError
from ...geometry.base.limits import check_limit
from ...geometry.curves.chains import Chains
from ...geometry.curves.surface import NurbsSurface
from .placement import Placement
from .spline_writing import SplineDraft, as_float32, draft_splines

# Blender samples a net again at every change, several times for each of its points.
MAX_NET_POINTS = 200_000
# The counts of a spline's points lie within this many 32-bit words of its start.
_WORDS = 16


class SurfaceDraft(NamedTuple):
    """A patch's net (rows in v, points in u, 4), if there is one, with its degrees; and lines that follow it."""

    net: np.ndarray | None
    degrees: tuple[int, int]
    lines: SplineDraft

    def commit(self, data: Curve) -> None:
        """Replace `data`'s splines. Each keeps the material and the shading of the one that was in its place."""
        splines = data.splines
        slots, smooth = [spline.material_index for spline in splines] or [0], not splines or splines[0].use_smooth
        splines.clear()
        if self.net is not None:
            patch = _new_patch(data, self.net.shape[1], self.net.shape[0])
            patch.points.foreach_set("co", self.net.ravel())
            patch.use_cyclic_u = patch.use_bezier_u = patch.use_endpoint_u = True
            patch.use_bezier_v = patch.use_endpoint_v = True
            patch.order_u, patch.order_v = self.degrees[0] + 1, self.degrees[1] + 1
            patch.use_smooth = smooth
        self.lines.commit(data, slots=0, keep=True)
        splines.foreach_set("material_index", np.take(np.array(slots, np.int32), np.arange(len(splines)), mode="clip"))


def draft_surface(
    data: Curve, surface: NurbsSurface | None, lines: Sequence[Chains], placement: Placement
) -> SurfaceDraft:
    """Prepare a surface, if there is one, and then some lines."""
    drawn = draft_splines(data, lines, placement.matrix)
    if surface is None:
        return SurfaceDraft(None, (1, 1), drawn)
    check_limit(surface.weights.size, MAX_NET_POINTS, "control points", "use fewer petals or a simpler profile")
    patches = surface.transformed(placement.matrix).as_patches()
    if patches.weights.shape[1] == 2:
        # Blender draws no Bézier direction of only two points.
        patches = patches.refined(1, 2)
    rows = np.concatenate([patches.points, patches.weights[..., None]], axis=-1)
    # The last row repeats the first, so a cyclic patch leaves it out. Blender's faces look along ∂v × ∂u.
    net = as_float32((rows[:0:-1] if np.linalg.det(placement.matrix) > 0 else rows[:-1]).swapaxes(0, 1))
    check_limit(net.size // 4, MAX_NET_POINTS, "control points", "use fewer petals, less twist or a simpler profile")
    _place_of_counts()
    return SurfaceDraft(net, patches.degrees, drawn)


def _new_patch(data: Curve, count_u: int, count_v: int) -> Spline:
    """A new spline with a net of that size.

    Blender stores a net as one row of all its points, with two counts that say how to fold it, and Python may only
    read those. The one official way to a net is an Edit Mode operator, which crashes in a render and is refused during
    a drag. So the row is made in the ordinary way, and the two counts are written where they stand in memory.
    """
    patch = data.splines.new("NURBS")
    patch.points.add(count_u * count_v - 1)
    place = _place_of_counts()
    _words_of(patch)[place : place + 2] = [count_u, count_v]
    return patch


@cache
def _place_of_counts() -> int:
    """Find the two counts in a spare spline, and prove the place by what Blender then reports. Refused if not found."""
    spare = bpy.data.curves.new("Arabesque", "SURFACE")
    try:
        row = spare.splines.new("NURBS")
        row.points.add(7 * 11 - 1)
        words = _words_of(row)
        for place in (k for k in range(_WORDS - 1) if words[k : k + 2] == [7 * 11, 1]):
            words[place : place + 2] = [7, 11]
            reported = row.point_count_u, row.point_count_v, len(row.points)
            words[place : place + 2] = [7 * 11, 1]
            if reported == (7, 11, 7 * 11):
                return place
    finally:
        bpy.data.curves.remove(spare)
    raise GeometryError("This Blender stores surfaces in an unknown way: update Arabesque, or use a Flower Vase")


def _words_of(spline: Spline) -> "ctypes.Array[ctypes.c_int32]":
    return (ctypes.c_int32 * _WORDS).from_address(spline.as_pointer())
