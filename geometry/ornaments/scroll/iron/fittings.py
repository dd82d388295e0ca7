"""What joins the bars where they touch: a weld, or a collar round both."""

from dataclasses import dataclass, replace

import numpy as np

from ....base.arrays import Bools, Complexes, Floats, Ints, cross, successors, to_points
from ....base.grouping import runs
from ....parameters.scroll import ScrollParameters
from ....planar.drawing import Drawing
from ....planar.paths import Paths
from ..contacts import Contacts
from ..enclosure import Enclosure
from ..symmetry import Symmetry
from ..taper import Taper
from ..tracing import Trace

# A weld's length, and a collar's length and thickness, in widths of the thinner bar.
_WELD, _COLLAR, _WRAP = 0.8, 1.7, 0.33


@dataclass(frozen=True, eq=False)
class Fittings:
    """Oblongs across the contacts. Each runs from `starts` to `ends`, and is `lengths` long along the bars.

    It is a collar if it has a thickness in `wraps`. `strokes` and `distances` place it on whichever of its two bars
    is further from the root, and `widths` is that of the wider bar. A `framed` one joins a bar to the frame.
    """

    starts: Complexes
    ends: Complexes
    lengths: Floats
    wraps: Floats
    widths: Floats
    framed: Bools
    strokes: Ints
    distances: Floats

    @classmethod
    def at(
        cls, contacts: Contacts, traced: Trace, taper: Taper, symmetry: Symmetry, chosen: ScrollParameters
    ) -> "Fittings":
        """One for each place where bars touch each other or the frame, in every copy of the scroll."""
        count, paired, drawn = len(contacts), contacts.others >= 0, traced.hold_strokes >= 0
        holds = np.array([np.arange(count), np.where(paired, count + np.cumsum(paired) - 1, np.arange(count))])
        real = drawn[holds].all(axis=0) & (paired | (chosen.frame > 0))
        strokes, distances = traced.hold_strokes[holds[:, real]], traced.hold_distances[holds[:, real]]
        normals, paired, (own, other) = contacts.normals[real], paired[real], taper.at(strokes, distances)
        points, tangents, _ = traced.strokes.at(strokes[0], distances[0])
        beside, thinner = np.abs(cross(tangents, normals)), np.minimum(own, other)
        wraps = _WRAP * thinner * (chosen.collars & (beside > 0.9))
        across = own / 2 * np.where(paired, 1, beside)
        bound = np.where(paired, other + wraps, chosen.frame)
        across += np.where(wraps > 0, bound, np.where(paired, other, np.minimum(own, chosen.frame)) / 2)
        starts, ends = points - normals * (own / 2 + wraps) * (wraps > 0), points + normals * across
        later = (traced.strokes.root_distances[strokes] + distances).argmax(axis=0), np.arange(len(own))
        alike = thinner * np.where(wraps > 0, _COLLAR, _WELD), wraps, np.maximum(own, other)
        lengths, wraps, widths = np.tile(alike, len(symmetry))
        every = cls(
            symmetry.images(starts).ravel(),
            symmetry.images(ends).ravel(),
            lengths,
            wraps,
            widths,
            np.tile(~paired, len(symmetry)),
            np.add.outer(len(traced.strokes) * np.arange(len(symmetry)), strokes[later]).ravel(),
            np.tile(distances[later], len(symmetry)),
        )
        # A mirror gives each contact across it twice.
        middles, gap = (every.starts + every.ends) / 2, thinner.min(initial=np.inf) / 100
        places = runs(middles.imag, runs(middles.real, np.zeros(len(middles), np.int64), gap), gap)
        return every[np.sort(np.unique(places, return_index=True)[1])]

    def __len__(self) -> int:
        return len(self.wraps)

    def __getitem__(self, which: Ints | Bools) -> "Fittings":
        return replace(self, **{name: column[which] for name, column in vars(self).items()})

    def corners(self) -> Complexes:
        """Four for each, counter-clockwise."""
        aside = 0.5j * self.lengths * np.exp(1j * np.angle(self.ends - self.starts))
        return np.stack([self.starts - aside, self.ends - aside, self.ends + aside, self.starts + aside], axis=1)

    def within(self, region: Enclosure) -> "Fittings":
        """With each collar round the frame cut back until its corners lie inside a curved outline."""
        corners = self.corners()[:, 1:3]
        out = np.maximum(-region.nearest(corners.ravel())[0].reshape(corners.shape), 0).max(axis=1, initial=0)
        return replace(self, ends=self.ends - self.framed * out * np.exp(1j * np.angle(self.ends - self.starts)))

    def drawing(self) -> Drawing:
        """A closed path for each."""
        corners, offsets = self.corners().ravel(), 4 * np.arange(len(self) + 1)
        paths = Paths(np.arange(len(corners)), np.zeros(len(corners), bool), offsets, np.ones(len(self), bool))
        return Drawing.from_arrays(
            np.hstack([to_points(corners), to_points(corners[successors(offsets)])]), paths=paths
        )
