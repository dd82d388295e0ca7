"""Proposing maps from a pattern's segments and points.

The first segment is laid on every host, which leaves a family of maps that slide and stretch along it. Each further
element is sought only where the family can put it, and only in the direction that it must have. Where its carrier
crosses the earlier ones, on or off the drawn parts, is a registration point, and narrows the family.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import comb

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, to_points
from ...base.grouping import binned, blocks
from ...curves import maps
from ...planar.elements import Elements
from ...planar.lines import nearest_on
from .effort import Effort, indeterminate
from .families import Families, binding_corners, corners, values_at
from .plan import Plan, Step
from .verification import Found, Verifier

_BLOCK = 1 << 15
# Up to this many candidate vertices per family, all are tried.
_FEW_CORNERS = 2_000
# Moving both ends of a unit segment by ε turns it by up to 2ε. This has a margin, and a shear may magnify it further.
_ANGLE_ERROR, _SHEARED_ANGLE_ERROR = 2.5, 4


@dataclass(frozen=True, eq=False)
class Sliding:
    """A search by a plan, for mirror images or for the others. An affine search finds both at once."""

    verifier: Verifier
    plan: Plan
    mirrored: bool

    def run(self, effort: Effort) -> Iterator[Found]:
        """The matches, in batches."""
        count = len(self._hosts(self.plan.steps[0]))
        # A pattern with freedoms left usually proves indeterminate at its first host.
        for block in blocks(count, _BLOCK // (64 if self.plan.free else 2)):
            families = self._anchored(np.arange(block.start, block.stop))
            yield from self._extended(families, effort.part(block.start / count, block.stop / count))

    def _hosts(self, step: Step) -> Elements:
        return self.verifier.hosts[self.verifier.pattern.columns[step.column][0]]

    def _anchored(self, which: Ints) -> Families:
        """The families that lay the first element on these hosts."""
        step, verifier = self.plan.steps[0], self.verifier
        hosts, transforms = self._hosts(step), verifier.pattern.transforms
        (least, most), whole = verifier.pattern.sizes, verifier.tolerance.gap / verifier.tolerance.relative
        if hosts.HAS_LENGTH:
            return self._on_segments(hosts, which)
        linear = np.array([(1, 0), (1j, 0), (0, 1), (0, 1j)])[: transforms.linear_freedoms if transforms.scales else 0]
        terms = np.zeros((3, 1 + len(linear), len(which)), np.complex128)
        terms[:2, 1:] = linear.T[:: -1 if self.mirrored else 1, :, None]
        terms[0, 0] = 0 if len(linear) else least
        terms[2] = -maps.vectors(terms, step.tips[0])
        terms[2, 0] += hosts.middles[which]
        size = 2 * whole if transforms.shears else 1.01 * min(2 * whole, most)
        high = np.full((len(linear), len(which)), size)
        return Families(terms, -high, high, which[None], verifier.slack(np.full(len(which), size)))

    def _on_segments(self, hosts: Elements, which: Ints) -> Families:
        step, verifier = self.plan.steps[0], self.verifier
        transforms, (least, most) = verifier.pattern.transforms, verifier.pattern.sizes
        whole, margin = (
            verifier.tolerance.gap / verifier.tolerance.relative,
            verifier.magnification * verifier.tolerance.share,
        )
        # This frame takes the anchor to the stretch from −1/2 to 1/2.
        chord, middle = step.tips[1] - step.tips[0], (step.tips[0] + step.tips[1]) / 2
        frame = maps.composed(maps.MIRROR if self.mirrored else maps.IDENTITY, maps.of(1 / chord, 0, -middle / chord))
        if not transforms.shears:
            which = np.repeat(which[hosts.spans[which] >= least * (step.length - margin)], 2)
        spans, along = hosts.spans[which], hosts.directions[which]
        sizes = np.full(len(which), whole) if transforms.shears else np.minimum(spans / step.length, most)
        slack = verifier.slack(sizes)
        wide_slack, zero = verifier.magnification * slack, np.zeros(len(which))
        origin, slide = maps.of(0, 0, hosts.tips[0][which]), maps.of(0, 0, along)
        if transforms.shears:
            far = 4 * whole * step.length + zero
            stretch = [maps.from_axes(along / 2, sign * along, 0) for sign in (-1, 1)]
            terms = [origin, *stretch, maps.from_axes(0, zero, along), maps.from_axes(0, zero, 1j * along)]
            low, high = [-wide_slack, -wide_slack, -far, -far], [spans + wide_slack, spans + wide_slack, far, far]
        else:
            lay = maps.of(along * np.resize([1, -1], len(which)), 0, 0)
            if transforms.scales_evenly:
                terms, low = [origin, slide, lay], [-wide_slack, np.maximum(least * step.length - wide_slack, 0)]
                high = [spans + wide_slack, sizes * step.length + wide_slack]
            else:
                half = least * step.length / 2
                terms, low, high = [origin + 2 * half * lay, slide], [half - wide_slack], [spans - half + wide_slack]
        families = Families(
            maps.composed(np.stack(terms, axis=1), frame), np.array(low), np.array(high), which[None], slack
        )
        if not transforms.turns:
            askew = np.abs(families.terms[0, 0] - least) * step.length
            families.terms[2, 0] += (families.terms[0, 0] - least) * middle
            families.terms[0, 0] = least
            return families.take((askew <= wide_slack) & (families.low[0] <= families.high[0]))
        return families

    def _extended(self, families: Families, effort: Effort) -> Iterator[Found]:
        """Give the next element every host that it can have, and go on from each."""
        steps, depth = self.plan.steps, len(families.hosts)
        effort.spend(len(families))
        if not len(families):
            return
        if depth == len(steps):
            yield from self._settled(families) if self.plan.free else [self._verified(families, families.terms[:, 0])]
            return
        start = 0.0
        for rows, hosts, end in self._candidates(families, steps[depth]):
            effort.part(start, end).spend(len(rows))
            keep = np.flatnonzero(self._plausible(families, rows, hosts))
            rows, hosts = rows[keep], hosts[keep]
            narrowed = self._narrowed(families.take(rows).given(hosts), steps[depth])
            yield from self._extended(narrowed, effort.part(start, end))
            start = end

    def _plausible(self, families: Families, rows: Ints, hosts: Ints) -> Bools:
        """Quick tests of the next hosts: that they are in order, and that a point of a segment lies on its host."""
        depth = len(families.hosts)
        step, keep = self.plan.steps[depth], np.ones(len(rows), bool)
        for earlier, given in zip(self.plan.steps[:depth], families.hosts, strict=True):
            if (earlier.column, step.column) in self.verifier.order:
                keep &= given[rows] <= hosts
            if (step.column, earlier.column) in self.verifier.order:
                keep &= given[rows] >= hosts
            if (
                earlier.length
                and not step.length
                and abs(nearest_on(np.array(earlier.tips), step.probe) - step.probe) < 1e-9
            ):
                points = self._hosts(step).middles[None, hosts]
                keep &= self._hosts(earlier).misfits(given[rows], points) <= 2 * families.slack[rows]
        return keep

    def _candidates(self, families: Families, step: Step) -> Iterator[tuple[Ints, Ints, float]]:
        probe, wide_slack = families.images(step.probe), self.verifier.magnification * families.slack
        (x, width), (y, height) = families.extent(probe.real), families.extent(probe.imag)
        width, height = width + wide_slack, height + wide_slack
        boxes = np.array([x - width, y - height, x + width, y + height])
        if step.guide is None:
            return self._hosts(step).index.near(boxes)
        guides = self._hosts(step.guide)
        slopes = guides.slopes[families.hosts[self.plan.steps.index(step.guide)]]
        angle_slack = _ANGLE_ERROR * self.verifier.tolerance.share * (1 / step.length + 1 / step.guide.length)
        angle_slack *= _SHEARED_ANGLE_ERROR if self.verifier.pattern.transforms.shears else 1
        turn = -step.angle if self.mirrored else step.angle
        return self._hosts(step).index.near(boxes, slopes + turn / np.pi, angle_slack / np.pi)

    def _narrowed(self, families: Families, step: Step) -> Families:
        """The families less the maps that do not put the newest element on its host."""
        depth = len(families.hosts) - 1
        for pin in step.pins:
            form = self._coordinates(families, depth, pin)
            families = families.solved(form.imag).alive()
        if not len(families.low):
            return families
        for earlier in sorted({0, *range(max(depth - 3, 0), depth + 1)}, reverse=True):
            other = self.plan.steps[earlier]
            for tip in other.tips[: 2 if other.length else 1]:
                form, wide_slack = (
                    self._coordinates(families, earlier, tip),
                    self.verifier.magnification * families.slack,
                )
                spans = self._hosts(other).spans[families.hosts[earlier]]
                families = families.bounded(form.real, -wide_slack, spans + wide_slack)
                if earlier == depth and len(step.pins) < 2:
                    families = families.bounded(form.imag, -wide_slack, wide_slack)
                families = families.alive()
        return families

    def _coordinates(self, families: Families, depth: int, z: complex) -> Complexes:
        """The form of a point's image along and across a host. If the host is a point, across is the main motion."""
        hosts, which = self._hosts(self.plan.steps[depth]), families.hosts[depth]
        form = families.images(z)
        if hosts.HAS_LENGTH:
            form[0] -= hosts.tips[0][which]
            return form * hosts.directions[which].conj()
        form[0] -= hosts.middles[which]
        if len(form) == 1:
            return form
        moves = np.abs(form[1:]) * (families.high - families.low)
        return form * 1j * np.exp(-1j * np.angle(np.take_along_axis(form[1:], moves.argmax(axis=0)[None], 0)))

    def _verified(self, families: Families, proposals: Complexes) -> Found:
        known = {step.column: hosts for step, hosts in zip(self.plan.steps, families.hosts, strict=True)}
        return self.verifier.verified(proposals, known)

    def _settled(self, families: Families) -> Iterator[Found]:
        """With freedoms left, the hosts' ends decide: they leave no map, or just one, or infinitely many."""
        planes = 4 * sum(step.length > 0 for step in self.plan.steps) + 2
        candidates = comb(planes, self.plan.free)
        few = candidates <= _FEW_CORNERS
        for block in blocks(len(families), 1_000_000 // (candidates * planes) if few else 16):
            some = families.take(np.arange(block.start, block.stop))
            forms, least, most = self._limits(some)
            region = corners(forms, least, most, some.slack) if few else binding_corners(some, forms, least, most)
            if region is None:
                raise indeterminate(self._freedom())
            vertices, real = region
            vertices = np.where(real[:, None], vertices, 0)
            middles = vertices.sum(axis=0) / np.maximum(real.sum(axis=0), 1)
            travel = np.abs(values_at(forms, vertices) - values_at(forms, middles[None])).max(axis=1) * real
            corner, rows = np.nonzero(travel > 1.5 * some.slack)
            movable = some.take(rows)
            # Vertices and their middle are often degenerate maps, so test at the golden section between them.
            inside = 0.618 * vertices[corner, :, rows].T + 0.382 * middles[:, rows]
            fixed = real.any(axis=0)
            if self.verifier.members is not None:
                loose = np.unique(rows[self.verifier.holds(movable.members(inside))])
                fixed[loose] = False
                yield from self._members(some.take(loose), vertices[..., loose], real[:, loose], forms[..., loose])
            elif self._verified(movable, movable.members(inside)).total:
                raise indeterminate(self._freedom())
            yield self._verified(some.take(fixed), some.members(middles)[:, fixed])

    def _members(self, families: Families, vertices: Floats, real: Bools, forms: Floats) -> Iterator[Found]:
        """The chosen members: between a family's smallest and largest maps or, if all have one size, its two ends."""
        members, columns = self.verifier.members, np.arange(len(families))
        assert members is not None
        if not len(families):
            return
        sizes = np.sqrt(np.abs([maps.determinants(families.members(vertex)) for vertex in vertices]))
        least, most = np.where(real, sizes, np.inf).min(axis=0), np.where(real, sizes, 0).max(axis=0)
        values, grows = values_at(forms, vertices), most - least > 1e-6 * most

        def mean(which: Bools) -> Floats:
            return (vertices * which[:, None]).sum(axis=0) / which.sum(axis=0)

        def farthest(start: Floats) -> Floats:
            apart = np.where(real, np.abs(values - values_at(forms, start[None])).sum(axis=1), -1)
            return vertices[apart.argmax(axis=0), :, columns].T

        # Under a shear, the largest maps of a family may be mirror images of each other, with nothing between them.
        largest = real & (sizes >= (1 - 1e-6) * most)
        largest &= (np.cumsum(largest, axis=0) == 1) | (not self.verifier.pattern.transforms.shears)
        first = np.where(grows, mean(real & (sizes <= least + 1e-6 * most)), farthest(mean(real)))
        last = np.where(grows, mean(largest), farthest(first))
        # A symmetric pattern has the same family several times over.
        tips = np.array(
            [maps.points(families.members(t), tip) for t in (first, last) for s in self.plan.steps for tip in s.tips]
        )
        step = 10 * families.slack.max()
        keys = binned(*(part / step for part in (*to_points(tips.mean(axis=0)).T, most)))
        once = np.unique(keys, return_index=True)[1]
        for shares in members.shares(least < 1e-6 * most):
            t = first + (np.where(grows, 1, 0.5) if members.way == "largest" else shares) * (last - first)
            if members.way == "random":
                weights = members.random.exponential(size=real.shape) * real
                t = (vertices * weights[:, None]).sum(axis=0) / weights.sum(axis=0)
            which = once if members.way == "random" else columns
            yield self._verified(families.take(which), families.members(t)[:, which])

    def _limits(self, families: Families) -> tuple[Floats, Floats, Floats]:
        """Forms and their bounds: segments' ends stay on their hosts, and the scale in its range."""
        forms, most = [], []
        for depth, step in enumerate(self.plan.steps):
            for tip in step.tips if step.length else ():
                forms.append(self._coordinates(families, depth, tip).real)
                most.append(self._hosts(step).spans[families.hosts[depth]])
        least = [np.zeros(len(families))] * len(forms)
        if self.verifier.pattern.transforms.scales_evenly:
            length, (low, high) = self.plan.steps[0].length, self.verifier.pattern.sizes
            forms.append((forms[1] - forms[0]) * np.sign(families.extent(forms[1] - forms[0])[0]))
            least.append(least[0] + low * length)
            most.append(np.minimum(most[0], high * length))
        return np.array(forms), np.array(least), np.array(most)

    def _freedom(self) -> str:
        transforms = self.verifier.pattern.transforms
        if transforms.shears:
            return "stretch"
        parallel = all(step.length and abs(np.sin(step.angle)) < 1e-2 for step in self.plan.steps)
        return "slide" if parallel or not transforms.scales else "grow and shrink"
