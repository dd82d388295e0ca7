"""The symmetries of a pattern, and how they spare a search from finding each image many times."""

from dataclasses import replace

import numpy as np

from ...curves import maps
from ...parameters.transforms import ISOMETRY
from ...planar.tolerance import Tolerance
from .pattern import Pattern
from .verification import Found, Verifier


def symmetries(pattern: Pattern) -> Found:
    """The maps of its class that take the pattern's groups to themselves, the identity first and mirror images last.

    A pattern of concentric circles has infinitely many; it gets the quarter turns and their mirror images.
    """
    count = len(pattern.columns)
    if not pattern.transforms.turns:
        return Found(maps.IDENTITY[:, None], np.array([[k] for _, k in pattern.columns]))
    near = pattern.least
    landmarks = max((group.elements.landmarks() for group in pattern.groups), key=lambda z: np.abs(z).max())
    far = landmarks[np.argmax(np.abs(landmarks))]
    if abs(far) < near:
        far, landmarks = 1, np.array([1, 1j, -1, -1j])
    targets = landmarks[np.abs(np.abs(landmarks) - abs(far)) < near]
    angles = np.sort((np.angle(targets / far) + near) % (2 * np.pi)) - near
    angles = angles[np.diff(angles, prepend=-1) > near]
    turns = np.exp(1j * np.append(0, angles[1:]))
    proposals = [maps.of(turns, 0, 0)] + [maps.of(0, turns * far / np.conj(far), 0)] * pattern.mirror
    rigid = replace(pattern, transforms=ISOMETRY, frame=maps.IDENTITY, scales=(1.0, 1.0))
    tolerance = Tolerance(pattern.relative, pattern.relative, 1e-3 * pattern.relative)
    verifier = Verifier(rigid, tuple(group.elements for group in pattern.groups), tolerance)
    found = verifier.verified(np.concatenate(proposals, axis=1)[:, 1:])
    offsets = np.array([pattern.offsets[group] for group, _ in pattern.columns])[:, None]
    found = found.take((np.sort(found.hosts + offsets, axis=0) == np.arange(count)[:, None]).all(axis=0))
    return Found(
        np.column_stack([maps.IDENTITY, found.maps]),
        np.column_stack([np.arange(count)[:, None] - offsets, found.hosts]),
    )


def host_order(pattern: Pattern, symmetric: Found, columns: list[int]) -> list[tuple[int, int]]:
    """Pairs of columns such that each image has a map whose hosts are in that order (after Grochow and Kellis).

    The given columns are dealt with first, since a search that assigns them first can then prune at once.
    """
    offsets = np.array([pattern.offsets[group] for group, _ in pattern.columns])[:, None]
    permutations, pairs = symmetric.hosts + offsets, []
    for column in [*columns, *range(len(pattern.columns))]:
        if permutations.shape[1] == 1:
            break
        pairs += [(column, int(other)) for other in np.unique(permutations[column]) if other != column]
        permutations = permutations[:, permutations[column] == column]
    return pairs
