"""Growing a scroll inside an outline: how large its circles are, the room for them, and the best of several tries."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....base.arrays import Complexes, finite_array, to_complex
from ....base.errors import GeometryError
from ....base.limits import MAX_GROWN, check_limit
from ....base.notes import note
from ....parameters.scroll import GROWN, GrowthParameters, ScrollParameters
from ..circles import CircleError, Circles
from ..design import Scroll
from ..enclosure import Enclosure
from ..symmetry import Symmetry
from .garden import Garden, Plot
from .room import Room
from .touching import TouchingGarden

# Tries are limited in number, and by about how many circles they grow in all.
_MOST_TRIES, _CIRCLE_BUDGET = 16, 240
# A bar that touches is this share of the largest radius wide, unless it is given a width.
_BAR = 0.085


def grow(
    region: Enclosure,
    parameters: GrowthParameters,
    style: ScrollParameters = GROWN,
    roots: Sequence[Sequence[float]] = (),
) -> tuple[Circles, ScrollParameters]:
    """Circles whose scroll, in this style, stays inside the region; and the style, with a width if it needs one.

    With a symmetry, they fill the part that the scroll then copies. Trees start at the points `roots`, and parts of
    the region that no stroke can reach get trees of their own.
    """
    largest = _largest_radius(region, parameters, style)
    if parameters.touch and not style.width:
        style = replace(style, width=float(f"{_BAR * largest:.2g}"))
    if style.width > (largest / 3.5 if parameters.touch else largest):
        raise GeometryError(f"A bar {style.width:g} wide cannot curl in circles of radius {largest:.3g}: use a thinner")
    plot = Plot(region, largest, parameters, style, _folded_roots(region, roots, style, largest))
    gap, random = parameters.gap * largest, np.random.default_rng(int(parameters.seed))
    kind, lenience = (TouchingGarden, style.width / 2) if parameters.touch else (Garden, 0.4 * gap)
    margin = style.frame + (0 if parameters.touch else max(style.width / 2 - 0.07 * largest, 0))
    for _ in range(5):
        room = _room(region, min(largest / 14, gap / 2.5), 1.1 * largest + 2 * gap, style, margin, lenience)
        gardens = [kind(plot, room.copy(), random).filled()]
        # Where there are few circles one bare patch spoils the whole, so the most even of several tries is kept.
        tries = min(_MOST_TRIES, _CIRCLE_BUDGET // max(len(gardens[0].centres), 1)) // (1 + parameters.touch)
        gardens += [kind(plot, room.copy(), random).filled() for _ in range(tries - 1)]
        for garden in sorted((garden for garden in gardens if garden.centres), key=kind.bareness):
            if _stays_inside(circles := garden.circles(), plot):
                if parameters.touch and garden.pieces() > 1:
                    note("The scroll is not one piece: weld in a frame, or try smaller circles or another seed")
                return circles, style
        margin += 0.04 * largest
    raise GeometryError("There is no room to grow: widen the outline, or use a narrower frame or a thinner bar")


def _stays_inside(circles: Circles, plot: Plot) -> bool:
    try:
        made = Scroll.through(circles, replace(plot.style, growth=1), plot.region)
    except CircleError:
        return False
    # A stem that springs from the frame reaches into it. So may a copy a little, as Bézier circles are not quite round.
    frame = plot.style.frame
    return made.overhang(clear_of_anchors=True)[0] + frame <= 1e-3 * made.width + 0.1 * min(made.width, frame)


def _folded_roots(
    region: Enclosure, roots: Sequence[Sequence[float]], style: ScrollParameters, largest: float
) -> Complexes:
    """The roots, each carried into the part that is filled, and once only."""
    points = to_complex(finite_array(roots, "Roots", (None, 2)))
    if len(points) and (outside := region.nearest(points)[0] < -largest / 3).any():
        raise GeometryError(f"Root {np.argmax(outside) + 1} lies outside the outline: move it inside, or onto the edge")
    images = Symmetry.named(style.symmetry, int(style.sectors)).images(points)
    points = images[_wall_distances(images, style).argmax(axis=0), np.arange(len(points))]
    return points[~np.tril(np.abs(points[:, None] - points) < largest / 100, -1).any(axis=1)]


def _largest_radius(region: Enclosure, parameters: GrowthParameters, style: ScrollParameters) -> float:
    low, high = region.corners
    size, extent = abs(high - low), high - low
    across, up = ((np.arange(count) + 0.5) / count for count in (400, 401))
    share = region.holds(low.real + extent.real * across, low.imag + extent.imag * up).mean()
    area = share * extent.real * extent.imag
    if area < max(1e-4 * size**2, 2e-3 * extent.real * extent.imag):
        raise GeometryError("The outline encloses next to nothing: give it some width")
    copies = len(Symmetry.named(style.symmetry, int(style.sectors)))
    across_it = {1: 7.5, 2: 8.5}.get(copies, 7.5 + 1.5 * np.sqrt(copies))
    wanted = parameters.largest or np.sqrt(area) / across_it
    fitting = _room(region, np.sqrt(area) / 60, np.sqrt(area) / 2, style, style.frame, 0).distances.max()
    if fitting <= np.sqrt(area) / 120:
        raise GeometryError("There is no room to grow: widen the outline, or centre it on the axis of symmetry")
    largest = min(wanted, 0.82 * fitting / (1 + parameters.gap / 2))
    # Measured on squares: a circle takes up about this much, with its gaps and its smaller neighbours.
    check_limit(area / (9 * largest**2 * parameters.smallest), MAX_GROWN, "circles", "make the circles larger")
    return float(largest)


def _wall_distances(points: Complexes, style: ScrollParameters) -> Complexes:
    """How far inside the part that the symmetry copies points lie. A sector stands upright."""
    slant = np.exp(1j * np.pi / style.sectors)
    inward: dict[str, list[complex]] = {"x": [1], "y": [1j], "xy": [1, 1j]}
    inward |= {"radial": [slant, -1 / slant], "kaleidoscope": [1, -1 / slant]}
    walls = [(points * np.conj(normal)).real for normal in inward.get(style.symmetry, [])]
    return np.min([np.full(points.shape, np.inf), *walls], axis=0)


def _room(
    region: Enclosure, cell: float, reach: float, style: ScrollParameters, margin: float, lenience: float
) -> Room:
    """The room in the part to be filled, a `margin` inside the outline.

    A stroke may come `lenience` closer to its edge than to another stroke.
    """
    room = Room(region, cell, reach + margin)
    points = room.xs[:, None] + 1j * room.ys
    images = Symmetry.named(style.symmetry, int(style.sectors)).images(
        points[(walls := _wall_distances(points, style)) > -cell]
    )
    if len(images) > 1:
        room.distances[walls > -cell] = room.at(images).min(axis=0)
    room.distances = np.minimum(room.distances - margin, walls)
    room.distances = np.where(room.distances > 0, room.distances + lenience, room.distances)
    return room
