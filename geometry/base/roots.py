"""Finding the roots of many functions at once. Each callback takes and gives one value per function."""

from collections.abc import Callable

import numpy as np

from .arrays import Bools, Floats, Ints


def bisect(is_before: Callable[[Floats], Bools], low: Floats, high: Floats, halvings: int) -> tuple[Floats, Floats]:
    """Narrow the brackets round the places where `is_before` turns from true to false."""
    for _ in range(halvings if np.size(low) else 0):
        middle = (low + high) / 2
        before = is_before(middle)
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    return low, high


def bisect_integers(is_before: Callable[[Ints], Bools], low: Ints, high: Ints) -> Ints:
    """The first integer from `low` on at which `is_before` is false, or else `high`."""
    for _ in range(int(np.max(high - low, initial=0)).bit_length()):
        middle = (low + high) // 2
        before = is_before(middle) & (low < high)
        low, high = np.where(before, middle + 1, low), np.where(before, high, middle)
    return low


def newton(
    step_at: Callable[[Floats], Floats],
    start: Floats,
    accuracy: float,
    most_steps: int,
    bounds: tuple[float, float] | None = None,
) -> Floats:
    """Newton's method, where `step_at` gives value / slope. It stops once no step is as long as `accuracy`."""
    x = start
    for _ in range(most_steps):
        moved = x - step_at(x) if bounds is None else np.clip(x - step_at(x), *bounds)
        change, x = np.abs(moved - x).max(initial=0), moved
        if change < accuracy:
            break
    return x


def false_position(
    function: Callable[[Floats], Floats], low: Floats, high: Floats, at_low: Floats, accuracy: float, most_steps: int
) -> Floats:
    """The roots of falling, nearly linear functions, to within `accuracy` in value. `at_low` has the values at `low`.

    A function that is not yet negative at `high` gets `low`.
    """
    at_high = function(high)
    found, guess = at_high < 0, low
    fallback, at_high = low, np.where(found, at_high, -1)
    for _ in range(most_steps):
        guess = (low * at_high - high * at_low) / (at_high - at_low)
        value = np.where(found, function(guess), 0)
        if np.abs(value).max(initial=0) < accuracy:
            break
        above = value > 0
        low, at_low = np.where(above, guess, low), np.where(above, value, at_low)
        high, at_high = np.where(above, high, guess), np.where(above, at_high, value)
    return np.where(found, guess, fallback)
