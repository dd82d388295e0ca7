"""The circles of the ready-made scrolls, in millimetres."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_CIRCLES, check_limit
from ...parameters.scroll import PRESETS
from ...planar.drawing import Drawing
from ...planar.regions.region import Region
from .circles import ROOT, Circles


class _Child(NamedTuple):
    """A circle on a `bearing` (degrees) from its parent, at `spacing` times the sum of their radii."""

    parent: int
    bearing: float
    spacing: float
    radius: float
    turns: float | None = None
    tension: float = 1.0


def preset_circles(name: str, repeats: int = 6, endless: bool = False) -> Circles:
    """The circles of a preset, about the origin. A running border has `repeats` bays, and may be `endless`."""
    if name not in PRESETS:
        raise GeometryError(f"The preset must be one of {', '.join(PRESETS)}, not {name!r}")
    if name == "running_border":
        return _border(repeats, endless)
    return {"volute": _volute, "branching_vine": _vine, "symmetric_flourish": _flourish, "gate": _gate}[name]()


def preset_outline(name: str) -> Drawing | None:
    """The outline of a preset that has a frame."""
    return Region.box(-450, 450, -750, 750).to_drawing() if name == "gate" else None


def _volute() -> Circles:
    return _tree(-42, 38, False, [_Child(0, -6, 1.55, 25)])


def _vine() -> Circles:
    stem = [_Child(0, -4, 1.4, 28), _Child(1, 26, 1.24, 24), _Child(2, -4, 1.27, 19), _Child(3, 30, 1.32, 14)]
    tendrils = [_Child(1, 102, 1.36, 13), _Child(2, -80, 1.38, 12), _Child(3, 105, 1.42, 9.5)]
    shoots = [_Child(4, -22, 1.5, 8), _Child(5, 20, 1.6, 7)]
    return _tree(-112 - 12j, 16, True, [*stem, *tendrils, *shoots])


def _border(repeats: int, endless: bool) -> Circles:
    if repeats < 2:
        raise GeometryError(f"A running border needs at least 2 repeats, not {repeats}")
    check_limit(2 * repeats, MAX_CIRCLES, "circles", "use fewer repeats")
    bays = [_Child(k, 2 * (-1) ** k, 1.22, 24, None, 1.22) for k in range(repeats - 1)]
    tendrils = [_Child(k, -38 * (-1) ** k, 1.56, 9, 1.6, 1.22) for k in range(repeats - 1 + endless)]
    return _tree(-29.2 * (repeats - 1) - 1j, 24, False, bays + tendrils)


def _flourish() -> Circles:
    wing = [_Child(0, -6, 1.3, 23), _Child(1, 3, 1.32, 15), _Child(2, -16, 1.42, 9)]
    lyre = [_Child(0, 95, 1.3, 21), _Child(4, 103, 1.42, 11)]
    fillers = [_Child(1, 104, 1.36, 14), _Child(6, 20, 1.55, 7.5)]
    return _tree(32, 30, True, [*wing, *lyre, *fillers])


def _gate() -> Circles:
    """One quarter. A C springs from the rail and another sits in the middle; each rests on the frame or on its twin."""
    rows: list[tuple[float, float, float, int, str, tuple[str | int, ...], float | None]] = [
        (6, -720, 0, ROOT, "auto", ("frame", "image"), None),
        (274, -330, 140, 0, "c", ("frame",), 1.7),
        (318, -618, 96, 0, "c", ("frame", "frame"), 1.4),
        (106, -106, 100, ROOT, "auto", ("image", "image"), 1.45),
        (346, -74, 68, 3, "s", ("frame", "image"), 1.2),
    ]
    x, y, radii, parents, kinds, touches, turns = zip(*rows, strict=True)
    directions = [None if radius else np.pi / 2 for radius in radii]
    return Circles.from_arrays(
        np.column_stack([x, y, radii]), parents, kinds, turns=turns, directions=directions, touches=touches
    )


def _tree(centre: complex, radius: float, clockwise: bool, children: list[_Child]) -> Circles:
    centres, radii = [complex(centre)], [radius]
    for child in children:
        distance = child.spacing * (radii[child.parent] + child.radius)
        centres.append(centres[child.parent] + distance * np.exp(1j * np.radians(child.bearing)))
        radii.append(child.radius)
    return Circles.from_arrays(
        np.column_stack([to_points(np.array(centres)), radii]),
        [ROOT, *(child.parent for child in children)],
        # An S from the root fixes the flow, which would otherwise suit itself to the circles further on.
        kinds=["auto", *("s" if child.parent == 0 else "auto" for child in children)],
        mirrors=[clockwise] + [False] * len(children),
        turns=[None, *(child.turns for child in children)],
        tensions=[1, *(child.tension for child in children)],
    )
