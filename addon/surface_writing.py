"""Writing a surface, closed in u, into a Blender surface as an exact native NURBS patch."""

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ..geometry.chains import chains_of_curves
from ..geometry.curve import NurbsCurve
from ..geometry.errors import GeometryError
from ..geometry.limits import check_limit
from ..geometry.surface import NurbsSurface
from .spline_writing import as_float32, write_chains

# Blender joins a net row by row, in a time that grows with the square of its size.
MAX_NET_POINTS = 200_000


def write_surface(data: Any, surface: NurbsSurface | None, lines: Sequence[NurbsCurve] = ()) -> None:
    """Replace `data`'s splines with the surface, if there is one, and then the lines."""
    splines = data.splines
    slot = splines[0].material_index if splines else 0
    if surface is None:
        splines.clear()
    else:
        _write_patch(data, surface)
    write_chains(data, chains_of_curves(lines), slots=slot, keep=True)
    if splines:
        splines[0].material_index = slot


def _write_patch(data: Any, surface: NurbsSurface) -> None:
    quilt = surface.as_patches()
    if quilt.weights.shape[1] == 2:
        # Blender joins no rows of only two points.
        quilt = quilt.refined(1, 2)
    # The last row repeats the first, so a cyclic patch leaves it out. Blender's faces look along ∂v × ∂u.
    net = as_float32(np.concatenate([quilt.points, quilt.weights[..., None]], axis=-1)[:0:-1].swapaxes(0, 1))
    check_limit(net.size // 4, MAX_NET_POINTS, "control points", "use fewer petals, less twist or a simpler profile")
    splines, size = data.splines, (net.shape[1], net.shape[0])
    if splines and (splines[0].point_count_u, splines[0].point_count_v) == size:
        for spline in list(splines)[1:]:
            splines.remove(spline)
    else:
        _make_net(data, *size)
    patch = splines[0]
    patch.points.foreach_set("co", net.ravel())
    patch.use_cyclic_u = patch.use_bezier_u = patch.use_endpoint_u = patch.use_bezier_v = patch.use_endpoint_v = True
    patch.use_cyclic_v, patch.use_smooth = False, True
    patch.order_u, patch.order_v = quilt.degrees[0] + 1, quilt.degrees[1] + 1
    patch.resolution_u, patch.resolution_v = data.resolution_u, data.resolution_v


def _make_net(data: Any, count_u: int, count_v: int) -> None:
    """Only an edit-mode operator can make a net. It runs in a scene of its own, so the user's mode is not touched."""
    data.splines.clear()
    row = np.ones((count_v, 4), np.float32)
    row[:, 0] = np.arange(count_v)
    for u in range(count_u):
        points = data.splines.new("NURBS").points
        points.add(count_v - 1)
        row[:, 1] = u
        points.foreach_set("co", row.ravel())
        points.foreach_set("select", np.ones(count_v, bool))
    scene, holder = bpy.data.scenes.new("Arabesque"), bpy.data.objects.new("Arabesque", data)
    try:
        scene.collection.objects.link(holder)
        layer = scene.view_layers[0]
        layer.update()
        layer.objects.active = holder
        place: dict[str, Any] = {"scene": scene, "view_layer": layer, "active_object": holder, "object": holder}
        with bpy.context.temp_override(**place, edit_object=None, area=None, region=None):
            bpy.ops.object.editmode_toggle()
        with bpy.context.temp_override(**place, edit_object=holder, area=None, region=None):
            try:
                bpy.ops.curve.make_segment()
            finally:
                bpy.ops.object.editmode_toggle()
    except RuntimeError as error:
        raise GeometryError(f"Blender could not resize the surface here ({error}): change a setting again") from error
    finally:
        bpy.data.objects.remove(holder)
        bpy.data.scenes.remove(scene)
    if (data.splines[0].point_count_u, data.splines[0].point_count_v) != (count_u, count_v):
        raise GeometryError("Blender could not resize the surface here: change a setting again")
