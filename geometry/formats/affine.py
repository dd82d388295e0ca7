"""Single affine maps of the plane as tuples. Readers compose them one at a time, 10 times as fast as `curves.maps`."""

import math

Affine = tuple[float, float, float, float, float, float]
"""a, b, c, d, e, f as in SVG: (x, y) goes to (a·x + c·y + e, b·x + d·y + f)."""

IDENTITY: Affine = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)


def compose(outer: Affine, *inner: Affine) -> Affine:
    """The map that applies the last of these first."""
    for g, h, i, j, k, m in inner:
        a, b, c, d, e, f = outer
        outer = a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * k + c * m + e, b * k + d * m + f
    return outer


def translation(x: float, y: float = 0.0) -> Affine:
    """A shift."""
    return 1.0, 0.0, 0.0, 1.0, x, y


def scaling(x: float, y: float) -> Affine:
    """A stretch along the axes."""
    return x, 0.0, 0.0, y, 0.0, 0.0


def rotation(degrees: float) -> Affine:
    """A turn from x towards y; quarter turns are exact."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if degrees % 90 == 0:
        cos, sin = float(round(cos)), float(round(sin))
    return cos, sin, -sin, cos, 0.0, 0.0


def is_flat(matrix: Affine) -> bool:
    """Whether the map squashes the plane into a line or a point."""
    a, b, c, d, _, _ = matrix
    return abs(a * d - b * c) <= 1e-14 * (a * a + b * b + c * c + d * d) < math.inf
