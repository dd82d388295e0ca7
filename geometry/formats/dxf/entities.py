"""DXF's curves, traced exactly."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats, cross
from ..affine import IDENTITY, Affine
from ..tracing import Tracer, finite

Trace = Callable[[Tracer, Any], None]

IN_OWN_PLANE = {"CIRCLE", "ARC", "LWPOLYLINE", "POLYLINE", "INSERT", "HATCH", "MPOLYGON"}
"""The entities whose coordinates are in a plane of their own, at right angles to their extrusion."""

_DEPTHS = "depths in 3D"
_EMPTY = "shapes with no size"
# The flag of a polyline's vertex that is a spline's control point, and so is not on the curve.
_FRAME_VERTEX = 16
# By how many points a closed spline is extended past its seam. An end's influence falls by half or more per point.
_SEAM_OVERLAP = 24
# How far 2π may be overshot by rounding, as in 6.2832. Wrapped round, such an ellipse would be a tiny arc.
_ROUNDED_TURN = 1e-4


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


def conic(tracer: Tracer, centre: Any, u: complex, v: complex, start: float, end: float) -> None:
    """An arc runs forwards from `start` to `end`, and angles a turn apart, however rounded, make a whole one."""
    span = finite(end - start)
    whole = abs(span) > 1 and -1e-6 < math.remainder(span, math.tau) < _ROUNDED_TURN
    if span and u and v:
        tracer.arc(complex(centre.x, centre.y), u, v, start, math.tau if whole else span % math.tau)
        tracer.end_path(whole)
    else:
        tracer.skip(_EMPTY)


def _circle(tracer: Tracer, entity: Any) -> None:
    radius = abs(entity.dxf.radius)
    conic(tracer, entity.dxf.center, radius, radius * 1j, 0.0, math.tau)


def _arc(tracer: Tracer, entity: Any) -> None:
    dxf = entity.dxf
    radius = abs(dxf.radius)
    conic(tracer, dxf.center, radius, radius * 1j, math.radians(dxf.start_angle), math.radians(dxf.end_angle))


def _ellipse(tracer: Tracer, entity: Any) -> None:
    dxf = entity.dxf
    major, normal = dxf.major_axis, dxf.extrusion.normalize()
    if math.hypot(normal.x, normal.y) > 1e-9:
        tracer.skip(_DEPTHS if abs(normal.z) > 1e-12 else "curves seen edge-on")
    if not abs(normal.z) <= 1e-12:
        minor, start, end = normal.cross(major) * dxf.ratio, dxf.start_param, dxf.end_param
        u, v = complex(major.x, major.y), complex(minor.x, minor.y)
        conic(tracer, dxf.center, u, v, start, end if end != start else start + math.tau)


def bulged(tracer: Tracer, vertices: list[Sequence[float]], closed: bool) -> None:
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
    bulged(tracer, [(x, y, bulge) for x, y, _, _, bulge in rows], entity.closed)


def _polyline(tracer: Tracer, entity: Any) -> None:
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        tracer.skip("surfaces")
        return
    vertices = [vars(vertex.dxf) for vertex in entity.vertices]
    vertices = [vertex for vertex in vertices if not vertex.get("flags", 0) & _FRAME_VERTEX]
    _note_depth(tracer, [vertex["location"].z for vertex in vertices])
    bulged(tracer, [(v["location"].x, v["location"].y, v.get("bulge", 0.0)) for v in vertices], entity.is_closed)


def _spline(tracer: Tracer, entity: Any) -> None:
    (_by_control_points if len(entity.control_points) else _through_fit_points)(tracer, entity)
    if not tracer.end_path():
        tracer.skip(_EMPTY)


def _by_control_points(tracer: Tracer, entity: Any) -> None:
    """Polylines, conics and cubic Béziers that are written as splines become those again."""
    degree, knots, weights = entity.dxf.degree, list(entity.knots), list(entity.weights)
    points = np.reshape(entity.control_points.values, (-1, 3))
    _note_depth(tracer, points[:, 2].tolist())
    if entity.closed and _lacks_its_wrap(points, knots, degree):
        points, weights = np.vstack([points, points[:degree]]), weights + weights[:degree]
        knots = list(map(float, range(len(points) + degree + 1)))
    plain, chain = len(set(weights)) < 2, _is_bezier_chain(knots, degree, len(points))
    if chain and degree == 3 and plain:
        flat = points[:, :2].ravel().tolist()
        for first in range(0, len(flat) - 2, 6):
            tracer.cubic(*flat[first : first + 8])
    elif chain and degree == 1:
        for start, end in pairwise(points[:, :2].tolist()):
            tracer.segment(*start, *end)
    elif (
        chain and degree == 2 and not plain and (arcs := _arcs([complex(x, y) for x, y, _ in points.tolist()], weights))
    ):
        for arc in arcs:
            tracer.arc(*arc)
    else:
        tracer.spline(points[:, :2], degree, knots or None, weights or None)


def _lacks_its_wrap(points: Floats, knots: list[float], degree: int) -> bool:
    """LibreCAD writes a closed spline with the points and knots of an open one, and draws it uniform and periodic."""
    if not 0 < degree < len(points) or len(set(knots[: degree + 1])) > 1:
        return False
    near = 1e-3 * np.ptp(points, axis=0).max()
    return bool(np.abs(points[0] - points[-1]).max() > near)


def _is_bezier_chain(knots: list[float], degree: int, count: int) -> bool:
    if not 0 < degree < min(count, 4) or (count - 1) % degree or len(knots) != count + degree + 1:
        return False
    breaks = knots[1:-1:degree]
    return all(knots[k:-1:degree] == breaks for k in range(2, degree + 1)) and all(a < b for a, b in pairwise(breaks))


def _arcs(points: list[complex], weights: list[float]) -> list[tuple[complex, complex, complex, float, float]]:
    """The arcs that a chain of conics draws, or none if a piece is not elliptic.

    This is `arcs.from_conics` on plain numbers, which for one short spline at a time measures 50 times as fast.
    """
    if len(weights) != len(points) or not all(1e-100 < weight < 1e100 for weight in weights):
        return []
    arcs = []
    for k in range(1, len(points), 2):
        w = weights[k] / math.sqrt(weights[k - 1] * weights[k + 1])
        middle, half = (points[k + 1] + points[k - 1]) / 2, (points[k + 1] - points[k - 1]) / 2
        bulge = points[k] - middle
        if not (w < 1 - 1e-7 and abs(cross(bulge, half)) > 1e-12 * abs(half) ** 2):
            return []
        u = bulge * w / ((1 - w) * (1 + w))
        arcs.append((middle - w * u, u, half / math.sqrt((1 - w) * (1 + w)), -math.acos(w), 2 * math.acos(w)))
    return arcs


def _through_fit_points(tracer: Tracer, entity: Any) -> None:
    """The spline that CAD programs draw: cubic, with chord lengths for knots, and straight at a free end."""
    rows = np.reshape(entity.fit_points.values, (-1, 3)).tolist()
    _note_depth(tracer, [z for _, _, z in rows])
    points = [point for point, _ in groupby(complex(x, y) for x, y, _ in rows + rows[: int(entity.closed)])]
    given = [vars(entity.dxf).get(name) for name in ("start_tangent", "end_tangent")]
    tangents = [complex(*tangent.normalize().vec2) if tangent else None for tangent in given]
    if len(points) < 2:
        return
    # A closed spline is the middle of an open one that goes well past its seam both ways.
    more = _SEAM_OVERLAP if entity.closed and not any(tangents) else 0
    around = [points[k % (len(points) - 1)] for k in range(-more, len(points) + more)] if more else points
    slopes = _slopes(around, *tangents)[more:]
    for k, (start, end) in enumerate(pairwise(points)):
        first, second = start + slopes[k] * abs(end - start) / 3, end - slopes[k + 1] * abs(end - start) / 3
        tracer.cubic(start.real, start.imag, first.real, first.imag, second.real, second.imag, end.real, end.imag)


def _slopes(points: list[complex], first: complex | None, last: complex | None) -> list[complex]:
    """The spline's derivatives at its points: a tridiagonal system, solved by the Thomas algorithm."""
    chords = [(abs(b - a), (b - a) / abs(b - a)) for a, b in pairwise(points)]
    rows = [(0.0, 2.0, 1.0, 3 * chords[0][1]) if first is None else (0.0, 1.0, 0.0, first)]
    rows += [(k, 2 * (h + k), h, 3 * (k * before + h * after)) for (h, before), (k, after) in pairwise(chords)]
    rows += [(1.0, 2.0, 0.0, 3 * chords[-1][1]) if last is None else (0.0, 1.0, 0.0, last)]
    swept = [(0.0, 0j)]
    for below, middle, above, value in rows:
        pivot = middle - below * swept[-1][0]
        swept.append((above / pivot, (value - below * swept[-1][1]) / pivot))
    slopes = [0j]
    for share, value in swept[:0:-1]:
        slopes.append(value - share * slopes[-1])
    return slopes[:0:-1]


def _note_depth(tracer: Tracer, heights: list[float]) -> None:
    if heights and max(heights) - min(heights) > 1e-9:
        tracer.skip(_DEPTHS)


ENTITIES: dict[str, Trace] = {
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
