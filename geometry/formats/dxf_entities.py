"""DXF's curves, traced exactly."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .. import arcs as elliptic
from ..arrays import finite_array
from ..curve import NurbsCurve
from ..errors import GeometryError
from .affine import IDENTITY, Affine
from .tracing import Tracer, finite

IN_OWN_PLANE = {"CIRCLE", "ARC", "LWPOLYLINE", "POLYLINE", "INSERT"}
"""The entities whose coordinates are in a plane of their own, at right angles to their extrusion."""

_DEPTHS = "depths in 3D"
_EMPTY = "shapes with no size"
_FRAME_VERTEX = 16


def own_plane(tracer: Tracer, entity: Any) -> Affine:
    """The map from an entity's own plane to the view from above."""
    dxf, kind = entity.dxf, entity.dxftype()
    if not (dxf.extrusion.x or dxf.extrusion.y or dxf.extrusion.z < 0):
        return IDENTITY
    if kind == "POLYLINE" and not entity.is_2d_polyline:
        return IDENTITY
    axes = entity.ocs()
    if math.hypot(axes.uz.x, axes.uz.y) > 1e-9:
        tracer.skip(_DEPTHS)
    level = dxf.insert if kind == "INSERT" else dxf.center if kind in ("CIRCLE", "ARC") else dxf.elevation
    shift = axes.uz * getattr(level, "z", level)
    return axes.ux.x, axes.ux.y, axes.uy.x, axes.uy.y, shift.x, shift.y


def _line(tracer: Tracer, entity: Any) -> None:
    start, end = entity.dxf.start, entity.dxf.end
    tracer.segment(start.x, start.y, end.x, end.y)
    if not tracer.end_path():
        tracer.skip(_EMPTY)
    elif abs(start.z - end.z) > 1e-9:
        tracer.skip(_DEPTHS)


def _point(tracer: Tracer, entity: Any) -> None:
    tracer.point(entity.dxf.location.x, entity.dxf.location.y)


def _conic(tracer: Tracer, centre: Any, u: complex, v: complex, start: float, end: float) -> None:
    """An arc runs forwards from `start` to `end`, and angles a turn apart, however rounded, make a whole one."""
    span = finite(end - start)
    whole = abs(span) > 1 and abs(math.remainder(span, math.tau)) < 1e-6
    if span and u and v:
        tracer.arc(complex(centre.x, centre.y), u, v, start, math.tau if whole else span % math.tau)
        tracer.end_path(whole)
    else:
        tracer.skip(_EMPTY)


def _circle(tracer: Tracer, entity: Any) -> None:
    radius = abs(entity.dxf.radius)
    _conic(tracer, entity.dxf.center, radius, radius * 1j, 0.0, math.tau)


def _arc(tracer: Tracer, entity: Any) -> None:
    dxf = entity.dxf
    radius = abs(dxf.radius)
    _conic(tracer, dxf.center, radius, radius * 1j, math.radians(dxf.start_angle), math.radians(dxf.end_angle))


def _ellipse(tracer: Tracer, entity: Any) -> None:
    dxf = entity.dxf
    major, normal = dxf.major_axis, dxf.extrusion.normalize()
    if math.hypot(normal.x, normal.y) > 1e-9:
        tracer.skip(_DEPTHS if abs(normal.z) > 1e-12 else "curves seen edge-on")
    if not abs(normal.z) <= 1e-12:
        minor, start, end = normal.cross(major) * dxf.ratio, dxf.start_param, dxf.end_param
        u, v = complex(major.x, major.y), complex(minor.x, minor.y)
        _conic(tracer, dxf.center, u, v, start, end if end != start else start + math.tau)


def _bulged(tracer: Tracer, vertices: list[Sequence[float]], closed: bool) -> None:
    """Vertices are x, y and a bulge: the tangent of a quarter of the turn from there to the next."""
    for (x0, y0, bulge), (x1, y1, _) in pairwise(vertices + vertices[:1] * closed):
        # Below this, the centre is so far off that the arc would be less exact than its chord.
        if abs(bulge) < 1e-8 or (x0 == x1 and y0 == y1):
            tracer.segment(x0, y0, x1, y1)
        else:
            half = complex(x1 - x0, y1 - y0) / 2
            reach = half * 1j * (1 / finite(bulge) - bulge) / 2 + half
            radius = abs(reach)
            tracer.arc(complex(x0, y0) + reach, radius, radius * 1j, cmath.phase(-reach), 4 * math.atan(bulge))
    if not tracer.end_path(closed):
        tracer.skip(_EMPTY)


