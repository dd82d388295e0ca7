"""Where lines and ellipses meet parabolas and hyperbolas, and where those meet each other.

Conics are rows as in `OpenConics`, and the results are as in `intersections`. Both branches of a hyperbola count.
"""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, cross, to_complex
from ..curves import maps
from ..curves.arcs import conjugate_form

WEIGHT = 6
"""The column of a conic's middle weight, which follows its three control points."""

# Given homogeneous points, z and w, a carrier's equation there.
Equation = Callable[[Complexes, Floats], Floats]
# No special parameter of a conic is likely to lie at infinity after this turn of the projective line.
_ASKEW = np.tan(0.3719)


def line_conic(segments: Floats, conics: Floats, slack: Floats | None = None) -> tuple[Complexes, Bools]:
    """For lines through segments, (n, 4), and conics, (n, 7)."""
    start, step = to_complex(segments), to_complex(segments[:, 2:]) - to_complex(segments)
    return _meetings(conics, lambda z, w: cross(step, z - start * w), 2, slack)


def ellipse_conic(arcs: Floats, conics: Floats, slack: Floats | None = None) -> tuple[Complexes, Bools]:
    """For the ellipses of arcs, (n, 7), and conics, (n, 7)."""
    centres, u, v = conjugate_form(arcs)
    back = maps.inverted(maps.from_axes(0, u, v))
    return _meetings(conics, lambda z, w: np.abs(maps.vectors(back, z - centres * w)) ** 2 - w**2, 4, slack)


def conic_conic(first: Floats, second: Floats, slack: Floats | None = None) -> tuple[Complexes, Bools]:
    """For conics, (n, 7) each."""
    corners = to_complex(first[:, :6].reshape(-1, 3, 2)).T

    def equation(z: Complexes, w: Floats) -> Floats:
        a, b, c = (cross(corners[k - 1] - corners[k - 2], z - corners[k - 2] * w) for k in range(3))
        return b**2 - 4 * first[:, WEIGHT] ** 2 * a * c

    return _meetings(second, equation, 4, slack)


def _meetings(conics: Floats, equation: Equation, degree: int, slack: Floats | None) -> tuple[Complexes, Bools]:
    """Along a conic another carrier's equation is a polynomial. Two roots that are all but one are a tangency."""
    start, apex, end = to_complex(conics[:, :6].reshape(-1, 3, 2)).T
    size = np.abs(apex - start) + np.abs(end - apex)
    slack = 1e-10 * size + 1e-14 * np.abs(start) if slack is None else slack

    def homogeneous(s: Floats) -> tuple[Complexes, Floats]:
        u, v = 1 - _ASKEW * s, s + _ASKEW
        first, middle, last = (u - v) ** 2, 2 * conics[:, WEIGHT] * (u * u - v * v), (u + v) ** 2
        return first * start + middle * apex + last * end, first + middle + last

    def on_both(s: Floats) -> tuple[Complexes, Bools]:
        z, w = homogeneous(s)
        z, one = z / w, np.ones(s.shape)
        slopes = [equation(z + step, one) - equation(z - step, one) for step in (size, 1j * size)]
        return z, (np.abs(equation(z, one)) * 2 * size <= slack * np.hypot(*slopes)) & (np.abs(z - apex) < 1e6 * size)

    nodes = np.linspace(-1, 1, degree + 1)
    powers = np.linalg.solve(np.vander(nodes), equation(*homogeneous(nodes[:, None])))
    companion = np.zeros((len(conics), degree, degree))
    companion[:, np.arange(1, degree), np.arange(degree - 1)] = 1
    with np.errstate(all="ignore"):
        companion[:, 0] = np.nan_to_num(-powers[1:] / powers[0], posinf=0, neginf=0).T
        roots = np.sort(np.linalg.eigvals(companion).real, axis=1).T
        coincide = on_both(np.linspace(-0.9, 0.7, 5)[:, None] + 0 * size)[1].all(axis=0)
        found = on_both(roots)[1] & ~coincide
        for k in range(1, degree):
            middle = (roots[k - 1] + roots[k]) / 2
            touch = found[k - 1] & found[k] & on_both(middle)[1]
            roots[k], found[k - 1] = np.where(touch, middle, roots[k]), found[k - 1] & ~touch
        return np.where(found, on_both(roots)[0], 0).T, found.T
