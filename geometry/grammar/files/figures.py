"""The figures that a grammar file can draw, each named by one key of an inline table."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...base.arrays import cross, finite_array, to_points
from ...base.errors import GeometryError
from ...curves.arcs import TAU
from ...curves.curve import NurbsCurve
from ...ornaments.flower import flower
from ...ornaments.gardener.strings import gardener
from ...ornaments.scroll.design import scroll
from ...parameters.fields import former_values, settings_of
from ...parameters.scroll import ScrollParameters
from ...planar.drawing import Drawing
from . import values

Table = Mapping[str, Any]
_MOST_SIDES = 100_000


class Figure(NamedTuple):
    """How to draw a figure from its key's value and its table, and the further keys that it takes."""

    draw: Callable[[Any, Table], Drawing]
    keys: tuple[str, ...] = ()


def _needed(table: Table, key: str, example: str) -> Any:
    if key not in table:
        raise GeometryError(f"Add its {key}, as in {key} = {example}")
    return table[key]


def _between(starts: Any, ends: Any) -> Drawing:
    return Drawing.from_arrays(np.concatenate([to_points(starts), to_points(ends)], axis=-1))


def _line(value: Any, _table: Table) -> Drawing:
    corners = values.points(value, 2)
    return _between(corners[:-1], corners[1:])


def _polygon(value: Any, _table: Table) -> Drawing:
    corners = values.points(value, 3)
    return _between(corners, np.roll(corners, -1))


def _rectangle(value: Any, _table: Table) -> Drawing:
    width, height = map(values.size, values.items(value, "a rectangle as [width, height]", 2, 2))
    corners = (np.array([-1, 1, 1, -1]) * width + 1j * np.array([-1, -1, 1, 1]) * height) / 2
    return _between(corners, np.roll(corners, -1))


def _regular(value: Any, table: Table) -> Drawing:
    sides = values.whole(value, 3, _MOST_SIDES)
    corners = values.size(_needed(table, "radius", "50")) * np.exp(1j * TAU * np.arange(sides) / sides)
    return _between(corners, np.roll(corners, -values.whole(table.get("skip", 1), 1, sides - 1)))


def _ellipse(value: Any, table: Table) -> Drawing:
    a, b = map(values.size, values.items(value, "an ellipse as its two radii, [a, b]", 2, 2))
    angles = values.items(table.get("angles", [0, 360]), "angles as [from, to], in degrees", 2, 2)
    start, end = (math.radians(values.number(angle)) for angle in angles)
    if not 0 < abs(end - start) <= TAU * (1 + 1e-9):
        raise GeometryError("The two angles must differ, by 360 degrees at most")
    return Drawing.from_arrays(arcs=[[0, 0, a, b, 0, start, np.clip(end - start, -TAU, TAU)]])


def _circle(value: Any, table: Table) -> Drawing:
    if isinstance(value, list):
        raise GeometryError("Write a circle as its radius, and place it with at: { circle = 10, at = [x, y] }")
    return _ellipse([value, value], table)


def _arc(value: Any, _table: Table) -> Drawing:
    start, middle, end = values.points(value, 3, 3)
    u, v = middle - start, end - start
    area = float(cross(u, v))
    if abs(area) <= 1e-9 * abs(u) * abs(v):
        raise GeometryError("An arc's three points must not lie on one line: move the middle one aside")
    centre = start + 1j * (abs(v) ** 2 * u - abs(u) ** 2 * v) / (2 * area)
    sweep = np.angle((end - centre) / (start - centre)) % math.copysign(TAU, area)
    radius = abs(start - centre)
    return Drawing.from_arrays(arcs=[[centre.real, centre.imag, radius, radius, 0, np.angle(start - centre), sweep]])


def _point(value: Any, _table: Table) -> Drawing:
    return Drawing.from_arrays(points=[to_points(values.point(value))])


def _bezier(value: Any, _table: Table) -> Drawing:
    points = to_points(values.points(value, 4))
    if len(points) % 3 != 1:
        raise GeometryError(f"A chain of cubics has 4, 7, 10… points, not {len(points)}")
    return Drawing.from_arrays(cubics=points[np.arange(0, len(points) - 1, 3)[:, None] + np.arange(4)])


def _nurbs(value: Any, table: Table) -> Drawing:
    knots, weights = (
        [values.number(item) for item in values.items(table[key], f"{key} as a list")] if key in table else None
        for key in ("knots", "weights")
    )
    degree = values.whole(table.get("degree", 3), 1, 1000)
    return Drawing.from_arrays(curves=[NurbsCurve(to_points(values.points(value, 2)), degree, knots, weights)])


def _flower(value: Any, table: Table) -> Drawing:
    a, b, c = map(values.number, values.items(value, "a flower as [a, b, c]", 3, 3))
    return Drawing.from_curves([flower(a, b, c, values.whole(table.get("pairs", 4), 2, 1000))])


def _gardener(value: Any, table: Table) -> Drawing:
    slack = values.size(_needed(table, "slack", "10"))
    return Drawing.from_curves([gardener(to_points(values.points(value, 1)), slack)])


_SCROLL_SETTINGS = tuple(settings_of(ScrollParameters))


def _scroll(value: Any, table: Table) -> Drawing:
    rows = [
        values.items(row, "a circle as [x, y, radius]", 3, 3) for row in values.items(value, "a list of circles", 1)
    ]
    circles = finite_array([[values.number(item) for item in row] for row in rows], "Circles")
    given = values.items(table.get("parents", list(range(len(rows)))), "one parent per circle", len(rows), len(rows))
    parents = [values.whole(parent, 0, len(rows)) - 1 for parent in given]
    settings = {
        key: values.setting_value(ScrollParameters, key, table[key]) for key in _SCROLL_SETTINGS if key in table
    }
    return scroll(circles, parents, **{**former_values(ScrollParameters), **settings}).drawing()


FIGURES = {
    "line": Figure(_line),
    "polygon": Figure(_polygon),
    "rectangle": Figure(_rectangle),
    "regular": Figure(_regular, ("radius", "skip")),
    "circle": Figure(_circle, ("angles",)),
    "ellipse": Figure(_ellipse, ("angles",)),
    "arc": Figure(_arc),
    "point": Figure(_point),
    "bezier": Figure(_bezier),
    "nurbs": Figure(_nurbs, ("degree", "knots", "weights")),
    "flower": Figure(_flower, ("pairs",)),
    "gardener": Figure(_gardener, ("slack",)),
    "scroll": Figure(_scroll, ("parents", *_SCROLL_SETTINGS)),
}
