"""Families of maps that depend linearly on a few bounded parameters, many families at once.

To lay a point of the pattern on a line of the design is a linear equation in those parameters, and to keep it between
that line's ends is a pair of linear inequalities. A *form* is such a linear function: (1 + parameters, families).
"""

from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...curves import maps

_MOST_CORNERS = 20_000


@dataclass(frozen=True, eq=False)
class Families:
    """The maps `terms[:, 0] + Σ t[k]·terms[:, k + 1]` with t from `low` to `high`.

    Each family has the hosts that it has been given so far, and the most that any of its images may be off.
    """

    terms: Complexes
    low: Floats
    high: Floats
    hosts: Ints
    slack: Floats

    def __len__(self) -> int:
        return len(self.slack)

    def take(self, which: Ints | Bools) -> "Families":
        which = np.flatnonzero(which) if which.dtype == bool else which
        parts: list[Any] = [self.terms, self.low, self.high, self.hosts, self.slack]
        return Families(*(part.take(which, axis=-1) for part in parts))

    def given(self, hosts: Ints) -> "Families":
        """With one more row of hosts."""
        return Families(self.terms, self.low, self.high, np.vstack([self.hosts, hosts]), self.slack)

    def images(self, z: complex) -> Complexes:
        """The form of a point's image."""
        return maps.points(self.terms, z)

    def members(self, t: Floats) -> Complexes:
        """The maps at parameters (k, families)."""
        return self.terms[:, 0] + (self.terms[:, 1:] * t).sum(axis=1)

    def extent(self, form: Floats) -> tuple[Floats, Floats]:
        """The middle of a real form's values, and how far they reach from it."""
        middle = form[0] + (form[1:] * (self.low + self.high)).sum(axis=0) / 2
        return middle, (np.abs(form[1:]) * (self.high - self.low)).sum(axis=0) / 2

    def bounded(self, form: Floats, least: Floats, most: Floats) -> "Families":
        """With the parameters' bounds drawn in as far as least ≤ form ≤ most allows. Empty families get NaN slack."""
        middle, reach = self.extent(form)
        slack = np.where((middle - reach <= most) & (middle + reach >= least), self.slack, np.nan)
        centres = (self.low + self.high) / 2
        others = reach - np.abs(form[1:]) * (self.high - centres)
        with np.errstate(all="ignore"):
            first, second = (least - middle - others) / form[1:], (most - middle + others) / form[1:]
            low = np.fmin(np.fmax(self.low, centres + np.minimum(first, second)), self.high)
            high = np.fmax(np.fmin(self.high, centres + np.maximum(first, second)), low)
        return Families(self.terms, low, high, self.hosts, slack)

    def solved(self, form: Floats) -> "Families":
        """With one parameter fewer, such that the form is zero: the one that the form depends on most."""
        terms, low, high, count = self.terms, self.low, self.high, len(self.low)
        if count > 1:
            pivots = (np.abs(form[1:]) * (high - low)).argmax(axis=0)
            terms, form, low, high = (_moved_last(part, pivots, count) for part in (terms, form, low, high))
        with np.errstate(all="ignore"):
            ratios = -form[:-1] / form[-1]
            fewer = Families(terms[:, :-1] + terms[:, -1:] * ratios, low[:-1], high[:-1], self.hosts, self.slack)
            return fewer.bounded(ratios, low[-1], high[-1])

    def alive(self) -> "Families":
        """Without the empty families."""
        keep = ~np.isnan(self.slack)
        return self if keep.all() else self.take(keep)


def _moved_last(rows: np.ndarray, pivots: Ints, count: int) -> np.ndarray:
    """Swap each column's pivot, among the last `count` rows, with its last row."""
    result = rows.copy()
    for k in range(count - 1):
        here = pivots == k
        np.copyto(result[..., k - count, :], rows[..., -1, :], where=here)
        np.copyto(result[..., -1, :], rows[..., k - count, :], where=here)
    return result


def corners(forms: Floats, least: Floats, most: Floats, slack: Floats) -> tuple[Floats, Bools]:
    """The vertices, (candidates, k, families), of the region where least ≤ forms ≤ most; and which are feasible."""
    count = forms.shape[1] - 1
    planes = np.concatenate([forms, forms])
    planes[:, 0] -= np.concatenate([least, most])
    chosen = planes[np.array(list(combinations(range(len(planes)), count)))].transpose(0, 3, 1, 2)
    matrices = chosen[..., 1:]
    regular = np.abs(np.linalg.det(matrices)) > 1e-9 * np.linalg.norm(matrices, axis=-1).prod(axis=-1)
    matrices = np.where(regular[..., None, None], matrices, np.eye(count))
    vertices = np.linalg.solve(matrices, -chosen[..., :1])[..., 0].transpose(0, 2, 1)
    values = values_at(forms, vertices)
    return vertices, regular & ((values >= least - slack) & (values <= most + slack)).all(axis=1)


def binding_corners(families: Families, forms: Floats, least: Floats, most: Floats) -> tuple[Floats, Bools] | None:
    """As `corners`, for many forms, of which few bind. None if too many do, which suggests a region with an interior.

    This is a cutting-plane method: start from a box, and keep adding the constraint that a vertex violates most.
    """
    count, columns = len(families.low), np.arange(len(families))
    margins = families.high - families.low + 10 * families.slack
    cuts = np.repeat(np.eye(count + 1)[1:, :, None], len(families), axis=2)
    low, high = families.low - margins, families.high + margins
    while comb(2 * len(cuts), count) <= _MOST_CORNERS:
        vertices, real = corners(cuts, low, high, families.slack)
        kept = np.argsort(~real, axis=0, kind="stable")[: max(real.sum(axis=0).max(), 1)]
        vertices, real = np.take_along_axis(vertices, kept[:, None], 0), np.take_along_axis(real, kept, 0)
        values = values_at(forms, vertices)
        excess = np.where(real[:, None], np.maximum(least - values, values - most), 0).max(axis=0)
        if (excess <= 1.001 * families.slack).all():
            return vertices, real
        worst = excess.argmax(axis=0)
        cuts = np.concatenate([cuts, forms[worst, :, columns].T[None]])
        low, high = np.vstack([low, least[worst, columns]]), np.vstack([high, most[worst, columns]])
    return None


def values_at(forms: Floats, t: Floats) -> Floats:
    """Forms, (f, 1 + k, families), at parameters, (v, k, families): (v, f, families)."""
    return forms[:, 0] + np.einsum("fkn,vkn->vfn", forms[:, 1:], t)
