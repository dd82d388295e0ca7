"""Plain figures, and regions as shapely sees them."""

import numpy as np
import shapely

from arabesque.geometry import Drawing, NurbsCurve, Region


def polyline(points, closed=False):
    points = np.array(points, float)
    return Drawing.from_curves([NurbsCurve(np.vstack([points, points[:1]]) if closed else points, 1)])


def rectangle(x, y, width, height):
    return polyline([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], closed=True)


def circle(x, y, radius):
    return Drawing.from_arrays(arcs=[(x, y, radius, radius, 0, 0, 2 * np.pi)])


def grid(count, side=10.0):
    """The lines of a grid of `count` × `count` squares."""
    x, full = np.arange(count + 1) * side, np.full(count + 1, count * side)
    return Drawing.from_arrays(np.vstack([np.column_stack([x, 0 * x, x, full]), np.column_stack([0 * x, x, full, x])]))


def inside(drawing):
    return Region.from_drawing(drawing)


def rings_of(region, tolerance=2e-6):
    points, edges = region.loops.polygons(tolerance)
    owners = region.loops.owners[edges]
    return [np.column_stack([points.real, points.imag])[owners == k] for k in range(len(region.loops))]


def as_shapely(region, tolerance=2e-6):
    rings, parts = rings_of(region, tolerance), []
    for part in range(region.part_count):
        edge, *holes = (rings[k] for k in np.flatnonzero(region.part_of == part))
        parts.append(shapely.make_valid(shapely.Polygon(edge, holes), method="structure"))
    return shapely.union_all(parts)


def signed_distances(region, points):
    """From each of some shapely points to the region's boundary, negative inside."""
    sides = np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings_of(region)])
    distances = shapely.STRtree(shapely.linestrings(sides)).query_nearest(
        points, return_distance=True, all_matches=False
    )[1]
    return distances * np.where(holds(region, points), -1, 1)


def holds(region, points):
    shapely.prepare(shape := as_shapely(region))
    return shapely.contains(shape, points)
