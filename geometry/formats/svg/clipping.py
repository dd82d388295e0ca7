"""Applying clip paths."""

from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...base.arrays import Bools, Floats
from ...planar.drawing import Drawing
from ...planar.paths import FILLED
from ...planar.regions.clipping import cut_to
from ...planar.shown import in_place_of
from ..tracing import Span

# A cut takes some milliseconds. Further ones are counted as left out.
_MOST_CUTS = 2_000
# What sticks out by less than this share of a clip's size is inside it.
_ROUNDING = 1e-6


def oblong(drawing: Drawing) -> Floats | None:
    """The box, as x0, y0, x1, y1, of a drawing that is one axis-aligned rectangle; else None."""
    segments = drawing.segments
    if not 3 <= len(segments) == len(drawing) <= 4 or len(drawing.joined()) != 1:
        return None
    corners = segments.reshape(-1, 2)
    low, high = corners.min(axis=0), corners.max(axis=0)
    steps = np.sort(np.abs(segments[:, 2:] - segments[:, :2]) / np.maximum(high - low, 1e-300))
    return np.append(low, high) if np.abs(steps - [0, 1]).max() < 1e-9 else None


def clipped(drawing: Drawing, spans: Sequence[Span]) -> Drawing:
    """The drawing with each span cut to its key, a drawing of filled shapes. Points are tested against its box."""
    if not spans:
        return drawing
    paths, skipped = drawing.joined(), Counter(drawing.skipped)
    clips, shown, dots, cutting = _classified_by_boxes(drawing, spans)
    groups: dict[tuple[int, ...], list[int]] = {}
    for path in sorted(path for path in cutting if shown[path]):
        groups.setdefault(tuple(cutting[path]), []).append(path)
    parts, origins = [], []
    for numbers, members in list(groups.items())[:_MOST_CUTS]:
        part, own = drawing.of_paths(np.array(members)), np.array(members)
        shown[own] = False
        for clip in (clips[number] for number in numbers):
            part, of_part = cut_to(part, clip)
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


def _classified_by_boxes(
    drawing: Drawing, spans: Sequence[Span]
) -> tuple[list[Drawing], Bools, Bools, dict[int, list[int]]]:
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