def _light_polyline(tracer: Tracer, entity: Any) -> None:
    rows = np.reshape(entity.lwpoints.values, (-1, 5)).tolist()
    _bulged(tracer, [(x, y, bulge) for x, y, _, _, bulge in rows], entity.closed)


def _polyline(tracer: Tracer, entity: Any) -> None:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        tracer.skip("surfaces")
        return
    vertices = [vars(vertex.dxf) for vertex in entity.vertices]
    vertices = [vertex for vertex in vertices if not vertex.get("flags", 0) & _FRAME_VERTEX]
    _note_depth(tracer, [vertex["location"].z for vertex in vertices])
    _bulged(tracer, [(v["location"].x, v["location"].y, v.get("bulge", 0.0)) for v in vertices], entity.is_closed)


def _spline(tracer: Tracer, entity: Any) -> None:
    if len(entity.control_points):
        degree, knots, weights = entity.dxf.degree, list(entity.knots), list(entity.weights)
        points = np.reshape(entity.control_points.values, (-1, 3))
    else:
        degree, knots, weights, points = _through_fit_points(entity)
    _note_depth(tracer, points[:, 2].tolist())
    if degree == 3 and len(set(weights)) < 2 and _is_bezier_chain(knots, len(points)):
        flat = points[:, :2].ravel().tolist()
        for first in range(0, len(flat) - 2, 6):
            tracer.cubic(*flat[first : first + 8])
    else:
        _trace_curve(tracer, NurbsCurve(points[:, :2], degree, knots or None, weights or None))
    if not tracer.end_path():
        tracer.skip(_EMPTY)


def _is_bezier_chain(knots: list[float], count: int) -> bool:
    if count < 4 or count % 3 != 1 or len(knots) != count + 4:
        return False
    breaks = knots[1:-1:3]
    return breaks == knots[2:-1:3] == knots[3:-1:3] and all(a < b for a, b in pairwise(breaks))


def _trace_curve(tracer: Tracer, curve: NurbsCurve) -> None:
    """Polylines and conics that are written as splines become segments and arcs again."""
    if curve.degree == 1:
        for row in curve.beziers()[0].reshape(-1, 4).tolist():
            tracer.segment(*row)
        return
    if curve.degree == 2 and np.ptp(curve.weights):
        arcs, are_arcs = elliptic.from_conics(*curve.beziers())
        if are_arcs.all():
            for centre, u, v, row in zip(*(z.tolist() for z in (*elliptic.conjugate_form(arcs), arcs)), strict=True):
                tracer.arc(centre, u, v, row[5], row[6])
            return
    tracer.curve(curve)


def _through_fit_points(entity: Any) -> tuple[int, list[float], list[float], Any]:
    """The cubic that CAD programs draw through a spline's fit points."""
    from ezdxf.math import fit_points_to_cad_cv

    points = finite_array(entity.fit_points.values, "Fit points").reshape(-1, 3)
    points = np.concatenate([points, points[: int(entity.closed)]])
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))[: len(points)]]
    if len(points) < 2:
        raise GeometryError("It has neither control points nor two fit points: remove it")
    tangents = [entity.dxf.get("start_tangent"), entity.dxf.get("end_tangent")]
    if len(points) == 2 and not all(tangents):
        return 1, [], [], points
    # A closed spline is the middle of an open one that goes well past its seam both ways.
    more = 20 if entity.closed and len(points) > 3 and not all(tangents) else 0
    around = points[np.arange(-more, len(points) + more) % (len(points) - 1)] if more else points
    spline = fit_points_to_cad_cv(around.tolist(), tangents if all(tangents) else None)
    curve = NurbsCurve([point.xyz for point in spline.control_points], spline.degree, spline.knots())
    curve = curve.trimmed(curve.breaks[more], curve.breaks[-1 - more])
    return curve.degree, curve.knots.tolist(), [], curve.points


def _note_depth(tracer: Tracer, heights: list[float]) -> None:
    if heights and max(heights) - min(heights) > 1e-9:
        tracer.skip(_DEPTHS)


ENTITIES: dict[str, Callable[[Tracer, Any], None]] = {
    "LINE": _line,
    "POINT": _point,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
    "HELIX": _spline,
}
