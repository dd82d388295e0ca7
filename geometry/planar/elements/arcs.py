"""Arcs of circles and ellipses."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged, to_complex
from ...base.grouping import argmax_by_group, binned, max_by_group, united
from ...curves import arcs as elliptic
from ...curves.arcs import ROTATION, START, SWEEP, TAU, A, B
from ...curves.conics import KNOTS_FIRST, fit_circles, fit_ellipses
from ..spatial import Index, boxes_between, boxes_round
from ..tolerance import Tolerance
from .interface import ALL, FAR_END, Elements, Foot

# A carrier is sought by its centre where that is known to within this share of its radius.
_SURE_CARRIER = 0.25
# Two carriers are alike if their centres, radii and ovalities together differ by this share of a radius.
_ALIKE_CARRIERS = 0.05


class Arcs(Elements):
    """Rows as in `curves.arcs`, with a ≥ b. The parameter is the angle from the start, in the arc's own sense."""

    NAME, PERIOD = "arcs", TAU
    SHARES = np.linspace(0, 1, 9)

    @cached_property
    def spans(self) -> Floats:
        return np.abs(self.rows[:, SWEEP])

    @cached_property
    def closed(self) -> Bools:
        return elliptic.is_whole(self.rows)

    @cached_property
    def centres(self) -> Complexes:
        return to_complex(self.rows)

    @cached_property
    def axes(self) -> Complexes:
        """The unit vectors along the major axes."""
        return np.exp(1j * self.rows[:, ROTATION])

    @cached_property
    def radii(self) -> Floats:
        """The radii of circles of the same area."""
        return np.sqrt(self.rows[:, A] * self.rows[:, B])

    @cached_property
    def ranks(self) -> Floats:
        return self.spans * self.radii

    @cached_property
    def senses(self) -> Floats:
        return np.where(self.rows[:, SWEEP] < 0, -1.0, 1.0)

    @cached_property
    def sizes(self) -> Floats:
        return np.minimum(np.abs(np.diff(self.samples(), axis=0)).sum(axis=0), 2 * self.rows[:, A])

    @cached_property
    def middles(self) -> Complexes:
        return np.where(self.closed, self.centres, self.at(ALL, self.spans / 2))

    @cached_property
    def boxes(self) -> Floats:
        return np.ascontiguousarray(elliptic.boxes(self.rows).T)

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes, None, self._chopped)

    @cached_property
    def centre_index(self) -> Index:
        """The carriers by their centres, keyed by the logarithm of `radii`."""
        return Index(boxes_round(self.centres, 0.0), np.log(self.radii))

    def along(self, samples: Complexes, points: Complexes, reach: Floats, slack: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Many ellipses may pass through one place, so where the samples fix a carrier well, it is sought by that."""
        centres, radii, carrier_error = _carriers_through(samples)
        carrier_error *= slack
        sure = carrier_error < _SURE_CARRIER * radii
        some, rest = np.flatnonzero(sure), np.flatnonzero(~sure)
        if len(some):
            boxes, radii = boxes_round(centres[some], carrier_error[some]), radii[some]
            for column, found, _ in self.centre_index.near(boxes, np.log(radii), 1.5 * carrier_error[some] / radii):
                yield some[column], found
        if len(rest):
            for column, found in super().along(samples[:, rest], points[rest], reach[rest], slack[rest]):
                column = rest[column]
                close = np.abs(self.feet(found, points[None, column]).across[0]) <= 2 * reach[column]
                yield column[close], found[close]

    def at(self, which: Any, t: Any) -> Complexes:
        _, _, a, b, _, start, _ = self.rows[which].T
        angles = start + self.senses[which] * t
        return self.centres[which] + self.axes[which] * (a * np.cos(angles) + 1j * b * np.sin(angles))

    def feet(self, which: Any, samples: Complexes) -> Foot:
        """Feet of points near the ellipses. Each column's parameters run on without a jump of a whole turn."""
        _, _, a, b, _, start, _ = self.rows[which].T
        axis, sense = self.axes[which], self.senses[which]
        local = (samples - self.centres[which]) * axis.conj()
        x, y = local.real / a, local.imag / b
        level = np.hypot(x, y)
        gradient = np.where(level > 0, x / a + 1j * (y / b), 1 / b)
        steepness = np.abs(gradient)
        normal = gradient / steepness
        across = np.where(level > 0, (level - 1) * level / steepness, -b)
        local = local - across * normal
        x, y = local.real / a, local.imag / b
        t = sense * (np.arctan2(y, x) - start)
        t[1:] = t[0] + np.cumsum(_wrapped(np.diff(t, axis=0)), axis=0)
        offset = t[len(t) // 2] - self.spans[which] / 2
        t += _wrapped(offset) - offset
        # The normal stands to the left of the arc's direction, as a segment's does.
        return Foot(t, -sense * across, -sense * normal * axis, np.maximum(np.hypot(a * y, b * x), b))

    def overhangs(self, which: Any, foot: Foot) -> Floats:
        return np.where(self.closed[which], 0.0, super().overhangs(which, foot))

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        rows = self.rows[which]
        rows[:, START] += self.senses[which] * starts
        rows[:, SWEEP] = self.senses[which] * np.minimum(ends - starts, TAU)
        return type(self)(rows, self.labels[which])

    def spokes(self, which: Ints, points: Complexes) -> list[Complexes]:
        radii = points - self.centres[which]
        return [*super().spokes(which, points), radii / np.abs(radii)]

    def landmarks(self) -> Complexes:
        oval = self.closed & (self.rows[:, A] > self.rows[:, B])
        vertices = [(self.centres + sign * self.rows[:, A] * self.axes)[oval] for sign in (-1, 1)]
        return np.concatenate([super().landmarks(), *vertices])

    def tidied(self, tolerance: Tolerance) -> Self:
        """Make nearly circular arcs circular and nearly whole ones whole, and reduce the angles to one turn."""
        slack = tolerance.slack(self.sizes)
        rows = elliptic.made_circular(self.rows, self.rows[:, A] - self.rows[:, B] <= slack / 2)
        half_turns = np.pi * np.floor(rows[:, ROTATION] / np.pi + 1e-9)
        rows[:, ROTATION] -= half_turns
        rows[:, START] = (rows[:, START] + half_turns) % TAU
        whole = (TAU - self.spans) * np.abs(elliptic.velocities_at(rows, rows[:, START])) <= slack
        rows[whole, SWEEP] = TAU * self.senses[whole]
        return type(self)(rows, self.labels)

    def carrier_groups(self, tolerance: Tolerance) -> Ints:
        centres = self.centres - self.centres[0]
        numbers = np.array([centres.real, centres.imag, self.radii, self._ovality.real, self._ovality.imag])
        step = max(float(tolerance.slack(np.median(self.sizes))) / 4, 1e-15 * np.abs(numbers).max())
        return binned(self.labels, *(numbers / step))

    def slack_to_join(self, small: Ints, large: Ints, slack: Floats, tolerance: Tolerance) -> Floats:
        """A short arc lies close to any that it continues smoothly, so its own carrier must agree too."""
        apart = sum(np.abs(values[small] - values[large]) for values in (self.centres, self.radii, self._ovality))
        alike = apart <= _ALIKE_CARRIERS * self.rows[large, A]
        return np.where(alike, 4 * FAR_END * slack, tolerance.slack(self.sizes[small]))

    def spanning(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        """All of each group's carrier but the widest stretch that its pieces do not cover."""
        carriers, count = self._carriers(groups, leaders, tolerance), len(leaders)
        t = carriers.feet(groups, self.samples()).t
        starts = t.min(axis=0) % TAU
        owners, starts, ends = united(groups, starts, starts + np.ptp(t, axis=0))
        behind = max_by_group(ends, owners, count)[owners] - TAU
        behind[1:] = np.where(np.diff(owners) == 0, np.maximum(ends[:-1], behind[1:]), behind[1:])
        widest = argmax_by_group(starts - behind, owners, count)
        return carriers.parts(np.arange(count), starts[widest], behind[widest] + TAU).tidied(tolerance)

    def _carriers(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        """Each group's ellipse: its longest piece's where that is exact, or else a fitted circle or ellipse."""
        samples, count = self.samples(), len(leaders)
        rows = leaders.rows.copy()

        def errors(candidates: Floats) -> Floats:
            return max_by_group(np.abs(Arcs(candidates).feet(groups, samples).across).max(axis=0), groups, count)

        error = errors(rows)
        if (error <= tolerance.floor).all():
            return leaders
        slack = tolerance.slack(np.minimum(np.bincount(groups, self.sizes), 2 * rows[:, A]))
        for fit, enough in ((fit_circles, tolerance.floor), (fit_ellipses, slack / 2)):
            fitted, found = fit(samples, groups, count, KNOTS_FIRST)
            fitted[~found] = rows[~found]
            fitted[:, SWEEP] = TAU * leaders.senses
            remaining = errors(fitted)
            better = (error > enough) & (remaining < error)
            rows[better], error[better] = fitted[better], remaining[better]
        return type(self)(rows, leaders.labels)

    @cached_property
    def _ovality(self) -> Complexes:
        """a − b, along twice the major axis's angle: unlike the rotation, it is continuous through a circle."""
        return (self.rows[:, A] - self.rows[:, B]) * self.axes**2

    def _images(self, matrices: Floats) -> Floats:
        return elliptic.transform(self.rows, matrices)

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.spans * self.rows[:, A] / length).astype(np.int64).clip(1)
        owners, places = ragged(counts)
        step = (self.spans / counts)[owners]
        bulge = self.rows[owners, A] * np.minimum(step**2 / 8, 2)
        boxes = boxes_between(self.at(owners, places * step), self.at(owners, (places + 1) * step))
        return boxes + np.outer([-1, -1, 1, 1], bulge), owners


def _carriers_through(samples: Complexes) -> tuple[Complexes, Floats, Floats]:
    """For nine samples at equal steps of angle: the centres, the `radii`, and by how much those magnify errors.

    Along an ellipse, the chords before and after a chord add up to 2·cos(step) times it. That gives the step, and
    with it the centre.
    """
    z = samples[::2]
    steps = np.diff(z, axis=0)
    with np.errstate(all="ignore"):
        cosines = ((steps[0] + steps[2]) / steps[1]).real / 2
        angles = np.arccos(cosines)
        centres = z[2] + (steps[2] - steps[1]) / (2 - 2 * cosines)
        areas = np.abs(cross(steps[1], steps[2])) / (2 * np.sin(angles) * (1 - cosines))
        oblong = (np.abs(z[2] - centres) ** 2 + np.abs((z[3] - z[1]) / (2 * np.sin(angles))) ** 2) / (2 * areas)
        # The centre is a second difference over step², and step² is itself a third difference: so errors grow as
        # 1 / step⁴. The factors 2 and 1.5 are margins, and a flat ellipse fares worse by about a / b + b / a − 1.
        of_a_circle, of_flatness = 2 + 1.5 / angles**4, 2 * oblong - 1
        return centres, np.sqrt(areas), of_a_circle * of_flatness


def _wrapped(angles: Floats) -> Floats:
    return angles - TAU * np.rint(angles / TAU)
