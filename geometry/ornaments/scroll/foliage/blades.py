"""The built-in leaves. Each is 1 long, springs from the origin along x, and sways towards +y."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ....base.arrays import Complexes, Floats, to_complex, to_points
from ....curves import bezier
from ....meshes.mesh import Mesh

# One edge of a straight leaf from its stalk to its tip, as a chain of cubics; then how much its midrib bows
# outwards, and how much its tip flicks back.
# fmt: off
_FORMS = {
    "laurel": ([
        .012j, .06 + .012j, .1 + .012j, .15 + .04j, .24 + .09j, .32 + .15j, .47 + .15j, .68 + .15j, .8 + .035j, 1,
    ], 0.75, 0.5),
    "ivy": ([
        .014j, .1 + .012j, .25 + .012j, .37 + .012j, .26 + .09j, .29 + .265j, .47 + .265j,
        .7 + .265j, .76 + .04j, 1,
    ], 0.8, 0.3),
    "acanthus": ([
        .014j, .1 + .014j, .14 + .03j, .19 + .085j, .25 + .15j, .31 + .2j, .44 + .225j,
        .42 + .17j, .42 + .13j, .37 + .075j, .45 + .15j, .55 + .2j, .69 + .2j,
        .655 + .15j, .64 + .11j, .58 + .06j, .66 + .115j, .75 + .14j, .86 + .125j,
        .83 + .09j, .81 + .07j, .765 + .045j, .85 + .07j, .93 + .04j, 1,
    ], 0.9, 0.2),
    "drop": ([
        .012j, .2 + .012j, .36 + .04j, .52 + .1j, .62 + .1375j, .71 + .175j, .81 + .175j, .92 + .175j, 1 + .1j, 1,
    ], 1.1, 0.0),
}
# fmt: on
# The first few of a leaf's discs lie so near its foot that they touch its own stroke.
STALK_DISCS = 3


@dataclass(frozen=True, eq=False)
class Blade:
    """A leaf's counter-clockwise outline as cubics (n, 4), and discs that about cover it."""

    cubics: Complexes
    disc_centres: Complexes
    disc_radii: Floats


@cache
def blade(name: str) -> Blade:
    """The leaf of this name."""
    edge = _edge(name)
    straight = np.concatenate([edge.conj(), edge[::-1, ::-1], [np.linspace(edge[0, 0], edge[0, 0].conj(), 4)]])
    # Handles follow the derivative of the bending, so that smooth joints stay smooth.
    ends, step = straight[:, [0, 0, 3, 3]], 1e-6
    cubics = _swayed(name, ends) + (_swayed(name, ends + step * (straight - ends)) - _swayed(name, ends)) / step
    along, points = np.array([0.14, 0.26, 0.38, 0.5, 0.62, 0.74, 0.86, 0.97]), _edge_samples(name, 4)
    radii = np.array([points.imag[np.abs(points.real - x) < 0.04].max() for x in along])
    return Blade(cubics, _swayed(name, along + 0j), radii)


@cache
def blade_mesh(name: str) -> Mesh:
    """The leaf as a closed solid, thickest along its midrib."""
    edge = _edge_samples(name, 3)[:-1]
    count = len(edge)
    # Veins slant forwards from the midrib, and must not cross where the edge runs backwards.
    along = np.minimum.accumulate(np.maximum(edge.real - 1.1 * edge.imag, 0)[::-1])[::-1]
    along = 0.97 * along + 0.02 * np.linspace(0, 1, count)
    rib, height = _swayed(name, along + 0j), 0.014 + 0.04 * np.sin(np.pi * along**1.3) ** 2
    rails = [(_swayed(name, edge.conj()), 0 * height), (rib, height), (_swayed(name, edge), 0 * height), (rib, -height)]
    rings = np.stack([np.column_stack([to_points(points), z]) for points, z in rails], axis=1)
    return _tube(rings[:, ::-1], [-0.01, 0, 0], [*to_points(_swayed(name, np.ones(1, complex)))[0], 0])


@cache
def eye_mesh() -> Mesh:
    """The ball of radius 1 that ends a volute, a little flattened."""
    latitudes, around = np.pi * (np.arange(1, 12) / 12 - 0.5), np.exp(2j * np.pi * np.arange(24) / 24)
    rings = np.dstack([to_points(np.outer(np.cos(latitudes), around)), np.outer(0.75 * np.sin(latitudes), np.ones(24))])
    return _tube(rings, [0, 0, -0.75], [0, 0, 0.75])


def _tube(rings: Floats, first: Any, last: Any) -> Mesh:
    """Rings of points, each counter-clockwise as seen from the next, closed by a point at each end."""
    index = np.arange(rings.size // 3).reshape(rings.shape[:2])
    turned, poles = np.roll(index, -1, axis=1), np.full(index.shape[1], index.size)
    quads = np.stack([index[:-1], turned[:-1], turned[1:], index[1:]], axis=-1).reshape(-1, 4)
    caps = [np.column_stack([turned[0], index[0], poles]), np.column_stack([index[-1], turned[-1], poles + 1])]
    return Mesh(np.vstack([rings.reshape(-1, 3), first, last]), quads, np.vstack(caps))


def _edge(name: str) -> Complexes:
    """One edge of the straight leaf as cubics (n, 4), each of the form's cut in two."""
    points = np.array(_FORMS[name][0], complex)
    cubics = to_points(points[np.arange(0, len(points) - 1, 3)[:, None] + np.arange(4)])
    return to_complex(np.stack(bezier.split(cubics), axis=1)).reshape(-1, 4)


def _edge_samples(name: str, each: int) -> Complexes:
    return np.append(_edge(name) @ bezier.bernstein(3, np.arange(each) / each).T, 1)


def _swayed(name: str, points: Complexes) -> Complexes:
    """Points of the straight leaf, carried onto its curved midrib."""
    _, bow, flick = _FORMS[name]
    heading = np.polynomial.Polynomial([-0.2 * bow, 1.4 * bow, -0.5 * bow, 0, -2 * flick])
    tangent = np.polynomial.Chebyshev.interpolate(lambda x: np.exp(1j * heading(x)), 14, domain=[0, 1])
    return tangent.integ(lbnd=0)(points.real) + 1j * points.imag * tangent(points.real)
