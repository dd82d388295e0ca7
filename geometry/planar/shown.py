"""A painted drawing as plain lines that enclose what it shows."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Ints, cross
from ..base.errors import GeometryError
from ..base.grouping import numbered
from ..base.notes import collected_notes, note
from .chaining import path_tips
from .drawing import Drawing, Label
from .paths import BY_DEFAULT, EVEN_ODD, FILLED, STROKED, Paths
from .regions.arrangement import Arrangement
from .regions.loops import Loops
from .regions.painting import Painting, doubles
from .regions.region import FILL_RULES, Region
from .regions.sources import exact_drawing
from .regions.tracing import paths_of, tolerance_for

# In a drawing with more elements than this, overlaps are not looked for.
_MOST_TO_COMPARE = 20_000
# The tolerance for telling whether anything needs to change, as a share of the size.
_ROUGH = 1e-4
_MOST_LABELS = 20


def filled_outlines(drawing: Drawing, by_label: bool = True, needed: bool = False) -> Drawing:
    """The closed outlines of `Region.from_drawing`, in the drawing's own curves. They do not cross.

    `by_label` gives the areas of each label outlines of their own; a hole has the label of the area round it. If
    they are `needed`, a drawing that fills nothing is refused.
    """
    painting = Painting.of(drawing, tolerance_for(drawing, None))
    inks = painting.inks if by_label else np.minimum(painting.inks, 0)
    used = np.unique(inks[inks >= 0])
    if needed and not len(used):
        raise GeometryError("The drawing has no fill and no closed outline: close its paths, or take its lines")
    loops = [Region.from_loops(*painting.outlines(inks == ink)).loops for ink in used]
    outlines = exact_drawing(Loops.joined(loops), painting.drawing, np.repeat(used, [len(each) for each in loops]))
    return outlines if by_label else outlines.labelled(Label())


def as_shown(drawing: Drawing) -> Drawing:
    """The drawing's lines, fit for a program that fills closed paths by the even-odd rule.

    A fill closes its path, a shape that overlaps itself becomes its outline, and the doubles of an outline
    stay as open paths.
    """
    drawing = _with_fills_closed(drawing)
    if drawing.paths is None or not 0 < len(drawing) <= _MOST_TO_COMPARE:
        return drawing
    tolerance = _ROUGH * drawing.size() or 1.0
    # Lines that cross too often to be compared stay as they are.
    with suppress(GeometryError):
        drawing = _without_doubles(_without_overlaps(drawing, tolerance), tolerance)
    return drawing


def fills_alike(drawing: Drawing, lines: Drawing) -> bool:
    """Whether filling `lines` by the even-odd rule, for each label alone, shows what `drawing` does."""
    paths = lines.joined()
    if paths.closed.sum() < 2 or len(lines) > _MOST_TO_COMPARE:
        return True
    tolerance, labels = _ROUGH * drawing.size(), lines.labels_of(paths)
    loops, owners = paths_of(lines, paths.taken(shut := np.flatnonzero(paths.closed)), tolerance)
    used = np.unique(labels[shut])
    with suppress(GeometryError), collected_notes():
        if len(used) <= _MOST_LABELS:
            each = [Region.from_edges([loops[labels[shut[owners]] == k].edges], FILL_RULES["evenodd"]) for k in used]
            true = Region.from_drawing(drawing, tolerance=tolerance).area()
            return abs(sum(region.area() for region in each) - true) <= 2e-3 * true
    return False


def open_fills(drawing: Drawing) -> Ints:
    """The open paths that a fill closes. A stroke that is filled only by default is taken to be meant as a line."""
    paths = drawing.joined()
    unmeant = paths.painted(STROKED) & paths.painted(BY_DEFAULT)
    found = np.flatnonzero(paths.painted(FILLED) & ~paths.closed & ~unmeant)
    if not len(found):
        return found
    some, tips = paths.taken(found), drawing.tips()
    starts, ends = path_tips(tips, some)[:2, some.owners]
    heading = (ends - starts) / np.maximum(np.abs(ends - starts), 1e-300)
    return found[np.bincount(some.owners, np.abs(cross(tips[2:, some.elements], heading)).max(axis=0) > 1e-6) > 0]


def _with_fills_closed(drawing: Drawing) -> Drawing:
    found, paths = open_fills(drawing), drawing.paths
    if paths is None or not len(found):
        return drawing
    starts, ends = path_tips(drawing.tips(), paths)[:2, found]
    first, count, joints = len(drawing.segments), len(found), paths.offsets[found + 1]
    elements = np.insert(paths.elements + count * (paths.elements >= first), joints, first + np.arange(count))
    closed = paths.closed.copy()
    closed[found] = True
    offsets = paths.offsets + np.searchsorted(found, np.arange(len(paths) + 1))
    labels = np.insert(drawing.element_labels, first, drawing.element_labels[paths.elements[joints - 1]])
    return replace(
        drawing,
        segments=np.vstack([drawing.segments, np.column_stack([ends.real, ends.imag, starts.real, starts.imag])]),
        element_labels=labels,
        paths=replace(
            paths, elements=elements, flipped=np.insert(paths.flipped, joints, False), offsets=offsets, closed=closed
        ),
    )


def _without_doubles(drawing: Drawing, tolerance: float) -> Drawing:
    paths = drawing.joined()
    loops, owners = paths_of(drawing, paths.taken(shut := np.flatnonzero(paths.closed)), tolerance / 10)
    again = shut[owners[doubles(loops, drawing.element_labels[loops.edges.sources[loops.offsets[:-1]]])]]
    if not len(again):
        return drawing
    note(f"{len(again):,} doubled outline{'s count' if len(again) > 1 else ' counts'} once in a fill")
    return replace(drawing, paths=replace(paths, closed=paths.closed & ~np.isin(np.arange(len(paths)), again)))


def _without_overlaps(drawing: Drawing, tolerance: float) -> Drawing:
    """Replace by its outline each unstroked shape that the even-odd rule would fill differently from its own rule."""
    paths = drawing.joined()
    shapes = paths.paint[1]
    wanted = np.flatnonzero(paths.closed & paths.painted(FILLED) & ~paths.painted(STROKED | EVEN_ODD))
    loops, owners = paths_of(drawing, paths.taken(wanted), tolerance)
    if not len(loops):
        return drawing
    changed = np.unique(shapes[wanted[owners[_overlap_themselves(loops, numbered(shapes[wanted[owners]]))]]])
    kept = np.flatnonzero(~np.isin(shapes, changed))
    parts, origins = [drawing.of_paths(kept, points=True)], [kept]
    for members in (np.flatnonzero(shapes == shape) for shape in changed):
        with collected_notes():
            parts.append(filled_outlines(drawing.of_paths(members)))
        origins.append(np.full(len(parts[-1].joined()), members[0]))
    return in_place_of(paths, parts, origins) if len(changed) else drawing


def in_place_of(paths: Paths, parts: list[Drawing], origins: list[Ints], paints: Ints | None = None) -> Drawing:
    """The parts as one drawing, in which each path has the place, shape and paint of its origin among the `paths`.

    `paints` gives the parts' paths other paints than that.
    """
    whole, every, (own, shapes) = Drawing.combined(parts), np.concatenate(origins), paths.paint
    painted = replace(whole.joined(), paints=own[every] if paints is None else paints, shapes=shapes[every])
    return replace(whole, paths=painted.taken(np.argsort(every, kind="stable")), skipped=parts[0].skipped)


def _overlap_themselves(loops: Loops, shapes: Ints) -> Bools:
    """Which loops are of shapes that wind twice round some area. All are looked at together, each moved to a cell."""
    edges, side = loops.edges, int(np.sqrt(shapes.max())) + 1
    shifts = 1.5 * np.ptp(edges.bounds(), axis=0).max() * (shapes % side + 1j * (shapes // side))[loops.owners]
    arrangement = Arrangement.of(
        replace(edges, starts=edges.starts + shifts, ends=edges.ends + shifts, sources=shapes[loops.owners])
    )
    winding = arrangement.winding_numbers(np.ones((len(edges), 1), np.int64))[:, 0]
    of_faces = np.zeros(len(winding), np.int64)
    of_faces[arrangement.face_of] = np.repeat(arrangement.edges.sources, 2)
    twice, filled = (
        np.bincount(of_faces, arrangement.face_areas * (winding != 0) * which, shapes.max() + 1)
        for which in (winding % 2 == 0, 1)
    )
    return (twice > 1e-3 * filled)[shapes]
