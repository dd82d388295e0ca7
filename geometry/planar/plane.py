"""The plane in which points of space lie."""

import numpy as np

from ..base.arrays import Floats, apply_matrix
from ..base.errors import NotPlanar


def plane_frame(points: Floats, what: str, flatness: float = 1e-4, guide: Floats | None = None) -> Floats:
    """A rigid 4 × 4 frame whose XY plane holds the (n, 3) points, to within `flatness` of their size.

    It keeps as close as it can to the `guide` frame (by default the world's), so points that lie in the guide's XY
    plane keep their x and y. `what` names the points in a refusal, such as "The pins".
    """
    guide = np.eye(4) if guide is None else guide
    axes = guide[:3, :3] / np.maximum(np.linalg.norm(guide[:3, :3], axis=0), 1e-300)
    x, y, z = axes.T if abs(np.linalg.det(axes)) > 1e-9 else np.eye(3)
    centre = points.mean(axis=0) if len(points) else guide[:3, 3]
    local = points - centre
    size = float(np.linalg.norm(np.ptp(local, axis=0))) if len(points) else 0.0
    # Coordinates that have been through float32 carry noise in proportion to their distance from the origin.
    noise = 1e-6 * size + 2e-7 * float(np.abs(centre).max())
    upright = np.cross(x, y) / np.linalg.norm(np.cross(x, y))
    normal = upright
    if np.abs(local @ normal).max(initial=0) > noise:
        directions = np.linalg.eigh(local.T @ local)[1].T
        if np.abs(local @ directions[1]).max() <= noise:
            normal = _perpendicular_to(directions[2], upright, -y)
        else:
            normal = directions[0] * next(
                np.sign(d) for d in np.array([upright, -y, x, z]) @ directions[0] if abs(d) > 1e-4
            )
        stray = float(np.abs(local @ normal).max())
        if stray > flatness * size + noise:
            raise NotPlanar(
                f"{what} must lie in one plane, and a point is {stray:.3g} ({stray / size:.1%} of the size) "
                "out of it: flatten by scaling to 0 along one axis"
            )
    first = _perpendicular_to(normal, x, y)
    frame = np.eye(4)
    frame[:3] = np.column_stack(
        [first, np.cross(normal, first), normal, guide[:3, 3] + normal * (normal @ (centre - guide[:3, 3]))]
    )
    return frame


def flattened(points: Floats, frame: Floats) -> Floats:
    """The x and y, in `frame`, of (..., 3) points."""
    return apply_matrix(np.linalg.inv(frame), points)[..., :2]


def _perpendicular_to(axis: Floats, preferred: Floats, fallback: Floats) -> Floats:
    """The unit vector at right angles to `axis` that is nearest to `preferred`, or else to `fallback`."""
    vector: Floats = preferred - axis * (axis @ preferred)
    if np.linalg.norm(vector) < 1e-3:
        vector = fallback - axis * (axis @ fallback)
    return vector / np.linalg.norm(vector)
