"""The search by corners: along the design's lines or among its faces, with one way round for each image."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, to_points
from ...base.grouping import argmax_by_key, blocks, hashed
from ...base.limits import MAX_MATCHES, check_limit
from ...curves import maps, projective
from ...parameters.transforms import Transforms
from ...planar.polygons import areas
from ...planar.tolerance import COARSEST
from ..criteria import Allowance, Criteria
from ..face_table import face_table
from ..matching.choosing import UPRIGHT
from ..matching.effort import Effort, indeterminate
from ..matching.members import Members
from ..shape import Shape
from .facts import are_apart
from .figure import Figure
from .network import Network, have_the_labels
from .walking import Judge, Walk, planned

_REMEDY = "ask for faces, or narrow the class of transforms or the design"


@dataclass(frozen=True, eq=False)
class CornerSearch:
    """A search for a figure's corners. Unless the class moves corners, one of its maps must give their images."""

    figure: Figure
    criteria: Criteria
    transforms: Transforms
    tolerance: float

    @cached_property
    def symmetries(self) -> Ints:
        """(v, corners): the ways in which the figure lies on itself, the identity first and mirror images last."""
        figure, z = self.figure, self.figure.corners
        labels = sorted({*figure.labels, *(label for _, label in figure.marks)})
        itself = Shape.from_arrays(
            to_points(z[[[side[0], side[-1]] for side in figure.sides]]).reshape(-1, 4) if figure.sides else (),
            points=to_points(z[[corner for corner, _ in figure.marks]]),
            labels=labels,
            element_labels=[labels.index(label) for label in figure.labels] or 0,
            point_labels=[labels.index(label) for _, label in figure.marks] or 0,
            tolerance=min(max(self.tolerance, figure.slack / figure.size), COARSEST),
        )
        allowance, network = Allowance(itself.precision, 0.0, figure.slack / 2), Network.of(itself, figure)
        stretches = _keys(figure, np.arange(len(z))[:, None])
        found = [np.arange(len(z))[None]]
        for mirrored in (False, True)[: 1 + self.criteria.mirror]:
            for nodes, _ in Walk(figure, network, Judge(allowance, mirrored, False)).run(Effort()):
                images = network.z[nodes.T]
                orders = np.abs(images[..., None] - z).argmin(axis=2)
                keep = (_keys(figure, orders.T) == stretches) & self._are_valid(itself, images, allowance, False)
                found.append(orders[keep][np.lexsort(orders[keep].T)])
        orders = np.concatenate(found)
        return orders[np.sort(np.unique(orders, axis=0, return_index=True)[1])]

    def found(
        self, design: Shape, allowance: Allowance, wide: bool, effort: Effort, members: Members | None
    ) -> tuple[Complexes, Ints]:
        """The images of the corners, (k, corners), in the best way round; and a number that stands for each image."""
        by_faces = (
            self.criteria.face and self.figure.ring is not None and len(self.figure.ring) == len(self.figure.corners)
        )
        batches = self._faces(design, allowance, wide) if by_faces else self._walked(design, allowance, wide, effort)
        corners, keys = [np.zeros((0, len(self.figure.corners)), complex)], [np.zeros(0, np.int64)]
        count = 0
        for images, numbers, done in batches:
            keep = self._are_valid(design, images, allowance, wide)
            if keep.any() and self.figure.loose.any() and members is None:
                raise indeterminate("stretch")
            keep = keep & (self._in_range(images, allowance) | self.figure.loose.any())
            corners.append(images[keep])
            keys.append(numbers[keep])
            count += int(keep.sum())
            check_limit(count / (1 if count < 50_000 else min(max(2 * done, 0.01), 1)), MAX_MATCHES, "matches", _REMEDY)
        images, merits = self._best_way_round(np.concatenate(corners))
        numbers = np.concatenate(keys)
        best = argmax_by_key(merits, numbers)
        images, numbers = images[best], numbers[best]
        if self.figure.loose.any() and members and len(images):
            images = self._members(images, members)
            keep = self._in_range(images, allowance)
            return images[keep], np.resize(numbers, len(images))[keep]
        return images, numbers

    def matrices(self, corners: Complexes) -> Floats:
        """The maps that take the figure's corners nearest to rows of images. They are affine unless the class tilts."""
        figure = self.figure
        local = (figure.corners - figure.centre) / figure.size
        back = maps.to_matrices(maps.of(1 / figure.size, 0, -figure.centre / figure.size))
        if self.transforms.tilts:
            return projective.fitted(local, corners) @ back
        terms = np.linalg.pinv(np.column_stack([local, local.conj(), np.ones(len(local))])) @ corners.T
        return maps.to_matrices(terms) @ back

    def scales(self, corners: Complexes) -> Floats:
        """The square roots of the factors of area."""
        if self.transforms.tilts:
            return np.sqrt(
                np.abs(maps.determinants(projective.linear_parts(self.matrices(corners), self.figure.centre)))
            )
        return np.sqrt(
            np.abs(_areas(corners[:, self.figure.outline]) / _areas(self.figure.corners[None, self.figure.outline]))
        )

    def _walked(
        self, design: Shape, allowance: Allowance, wide: bool, effort: Effort
    ) -> Iterator[tuple[Complexes, Ints, float]]:
        network, hands = Network.of(design, self.figure), self._hands
        first, turns = planned(self.figure)[0].corner, self.symmetries[~self._mirrors]
        later = frozenset(turns[:, first].tolist()) - {first}
        for number, mirrored in enumerate(hands):
            walk = Walk(self.figure, network, Judge(allowance, mirrored, wide), later)
            for nodes, done in walk.run(effort.part(number / len(hands), (number + 1) / len(hands))):
                yield network.z[nodes.T], _keys(self.figure, nodes), done

    def _faces(self, design: Shape, allowance: Allowance, wide: bool) -> Iterator[tuple[Complexes, Ints, float]]:
        ring = self.figure.outline
        polygons, numbers = face_table(design).polygons(len(ring))
        turns = max(int((~self._mirrors).sum()), 1)
        for mirrored in self._hands:
            for shift in range(-(-len(ring) // turns)):
                images = np.empty(polygons.shape, complex)
                images[:, ring] = np.roll(polygons[:, :: -1 if mirrored else 1], shift, axis=1)
                # A face cannot cross itself.
                facts = [fact for fact in self.figure.facts if fact.test is not are_apart]
                rows = Judge(allowance, mirrored, wide).passing(facts, images.T)
                yield images[rows], numbers[rows], 1.0

    @cached_property
    def _mirrors(self) -> Bools:
        return _areas(self.figure.corners[self.symmetries[:, self.figure.outline]]) < 0

    @property
    def _hands(self) -> list[bool]:
        return [False, True] if self.criteria.mirror and not self._mirrors.any() else [False]

    def _are_valid(self, design: Shape, corners: Complexes, allowance: Allowance, wide: bool) -> Bools:
        """Which rows of corners have the right labels and, unless corners move freely, fit a map of the class."""
        sizes = sizes_of(corners)
        keep = have_the_labels(design, self.figure, corners, allowance.for_matches(sizes))
        if self.transforms.moves_corners or not len(corners):
            return keep
        matrices, z = self.matrices(corners), self.figure.corners
        misfits = np.abs(projective.points(matrices, z) - corners).max(axis=1)
        slack = allowance.for_near_misses(sizes) if wide else allowance.for_matches(sizes)
        return keep & (misfits <= slack) & (projective.depths(matrices, z).min(axis=1) > 0)

    def _in_range(self, corners: Complexes, allowance: Allowance) -> Bools:
        (low, high), margin = self.criteria.scales, 1 + allowance.tolerance.share
        if (low, high) == (0, np.inf) or not len(corners):
            return np.ones(len(corners), bool)
        scales = self.scales(corners)
        return (scales * margin >= low) & (scales <= high * margin)

    def _best_way_round(self, corners: Complexes) -> tuple[Complexes, Floats]:
        """Unmirrored if it can be; then as near as can be to the figure's own proportions; and then most upright."""
        local, orders = self.figure.corners - self.figure.centre, self.symmetries
        inverse = np.linalg.pinv(np.column_stack([local, local.conj()]))
        result, merits = corners.copy(), np.zeros(len(corners))
        for block in blocks(len(corners), 200_000 // orders.size):
            ways = corners[block][:, orders]
            alpha, beta = np.moveaxis((ways - ways.mean(axis=2, keepdims=True)) @ inverse.T, 2, 0)
            mirrored = np.abs(beta) > np.abs(alpha)
            main, other = np.where(mirrored, beta, alpha), np.where(mirrored, alpha, beta)
            scores = 1e-3 * (main / UPRIGHT).real / np.abs(main) - np.round(np.abs(other / main), 2) - 2 * mirrored
            result[block], merits[block] = ways[np.arange(len(ways)), scores.argmax(axis=1)], scores.max(axis=1)
        return result, merits

    def _members(self, largest: Complexes, members: Members) -> Complexes:
        """Loose ends are drawn back from the ends of their lines, towards the corners before them."""
        figure, shares = self.figure, members.shares(np.ones(len(largest), bool))
        images = np.tile(largest, (len(shares), 1))
        for side in figure.sides:
            for end, before in ((side[0], side[1]), (side[-1], side[-2])):
                if figure.loose[end]:
                    base = largest[:, [end, before]].mean(axis=1) if figure.loose[before] else largest[:, before]
                    images[:, end] = (base + shares * (largest[:, end] - base)).ravel()
        return images


def sizes_of(corners: Complexes) -> Floats:
    """The diameters of rows of corners."""
    return 2 * np.abs(corners - corners.mean(axis=1, keepdims=True)).max(axis=1)


def _areas(polygons: Complexes) -> Floats:
    return areas(polygons - polygons[:, :1])


def _keys(figure: Figure, nodes: Ints) -> Ints:
    """Equal numbers for columns of nodes that make the same sides and points."""
    pairs = np.array([[side[0], side[-1]] for side in figure.sides] + [[k, k] for k, _ in figure.marks])
    ends = np.sort(nodes[pairs], axis=1)
    return hashed((ends[:, 0] << 32) + ends[:, 1]).sum(axis=0).view(np.int64)
