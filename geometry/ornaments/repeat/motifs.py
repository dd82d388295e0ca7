"""The built-in motifs, each drawn for a cell of side 1."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ...base.arrays import Complexes, to_points
from ...planar.copies import with_fills
from ...planar.drawing import Drawing
from ..scroll.foliage.blades import blade


@cache
def built_in_motif(name: str) -> Drawing:
    """One of the `MOTIFS`."""
    return _MOTIFS[name]()


def polyline(points: Sequence[complex] | Complexes) -> Drawing:
    """Segments from each point to the next."""
    corners = to_points(np.array(points, complex))
    return Drawing.from_arrays(np.hstack([corners[:-1], corners[1:]]))


def _cubics(*points: complex) -> Drawing:
    """A chain of cubics, each of which starts at the last one's end."""
    return Drawing.from_arrays(cubics=to_points(np.array([points[k : k + 4] for k in range(0, len(points) - 1, 3)])))


def _leaf(stalk: complex, tip: complex) -> Drawing:
    return with_fills(Drawing.from_arrays(cubics=to_points(stalk + (tip - stalk) * blade("laurel").cubics)))


def _sprig() -> Drawing:
    """A stem that curls into quarter circles, each smaller than the last and tangent to it, and one leaf."""
    point, heading, arcs = 0.03 + 0.012j, 0.0, []
    for radius, sweep in ((1.4, 0.16), (0.14, 0.9), *((0.092 * 0.72**k, np.pi / 2) for k in range(5))):
        centre = point + 1j * radius * np.exp(1j * heading)
        arcs.append((centre.real, centre.imag, radius, radius, 0, heading - np.pi / 2, sweep))
        heading += sweep
        point = centre - 1j * radius * np.exp(1j * heading)
    return Drawing.combined([Drawing.from_arrays(arcs=arcs), _leaf(0.28 + 0.037j, 0.49 + 0.03j)])


def _contact(middle: complex, centre: complex, half: float, angle: float) -> complex:
    """Where a line that leaves the middle of a regular polygon's side at an angle meets its mirror image (Hankin)."""
    return complex(centre + (middle - centre) * np.cos(angle) / np.cos(angle - abs(half)) * np.exp(1j * half))


def _eight_star() -> Drawing:
    tips = 0.5 * np.exp([0, 0.25j * np.pi])
    return polyline(0.5 + 0.5j + np.insert(tips, 1, _contact(0.5, 0, np.pi / 8, np.pi / 4)))


def _twelve_star() -> Drawing:
    slant, angle = complex(np.exp(1j * np.pi / 6)), np.radians(66)
    inner = _contact(slant / 2, slant / np.sqrt(3), np.pi / 3, angle)
    return Drawing.combined(
        [
            polyline([0.5, _contact(0.5, 0, np.pi / 6, angle)]),
            polyline([_contact(slant / 2, 0, -np.pi / 6, angle), slant / 2, inner]),
        ]
    )


def _waves() -> Drawing:
    """Arcs round one centre, which end on the wave in front."""
    radii = np.array([0.5, 0.385, 0.27])
    starts = np.arccos((radii**2 + 0.25) / (np.sqrt(2) * radii)) - np.pi / 4
    return Drawing.from_arrays(arcs=[(0, 0, r, r, 0, t, np.pi / 2 - t) for r, t in zip(radii, starts, strict=True)])


def _key() -> Drawing:
    steps = [0, 0.5, 0.5 + 4j, 4.5 + 4j, 4.5 + 1j, 2.5 + 1j, 2.5 + 2j, 3.5 + 2j, 3.5 + 3j, 1.5 + 3j, 1.5, 5]
    lines = [steps, [-1j, 5 - 1j], [5j, 5 + 5j]]
    return Drawing.combined([polyline((np.array(line) - 2j) / 5) for line in lines])


def _petal() -> Drawing:
    """Petals in two rings, the outer ones between the inner. Each half ends on a mirror of a rosette of twelve."""
    slant = complex(np.exp(1j * np.pi / 12))
    inner = _cubics(0.2 * slant, (0.42 - 0.035j) * slant, 0.55 + 0.15j, 0.68)
    outer = _cubics(0.68, 0.8 + 0.045j, (0.86 - 0.06j) * slant, slant)
    vein = _cubics(0.3, 0.38 + 0.05j, 0.48 + 0.06j, 0.56)
    heart = Drawing.from_arrays(arcs=[(0, 0, r, r, 0, 0, np.pi / 12) for r in (0.2, 1)])
    return Drawing.combined([inner, outer, vein, heart])


_MOTIFS: dict[str, Callable[[], Drawing]] = {
    "sprig": _sprig,
    "eight_star": _eight_star,
    "twelve_star": _twelve_star,
    "hemp_leaf": lambda: polyline([0.5, 0, 0.5 + 0.5j / np.sqrt(3)]),
    "circles": lambda: Drawing.from_arrays(arcs=[(0.5, 0, 0.5, 0.5, 0, np.pi / 2, np.pi / 2)]),
    "waves": _waves,
    "key": _key,
    "laurel": lambda: Drawing.combined([polyline([0, 0.5]), _leaf(0, 1.05 + 0.62j)]),
    "petal": _petal,
}
