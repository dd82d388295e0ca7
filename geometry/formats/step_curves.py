"""A drawing's paths as STEP curves, in which lines, circles and ellipses are written as such."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, apply_matrix, to_points
from ..base.errors import NotPlanar
from ..curves import arcs as elliptic
from ..curves.arcs import ROTATION, START, SWEEP, TAU, A, B
from ..curves.chains import chains_of_curves
from ..curves.curve import NurbsCurve
from ..planar.chaining import merged_arcs
from ..planar.drawing import Drawing, Label, drawing_of_chains
from ..planar.plane import flattened, plane_frame
from .step_entities import Records, listed, reals

# Curves that share no plane are each tested for a plane of their own, unless there are more than this.
_MOST_PLANES = 2_000


def path_curves(records: Records, drawing: Drawing, frame: Floats) -> list[str]:
    """One curve for each path, in the plane of a rigid 4 × 4 frame. That of several elements is a composite."""

    def placed(points: Floats) -> Floats:
        return points @ frame[:3, :2].T + frame[:3, 3]

    paths, (first_cubic, first_curve) = drawing.joined(), np.cumsum(drawing.counts)[1:3].tolist()
    plain = [*_lines(records, placed(drawing.segments.reshape(-1, 2, 2))), *_conics(records, drawing.arcs, frame)]
    is_cubic = (paths.elements >= first_cubic) & (paths.elements < first_curve)
    # Cubics in a row are one spline.
    fresh = ~(is_cubic & np.roll(is_cubic, 1))
    fresh[paths.offsets[:-1]] = True
    heads, pieces = np.flatnonzero(fresh), []
    for head, end in pairwise([*heads.tolist(), len(fresh)]):
        element = int(paths.elements[head])
        if element < first_cubic:
            pieces.append((plain[element], not paths.flipped[head]))
        elif element < first_curve:
            cubics = drawing.cubics[paths.elements[head:end] - first_cubic]
            cubics = placed(np.where(paths.flipped[head:end, None, None], cubics[:, ::-1], cubics))
            knots = np.repeat(np.arange(len(cubics) + 1.0), [4, *[3] * (len(cubics) - 1), 4])
            pieces.append((records.curve(NurbsCurve(np.vstack([*cubics[:, :3], cubics[-1, 3]]), 3, knots)), True))
        else:
            curve = drawing.curves[element - first_curve]
            pieces.append((records.curve(curve.with_points(placed(curve.points))), not paths.flipped[head]))
    spans = pairwise(np.searchsorted(heads, paths.offsets).tolist())
    return [_composite(records, pieces[a:b], shut) for (a, b), shut in zip(spans, paths.closed.tolist(), strict=True)]


def space_curves(records: Records, curves: Sequence[NurbsCurve], noise: float) -> list[str]:
    """The curves, with their straight and conic pieces written as lines and conics.

    A piece may be off by `noise` times the largest coordinate.
    """
    if not curves:
        return []
    spatial = [np.pad(curve.points, [(0, 0), (0, 3 - curve.dimension)]) for curve in curves]
    points = np.concatenate(spatial)
    allowed = noise * float(np.abs(points).max())
    with suppress(NotPlanar):
        frame = plane_frame(points, "The curves")
        flat = [curve.with_points(flattened(rows, frame)) for curve, rows in zip(curves, spatial, strict=True)]
        if np.abs(apply_matrix(np.linalg.inv(frame), points)[:, 2]).max() <= 2 * allowed:
            drawing = drawing_of_chains(chains_of_curves(flat), [Label()], np.zeros(len(flat), np.int64), allowed)[0]
            if len(drawing.segments) or len(drawing.arcs):
                return path_curves(records, merged_arcs(drawing, max(50 * noise, 2e-10)), frame)
            return [records.curve(curve) for curve in curves]
    if 1 < len(curves) <= _MOST_PLANES:
        return [item for curve in curves for item in space_curves(records, [curve], noise)]
    return [
        _composite(
            records, [(line, True) for line in _lines(records, np.stack([rows[:-1], rows[1:]], axis=1))], curve.closed
        )
        if curve.degree == 1 and np.diff(rows, axis=0).any(axis=1).all()
        else records.curve(curve)
        for curve, rows in zip(curves, spatial, strict=True)
    ]


def _composite(records: Records, pieces: list[tuple[str, bool]], closed: bool) -> str:
    """One curve of pieces, each with whether it runs forwards."""
    if len(pieces) == 1:
        return pieces[0][0]
    joints = ["CONTINUOUS"] * (len(pieces) - 1) + ["CONTINUOUS" if closed else "DISCONTINUOUS"]
    segments = [
        records.add(f"COMPOSITE_CURVE_SEGMENT(.{joint}.,.{'FT'[forwards]}.,{curve})")
        for (curve, forwards), joint in zip(pieces, joints, strict=True)
    ]
    return records.add(f"COMPOSITE_CURVE('',{listed(segments)},.U.)")


def _trimmed(records: Records, curve: str, start: str, end: str) -> str:
    return records.add(f"TRIMMED_CURVE('',{curve},(PARAMETER_VALUE({start})),(PARAMETER_VALUE({end})),.T.,.PARAMETER.)")


def _lines(records: Records, ends: Floats) -> list[str]:
    steps = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(steps, axis=1)
    lines = records.straights(records.points(ends[:, 0]), np.where(lengths[:, None] > 0, steps, 1))
    return [_trimmed(records, line, "0.", length) for line, length in zip(lines, reals(lengths), strict=True)]


def _conics(records: Records, arcs: Floats, frame: Floats) -> list[str]:
    """An arc that runs clockwise is written on a conic that is turned over."""
    arcs = elliptic.from_conjugate_form(*elliptic.conjugate_form(arcs), arcs[:, START], arcs[:, SWEEP])
    arcs = elliptic.rounded_to_circles(arcs, 1e-12)
    senses, is_round = np.where(arcs[:, SWEEP] < 0, -1.0, 1.0), arcs[:, A] == arcs[:, B]
    majors = np.exp(1j * (arcs[:, ROTATION] + is_round * arcs[:, START]))
    starts = ~is_round * (senses * arcs[:, START] % TAU)
    ends = starts + np.abs(arcs[:, SWEEP])
    columns = (
        records.points(arcs[:, :2] @ frame[:3, :2].T + frame[:3, 3]),
        records.directions(senses[:, None] * frame[:3, 2]),
        records.directions(to_points(majors) @ frame[:3, :2].T),
        reals(arcs[:, A]),
        reals(arcs[:, B]),
        reals(starts * ~elliptic.is_whole(arcs)),
        reals(np.where(elliptic.is_whole(arcs), TAU, np.where(ends > TAU, ends - TAU, ends))),
    )
    curves = []
    for centre, normal, major, a, b, start, end in zip(*columns, strict=True):
        axes = records.add(f"AXIS2_PLACEMENT_3D('',{centre},{normal},{major})")
        conic = records.add(f"CIRCLE('',{axes},{a})" if a == b else f"ELLIPSE('',{axes},{a},{b})")
        curves.append(_trimmed(records, conic, start, end))
    return curves
