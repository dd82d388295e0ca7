"""Solving circles whose places depend on the drawn strokes: those that ride on one, and those held in contact."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Ints
from ...base.errors import GeometryError
from ...parameters.scroll import ScrollParameters
from .circles import NOTHING, ROOT, CircleError, Circles, sums_from_root
from .contacts import Holder
from .enclosure import Enclosure
from .layout import Layout, solve
from .symmetry import Symmetry
from .taper import Taper, width_of
from .tracing import trace

# Each round brings a tapered bar's width at its contacts about a hundred times nearer.
_ROUNDS = 8


def settle(circles: Circles, parameters: ScrollParameters, region: Enclosure | None = None) -> Layout:
    """Place and solve the circles, or raise a `CircleError`."""
    riders = np.flatnonzero(circles.riders)
    if not len(riders) and (circles.touches == NOTHING).all():
        return solve(circles, parameters.loops)
    if parameters.endless:
        raise GeometryError("An endless scroll cannot have contacts, or anchors that ride on it: turn Endless off")
    circles.check()
    holder = Holder(circles, region, parameters.frame, Symmetry.named(parameters.symmetry, int(parameters.sectors)))
    sought, width = riders[np.isnan(circles.alongs[riders])], width_of(circles, parameters)
    widths, now = np.full(holder.hold_count, width), circles
    for _ in range(_ROUNDS + sums_from_root(circles.parents, circles.riders).max()):
        centres, contacts = holder.placed(widths, now.centres)
        layout = solve(replace(now, centres=centres), parameters.loops, contacts)
        if not len(riders) and not parameters.taper and parameters.width:
            break
        traced, width = trace(layout, parameters), width_of(layout.circles, parameters)
        strokes, directions, alongs = traced.strokes, now.directions.copy(), now.alongs.copy()
        taper = Taper.along(strokes, width, parameters.taper, parameters.taper_length)
        drawn, before = traced.hold_strokes >= 0, widths.copy()
        widths[drawn] = taper.at(traced.hold_strokes[drawn], traced.hold_distances[drawn])
        bare = circles.riders & (traced.way_lengths(len(circles))[circles.parents] == 0)
        circles.refuse(bare, lambda i: "rides on a parent that has no stroke of its own: choose the next as its parent")
        alongs[sought] = [traced.nearest_share(circles.parents[k], circles.centres[k]) for k in sought]
        seats, tangents, _ = strokes.at(*traced.on_ways(circles.parents[riders], alongs[riders]))
        centres = centres.copy()
        centres[riders], directions[riders] = seats, np.angle(tangents) + circles.angles[riders]
        changes = [widths - before, (centres - now.centres)[riders], width * (directions - now.directions)[riders]]
        if np.abs(np.concatenate(changes)).max() <= 1e-9 * width and not np.isnan(now.alongs[riders]).any():
            break
        now = replace(now, centres=centres, directions=directions, alongs=alongs)
    return layout


def settle_what_can_be(
    circles: Circles, parameters: ScrollParameters, region: Enclosure | None = None
) -> tuple[Layout, Ints, dict[int, str]]:
    """Solve all but the faulty circles and their descendants. Also gives the indices of those kept, and the faults."""
    indices = np.arange(len(circles))
    faults: dict[int, str] = {}
    while True:
        try:
            return settle(circles, parameters, region), indices, faults
        except CircleError as error:
            faults.update({int(indices[i]): message for i, message in error.faults.items()})
            faulty = np.isin(np.arange(len(circles)), list(error.faults))
            kept = sums_from_root(np.where(faulty, ROOT, circles.parents), faulty) == 0
            circles, indices = circles.subset(kept), indices[kept]
