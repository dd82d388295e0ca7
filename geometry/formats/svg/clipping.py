"""Applying clip paths. A stroke is cut at the clip's edge, and a filled shape becomes the outline of what is left."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.notes import collected_notes
from ...planar.drawing import Drawing
from ...planar.paths import EVEN_ODD, FILLED, STROKED
from ...planar.regions.loops import Loops
from ...planar.regions.region import FILL_RULES, Region
from ...planar.regions.sources import exact_drawing
from ...planar.regions.tracing import FINENESS, paths_of
from ...planar.shown import filled_outlines, in_place_of, open_fills
from ..tracing import Span

# Each takes some milliseconds. Further ones are counted as left out.
_MOST_CUTS = 2_000
# What sticks out by less than this share of a clip's size is inside it.
_ROUNDING = 1e-6


def oblong(drawing: Drawing) -> Floats | None:
    """The box, as x0, y0, x1, y1, of a drawing that is one upright oblong; else None."""
    segments = drawing.segments
    if not 3 <= len(segments) == len(drawing) <= 4 or len(drawing.joined()) != 1:
        return None
    corners = segments.reshape(-1, 2)
    low, high = corners.min(axis=0), corners.max(axis=0)
    steps = np.sort(np.abs(segments[:, 2:] - segments[:, :2]) / np.maximum(high - low, 1e-300))
    return np.append(low, high) if np.abs(steps - [0, 1]).max() < 1e-9 else None


def clipped(drawing: Drawing, spans: Sequence[Span]) -> Drawing:
    """The drawing with each span cut to its key, a drawing of filled shapes. Points go by the box round that."""
    if not spans:
        return drawing
    paths, skipped = drawing.joined(), Counter(drawing.skipped)
    clips, shown, dots, cutting = _sorted_out(drawing, spans)
    groups: dict[tuple[int, ...], list[int]] = {}
    for path in sorted(path for path in cutting if shown[path]):
        groups.setdefault(tuple(cutting[path]), []).append(path)
    parts, origins = [], []
    for numbers, members in list(groups.items())[:_MOST_CUTS]:
        part, own = drawing.of_paths(np.array(members)), np.array(members)
        shown[own] = False
        for clip in (clips[number] for number in numbers):
            part, of_part = _cut(part, clip)
            own = own[of_part]
        parts.append(part)
        origins.append(own)
    if shown.all() and dots.all():
        return drawing
    whole = np.flatnonzero(shown)
    parts, origins = [drawing.of_paths(whole, dots), *parts], [whole, *origins]
    result = in_place_of(paths, parts, origins, np.concatenate([part.joined().paint[0] for part in parts]))
    skipped["clippings"] += max(len(groups) - _MOST_CUTS, 0)
    skipped["hidden elements"] += len(np.setdiff1d(np.arange(len(paths)), np.concatenate(origins))) + int((~dots).sum())
    return replace(result, skipped=dict(+skipped))


def _sorted_out(drawing: Drawing, spans: Sequence[Span]) -> tuple[list[Drawing], Bools, Bools, dict[int, list[int]]]:
    """The clips in their places; which paths and points may show; and for a path, the clips that may cut it."""
    paths, boxes = drawing.joined(), drawing.path_boxes()
    # A filled shape's paths stay together.
    heads = np.flatnonzero((np.diff(paths.paint[1], prepend=-1) != 0) | ~paths.painted(FILLED))
    boxes = np.hstack([np.minimum.reduceat(boxes[:, :2], heads), np.maximum.reduceat(boxes[:, 2:], heads)])
    boxes = np.repeat(boxes, np.diff(heads, append=len(paths)), axis=0)
    clips: list[Drawing] = []
    known: dict[Hashable, tuple[int, Floats, Floats, bool]] = {}
    shown, dots, cutting = np.ones(len(paths), bool), np.ones(len(drawing.points), bool), dict[int, list[int]]()
    for span in spans:
        if (key := (span.key, span.matrix.tobytes())) not in known:
            clips.append(clip := cast(Drawing, span.key).transformed(span.matrix))
            low, high = clip.bounds() if len(clip) else (np.full(2, np.inf), np.full(2, -np.inf))
            margin = _ROUNDING * max((high - low).max(), 0)
            known[key] = len(clips) - 1, low - margin, high + margin, oblong(clip) is not None
        (number, low, high, is_oblong), own = known[key], boxes[span.paths]
        shown[span.paths] &= ((own[:, :2] <= high) & (own[:, 2:] >= low)).all(axis=1)
        dots[span.points] &= ((drawing.points[span.points] <= high) & (drawing.points[span.points] >= low)).all(axis=1)
        inside = ((own[:, :2] >= low) & (own[:, 2:] <= high)).all(axis=1) & is_oblong
        for path in (span.paths.start + np.flatnonzero(~inside)).tolist():
            cutting.setdefault(path, []).append(number)
    return clips, shown, dots, cutting


def _cut(drawing: Drawing, clip: Drawing) -> tuple[Drawing, Ints]:
    """What shows of a drawing, and the path that each of its paths comes from."""
    paths = drawing.joined()
    if not len(paths):
        return drawing, np.zeros(0, np.int64)
    with collected_notes():
        clip = filled_outlines(clip, by_label=False)
    both, (paints, shapes) = Drawing.combined([drawing, clip]), paths.paint
    is_area = np.isin(
        shapes, shapes[np.append(np.flatnonzero(paths.closed & paths.painted(FILLED)), open_fills(drawing))]
    )
    shut = np.append(paths.closed | is_area, clip.joined().closed)
    tolerance = FINENESS * max(clip.size(), 1e-3 * both.size())
    runs, owners = paths_of(both, replace(both.joined(), closed=shut), tolerance)
    own = owners < len(paths)
    window, runs, owners = Region.from_edges([runs[~own].edges]), runs[own], owners[own]
    path_of = np.zeros(len(both), np.int64)
    path_of[both.joined().elements] = both.joined().owners
    # The sides that close fills have an element of their path as their source.
    pieces = window.clip_runs(runs)
    of_pieces = path_of[pieces.edges.sources[pieces.offsets[:-1]]]
    left, before = (
        np.bincount(which, loops.lengths, len(paths)) for which, loops in ((of_pieces, pieces), (owners, runs))
    )
    is_cut = left < before - 4 * tolerance
    is_cut |= is_area & np.isin(shapes, shapes[is_cut])
    # A shape that is whole may still lie round a hole in the clip.
    is_cut |= is_area & window.is_hole.any()
    strokes = (is_cut & ~is_area)[of_pieces]
    lines, of_lines = _rejoined(pieces[strokes], of_pieces[strokes])
    loops, origins = [lines], [of_lines]
    for shape in np.unique(shapes[is_cut & is_area]):
        members = np.flatnonzero(shapes[owners] == shape)
        fills = FILL_RULES["evenodd" if paints[owners[members[0]]] & EVEN_ODD else "nonzero"]
        area = Region.from_edges(
            [runs[members].edges, window.loops.edges], lambda a, b, fills=fills: fills(a) & (b > 0)
        )
        loops.append(area.loops)
        origins.append(np.full(len(area.loops), owners[members[0]]))
    whole, of_loops = np.flatnonzero(~is_cut), np.concatenate(origins)
    cut = exact_drawing(Loops.joined(loops), both, both.labels_of(both.joined())[of_loops])
    every = np.append(whole, of_loops)
    # The pieces of a stroke are not filled.
    paints = np.where(is_cut & ~is_area, STROKED, paints)[every]
    return in_place_of(paths, [drawing.of_paths(whole), cut], [every], paints), np.sort(every)


def _rejoined(pieces: Loops, of_pieces: Ints) -> tuple[Loops, Ints]:
    """The pieces of paths, with the last and the first of a closed path as one where they meet; and their paths."""
    firsts, lasts = np.searchsorted(of_pieces, of_pieces), np.searchsorted(of_pieces, of_pieces, "right") - 1
    meet = pieces.edges.starts[pieces.offsets[firsts]] == pieces.edges.ends[pieces.offsets[lasts + 1] - 1]
    every = np.arange(len(pieces))
    groups = np.where(meet & (every == firsts), lasts, every)
    order = np.lexsort((-every, groups))
    joined = pieces[order]
    return Loops.by_owner(joined.edges, groups[order][joined.owners]), of_pieces[np.unique(groups)]
