"""Stacks of 3 × 3 maps of the plane, with or without perspective, acting on complex points."""

import numpy as np

from ..base.arrays import Complexes, Floats


def depths(matrices: Floats, z: Complexes) -> Floats:
    """The homogeneous weights, (k, n), of the images of points (n) or (k, n). They change sign at the horizon."""
    return matrices[:, 2, :1] * z.real + matrices[:, 2, 1:2] * z.imag + matrices[:, 2, 2:]


def points(matrices: Floats, z: Complexes) -> Complexes:
    """The images, (k, n), of points (n) or (k, n)."""
    x, y, origin = _columns(matrices)
    images = x * z.real + y * z.imag + origin
    return images / (depths(matrices, z) if matrices[:, 2, :2].any() else matrices[:, 2, 2:])


def axes(matrices: Floats, z: Complexes) -> tuple[Complexes, Complexes]:
    """The images of the vectors 1 and i at points."""
    x, y, _ = _columns(matrices)
    if not matrices[:, 2, :2].any():
        return x / matrices[:, 2, 2:], y / matrices[:, 2, 2:]
    images, divisors = points(matrices, z), depths(matrices, z)
    return (x - images * matrices[:, 2, :1]) / divisors, (y - images * matrices[:, 2, 1:2]) / divisors


def vectors(matrices: Floats, z: Complexes, steps: Complexes) -> Complexes:
    """The images of vectors at points."""
    x, y = axes(matrices, z)
    return x * steps.real + y * steps.imag


def linear_parts(matrices: Floats, z: complex = 0) -> Complexes:
    """α and β, as in `maps`, of the maps' derivatives at a point."""
    x, y = (axis[:, 0] for axis in axes(matrices, np.array([z], complex)))
    return np.array([x - 1j * y, x + 1j * y]) / 2


def fitted(z: Complexes, targets: Complexes) -> Floats:
    """The least-squares maps from points near the origin to each row of targets, with no needless perspective."""
    centres = targets.mean(axis=1, keepdims=True)
    sizes = np.abs(targets - centres).max(axis=1, keepdims=True) + 1e-300
    w, plain = (targets - centres) / sizes, np.column_stack([z.real, z.imag, np.ones(len(z))])
    # Whatever the perspective is, the affine part follows from it, so that is projected out first.
    inverse = np.linalg.pinv(plain)
    misfit = np.eye(len(z)) - plain @ inverse
    columns, rest = np.stack([(w * z.real) @ misfit, (w * z.imag) @ misfit], axis=1), w @ misfit
    normal = (columns @ columns.conj().transpose(0, 2, 1)).real + 1e-12 * np.eye(2)
    last = np.linalg.solve(normal, -(columns @ rest.conj()[..., None]).real)[..., 0]
    last = np.column_stack([last, np.ones(len(last))])
    top = (w * (last @ plain.T)) @ inverse.T * sizes + centres * last
    return np.stack([top.real, top.imag, last], axis=1)


def _columns(matrices: Floats) -> list[Complexes]:
    return [matrices[:, 0, k : k + 1] + 1j * matrices[:, 1, k : k + 1] for k in range(3)]
