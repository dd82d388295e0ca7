"""A pattern made ready for matching: centred, of diameter 1, and with its elements grouped by kind and label."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Complexes, Floats
from ...curves import maps
from ...curves.conics import round_frames
from ...parameters.transforms import ISOMETRY, SIMILARITY, Transforms
from ...planar.drawing import Label
from ...planar.elements import Elements
from ...planar.tolerance import Tolerance
from ..criteria import Criteria
from ..registration import ends_and_crossings
from ..shape import Shape
from .hosts import LABEL_MODES


@dataclass(frozen=True, eq=False)
class Group:
    """A pattern's elements of one kind and label. With no label, they are ends that must lie on ends or crossings."""

    elements: Elements
    label: Label | None


@dataclass(frozen=True, eq=False)
class Pattern:
    """`frame` maps the groups onto the shape as given. Under affine matching they spread equally in all directions.

    `transforms` is the narrowest class that gives the same images. `scales` bounds the scale of maps of the shape.
    """

    groups: tuple[Group, ...]
    frame: Complexes
    transforms: Transforms
    mirror: bool
    scales: tuple[float, float]
    relative: float

    @classmethod
    def of(cls, shape: Shape, criteria: Criteria) -> "Pattern":
        """Of a shape that has no free curves."""
        transforms, scales, ends, mirror = criteria.transforms, criteria.scales, criteria.ends, criteria.mirror
        shape = shape.relabelled(LABEL_MODES[criteria.labels])
        groups = [
            Group(kind.take(kind.labels == number), label)
            for kind in shape.kinds
            for number, label in enumerate(shape.labels)
            if (kind.labels == number).any()
        ]
        if not transforms.scales:
            scales = (1.0, 1.0) if scales[0] <= 1 <= scales[1] else (np.inf, np.inf)
        frame, transforms = _frame(shape, transforms)
        if ends and len(marks := ends_and_crossings(shape, crossings=False)):
            groups.append(Group(marks, None))
        if transforms.only_turns:
            # A lone point fits at any scale, and is given the one nearest to 1.
            scales = (min(max(scales[0], 1.0), scales[1]),) * 2
        elif transforms.scales_evenly and scales[0] == scales[1]:
            transforms = ISOMETRY
        long, short = maps.stretches(frame)
        relative = min(shape.tolerance * float(long / short), max(shape.tolerance, 1e-3))
        groups = [replace(group, elements=_normalised(group.elements, frame, relative)) for group in groups]
        return cls(tuple(groups), frame, transforms, mirror and transforms.turns, scales, relative)

    def matrices_of(self, symmetric: Complexes) -> Floats:
        """Maps of the groups onto themselves, as matrices that act on the shape as given."""
        return maps.to_matrices(maps.composed(self.frame, maps.composed(symmetric, maps.inverted(self.frame))))

    @cached_property
    def columns(self) -> list[tuple[int, int]]:
        """Each element's group and its number there, in the order in which a match lists their hosts."""
        return [(g, k) for g, group in enumerate(self.groups) for k in range(len(group.elements))]

    @cached_property
    def offsets(self) -> list[int]:
        """The first column of each group."""
        return np.cumsum([0, *(len(group.elements) for group in self.groups)]).tolist()

    @property
    def sizes(self) -> tuple[float, float]:
        """The least and the greatest scale of maps of the groups."""
        unit = float(np.sqrt(maps.determinants(self.frame)))
        return self.scales[0] * unit, self.scales[1] * unit

    @property
    def least(self) -> float:
        """The shortest distance within the groups that is surely no rounding error, and so can fix a map."""
        return min(10 * self.relative, 0.04) + 1e-9

    @cached_property
    def is_point(self) -> bool:
        """Whether all of it lies in one place."""
        return all(np.abs(group.elements.samples()).max() < 1e-6 for group in self.groups)


def _frame(shape: Shape, transforms: Transforms) -> tuple[Complexes, Transforms]:
    """A frame that every symmetry of the shape leaves in place, and the narrowest class with the same images."""
    samples = [(kind.samples(), kind.closed) for kind in shape.kinds]
    z = np.concatenate([part for points, closed in samples for part in (points[:-1].ravel(), points[-1, ~closed])])
    centre, linear = z.mean(), maps.IDENTITY
    if np.abs(z - centre).max() <= shape.precision.floor:
        return maps.of(1, 0, centre), ISOMETRY if transforms.turns else transforms
    if transforms.shears:
        frames, broad = round_frames((z - centre)[:, None], np.zeros(1, np.int64), 1)
        long, short = maps.stretches(frames[:, 0])
        # Of a pattern along one line, a shear shows nothing.
        curved = any(len(kind) and not kind.STRAIGHT for kind in shape.kinds)
        if broad[0] and (curved or short > 4 * shape.tolerance * long):
            linear = frames[:, 0]
        else:
            transforms = SIMILARITY
    diameter = 2 * np.abs(maps.vectors(maps.inverted(linear), z - centre)).max()
    return maps.of(diameter * linear[0], diameter * linear[1], centre), transforms


def _normalised(elements: Elements, frame: Complexes, relative: float) -> Elements:
    elements = elements.placed(maps.to_matrices(maps.inverted(frame))[None])
    return elements.tidied(Tolerance(relative, relative, 1e-12))
