"""How a right side follows the corners of a figure: every point of it is a weighted mean of those."""

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross, successors, to_complex
from ...curves.chains import Chains
from ...planar.lines import nearest_on
from .figure import Figure

# A segment may end on one that itself ends on another. Such chains are followed to this depth.
_ROUNDS = 6
# Above this many segments, the quadratic search for points that lie on them is skipped.
_MOST_SEGMENTS = 2_000


def weights_of(figure: Figure, z: Complexes) -> Floats:
    """(points, corners). A point keeps its corner, or its share of a side, or else its mean value coordinates."""
    return _weights(figure, z)[0]


def weights_of_lines(figure: Figure, tips: Complexes, points: Complexes) -> Floats:
    """As `weights_of`, for the starts and the ends of segments and then points. What lies on a segment stays on it."""
    z, count = np.append(tips.ravel(), points), tips.shape[1]
    weights, held = _weights(figure, z)
    if not 0 < count <= _MOST_SEGMENTS:
        return weights
    feet = nearest_on(tips[:, None], z[:, None])
    shares = np.abs(feet - tips[0]) / np.abs(tips[1] - tips[0])
    inner = np.minimum(np.abs(feet - tips[0]), np.abs(feet - tips[1])) > figure.slack
    on = (np.abs(feet - z[:, None]) <= figure.slack) & inner
    rows = np.flatnonzero(on.any(axis=1) & ~held)
    hosts = on[rows].argmax(axis=1)
    share = shares[rows, hosts][:, None]
    for _ in range(_ROUNDS):
        weights[rows] = (1 - share) * weights[hosts] + share * weights[count + hosts]
    return weights


def weights_of_curves(figure: Figure, chains: Chains) -> Floats:
    """As `weights_of`, for all the control points. A smooth joint keeps its share between its handles."""
    z = to_complex(chains.points)
    weights, held = _weights(figure, z.ravel())
    weights, held = weights.reshape(*z.shape, -1), held.reshape(z.shape)
    following = successors(np.append(0, np.cumsum(chains.counts)))
    before, after = z[:, -1] - z[:, -2], z[following, 1] - z[following, 0]
    smooth = (np.abs(z[following, 0] - z[:, -1]) <= figure.slack) & ~held[:, -1]
    smooth = np.flatnonzero(smooth & (np.abs(cross(before, after)) < 1e-3 * (before * after.conj()).real))
    share = (np.abs(before[smooth]) / (np.abs(before) + np.abs(after))[smooth])[:, None]
    joints = (1 - share) * weights[smooth, -2] + share * weights[following[smooth], 1]
    weights[smooth, -1] = weights[following[smooth], 0] = joints
    return weights.reshape(z.size, -1)


def _weights(figure: Figure, z: Complexes) -> tuple[Floats, Bools]:
    """The weights, and which points lie on the figure."""
    corners, ring = figure.corners, figure.outline
    weights = np.zeros((len(z), len(corners)))
    # Hormann and Floater's form, which holds inside and outside of any simple polygon.
    spokes = corners[ring] - z[:, None]
    with np.errstate(all="ignore"):
        halves = np.tan(np.angle(np.roll(spokes, -1, axis=1) / spokes) / 2)
        shares = (halves + np.roll(halves, 1, axis=1)) / np.abs(spokes)
        weights[:, ring] = shares / shares.sum(axis=1, keepdims=True)
    pairs = figure.stretches()
    tips = corners[pairs]
    feet = nearest_on(tips[:, None], z[:, None])
    near = np.abs(feet - z[:, None]) <= figure.slack / 2
    rows = np.flatnonzero(near.any(axis=1))
    first, last = pairs[:, near[rows].argmax(axis=1)]
    share = ((z[rows] - corners[first]) / (corners[last] - corners[first])).real.clip(0, 1)
    weights[rows] = 0
    weights[rows, first], weights[rows, last] = 1 - share, share
    apart = np.abs(z[:, None] - corners)
    on_corners = np.flatnonzero(apart.min(axis=1) <= figure.slack / 2)
    weights[on_corners] = np.eye(len(corners))[apart[on_corners].argmin(axis=1)]
    return weights, near.any(axis=1) | (apart.min(axis=1) <= figure.slack / 2)
