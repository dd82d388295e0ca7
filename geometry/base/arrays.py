"""Array types, the check that turns users' numbers into arrays, and index arithmetic for ragged rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import GeometryError
from .limits import MAX_COORDINATE

# The names tell the reader the dtype. They do not tell mypy, as numpy's stubs often infer the wrong one.
Floats = NDArray[Any]
Complexes = NDArray[Any]
Ints = NDArray[Any]
Bools = NDArray[Any]


def finite_array(values: Any, what: str, shape: tuple[int | None, ...] | None = None) -> Floats:
    """Copy `values` to a float array, refusing NaN, infinity and any other `shape` (None stands for any length)."""
    try:
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise GeometryError(f"{what} must be numbers, in rows of equal length") from error
    if shape is not None:
        if array.size == 0 and shape and shape[0] is None and None not in shape[1:]:
            array = array.reshape([size or 0 for size in shape])
        if array.ndim != len(shape) or any(w not in (None, h) for w, h in zip(shape, array.shape, strict=True)):
            wanted = " × ".join("n" if size is None else str(size) for size in shape) or "one number"
            raise GeometryError(f"{what} must have the shape {wanted}, not {array.shape}")
    if array.size and not (array.max() <= MAX_COORDINATE and array.min() >= -MAX_COORDINATE):
        raise GeometryError(f"{what} must be finite and below {MAX_COORDINATE:g}: remove NaN, infinite and huge values")
    return array


def positive(value: Any, what: str) -> float:
    """`value` as a float, refused unless it is finite and above zero."""
    number = float(finite_array(value, what, ()))
    if number <= 0:
        raise GeometryError(f"{what} must be positive, not {number:g}")
    return number


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A read-only view of `array`, for a value type to hold."""
    view = array.view()
    view.flags.writeable = False
    return view


def freeze_arrays(value: object) -> None:
    """Make the arrays that a frozen dataclass holds read-only."""
    held = vars(value)
    held.update({name: frozen(array) for name, array in held.items() if isinstance(array, np.ndarray)})


def ragged(counts: Ints) -> tuple[Ints, Ints]:
    """For rows of the given lengths laid end to end, each item's row and its place in that row."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]


def to_complex(points: Floats) -> Complexes:
    """(..., 2) points as complex numbers; a further coordinate is dropped."""
    return points[..., 0] + 1j * points[..., 1]


def to_points(numbers: Any) -> Floats:
    """Complex numbers as (..., 2) points."""
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1)


def unit_vectors(z: Complexes) -> Complexes:
    """The directions of complex vectors; 1 for zero."""
    return np.exp(1j * np.angle(z))


def cross(first: Any, second: Any) -> Floats:
    """The cross product of plane vectors given as complex numbers."""
    return first.real * second.imag - first.imag * second.real


def apply_matrix(matrix: Floats, points: Floats) -> Floats:
    """Map (..., d) points by an affine (d + 1) × (d + 1) matrix. A stack of k matrices maps (n, d) to (k, n, d)."""
    shift = matrix[:-1, -1] if matrix.ndim == 2 else matrix[..., None, :-1, -1]
    return points @ matrix[..., :-1, :-1].swapaxes(-1, -2) + shift


def is_affine(matrices: Floats) -> bool:
    """Whether the last row of each matrix is 0, …, 0, w, but for rounding."""
    return bool((np.abs(matrices[..., -1, :-1]) < 1e-12 * np.abs(matrices[..., -1, -1:])).all())


def affine_matrix(values: Any, what: str, shape: tuple[int | None, ...]) -> Floats:
    """A user's matrix, or a stack of them, scaled to end in 1. It is refused unless it is affine."""
    matrices = finite_array(values, what, shape)
    if not is_affine(matrices):
        row = ", ".join([*"0" * (matrices.shape[-1] - 1), "1"])
        raise GeometryError(f"{what} must be affine, with no perspective: make the last row {row}, or transpose it")
    return finite_array(matrices / matrices[..., -1:, -1:], what)


def successors(offsets: Ints) -> Ints:
    """For rows that run from each of the `offsets` up to the next, the next item round each row."""
    following = np.arange(1, offsets[-1] + 1)
    following[offsets[1:] - 1] = offsets[:-1]
    return following
