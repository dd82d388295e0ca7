"""An outline turned about an axis, as STEP faces: planes, cylinders, cones and surfaces of revolution."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, cross, to_complex
from ..curves import bezier
from ..curves.curve import NurbsCurve
from ..curves.sampling import chord_distances
from .step_entities import Records, reals
from .step_quilts import Loop


class Revolved:
    """The solid that plane curves (x, z) bound, turned about the z axis of a rigid 4 × 4 frame.

    Straight lines join each curve's end to the next one's start, and the last to the first. All faces but the flat
    ones are halves, since no face may close on itself.
    """

    def __init__(self, records: Records, outline: Sequence[NurbsCurve], frame: Floats) -> None:
        self._records, self._frame = records, frame
        self._noise = 1e-9 * max(float(np.abs(curve.points).max()) for curve in outline)
        self._pieces = self._counter_clockwise(outline)
        self._corners = np.array([bezier.project(piece[0]) for piece in self._pieces])
        self._corners[self._corners[:, 0] <= self._noise, 0] = 0
        self._up, self._down, self._across = records.directions(frame[:3, [2, 2, 0]].T * [[1], [-1], [1]])
        self._vertices = [self._vertex_pair(corner) for corner in self._corners]
        self._rings = [self._ring(*pair) for pair in zip(self._corners, self._vertices, strict=True)]

    def faces(self) -> list[str]:
        """All the faces."""
        return [face for k in range(len(self._pieces)) for face in self._faces(k, (k + 1) % len(self._pieces))]

    def _counter_clockwise(self, outline: Sequence[NurbsCurve]) -> list[Floats]:
        """Homogeneous Bézier pieces all round; a straight one has two points."""
        pieces = []
        for curve, after in zip(outline, [*outline[1:], outline[0]], strict=True):
            pieces += [*curve.pieces, bezier.homogeneous(np.array([curve.ends[1], after.ends[0]]))]
        kept: list[Floats] = []
        for piece in pieces:
            points = bezier.project(piece)[None]
            if np.ptp(points[0], axis=0).max() > 1e3 * self._noise:
                straight = chord_distances(points, points[:, :1], points[:, -1:]).max() <= self._noise
                kept.append(bezier.homogeneous(points[0, [0, -1]]) if straight else piece)
        samples = np.concatenate(
            [to_complex(bezier.project(bezier.evaluate(p[None], np.linspace(0, 1, 9))))[0] for p in kept]
        )
        return kept if cross(samples, np.roll(samples, -1)).sum() > 0 else [piece[::-1] for piece in kept[::-1]]

    def _placed(self, points: Floats, side: int = 1) -> Floats:
        return (points * [side, 1]) @ self._frame[:3, [0, 2]].T + self._frame[:3, 3]

    def _axes(self, height: float, up: bool = True) -> str:
        centre = self._records.points(self._placed(np.array([0, height])))[0]
        return self._records.add(f"AXIS2_PLACEMENT_3D('',{centre},{self._up if up else self._down},{self._across})")

    def _vertex_pair(self, corner: Floats) -> list[str]:
        points = self._records.points(np.array([self._placed(corner, side) for side in (1, -1)[: 1 + bool(corner[0])]]))
        return ([self._records.add(f"VERTEX_POINT('',{point})") for point in points] * 2)[:2]

    def _ring(self, corner: Floats, vertices: list[str]) -> list[str]:
        """The two halves of a corner's circle; none on the axis."""
        if not corner[0]:
            return []
        circle = self._records.add(f"CIRCLE('',{self._axes(corner[1])},{reals(corner[0])[0]})")
        return [self._records.add(f"EDGE_CURVE('',{a},{b},{circle},.T.)") for a, b in (vertices, vertices[::-1])]

    def _faces(self, first: int, last: int) -> list[str]:
        records, piece, ((x0, z0), (x1, z1)) = self._records, self._pieces[first], self._corners[[first, last]].tolist()
        before, after = self._rings[first], self._rings[last]
        if len(piece) == 2 and not (x0 or x1):
            return []
        if len(piece) == 2 and abs(z1 - z0) <= self._noise:
            loops: list[Loop] = [[(edge, True) for edge in before], [(edge, False) for edge in after[::-1]]]
            plane = records.add(f"PLANE('',{self._axes(z0, x1 < x0)})")
            return [records.face(plane, *filter(None, loops if x1 < x0 else loops[::-1]))]
        curves = [self._meridian(piece, side) for side in (1, -1)]
        ends = zip(self._vertices[first], self._vertices[last], curves, strict=True)
        seams = [records.add(f"EDGE_CURVE('',{a},{b},{curve},.T.)") for a, b, curve in ends]
        if len(piece) > 2:
            axis = records.add(f"AXIS1_PLACEMENT('',{records.points(self._frame[:3, 3])[0]},{self._up})")
            surface = records.add(f"SURFACE_OF_REVOLUTION('',{curves[0]},{axis})")
        elif abs(x1 - x0) <= self._noise:
            surface = records.add(f"CYLINDRICAL_SURFACE('',{self._axes(z0)},{reals(x0)[0]})")
        else:
            (radius, height), (_, other) = sorted([(x0, z0), (x1, z1)], reverse=True)
            sizes = ",".join(reals([radius, np.arctan2(abs(x1 - x0), abs(z1 - z0))]))
            surface = records.add(f"CONICAL_SURFACE('',{self._axes(height, height > other)},{sizes})")
        halves = (
            [
                *((edge, True) for edge in before[k : k + 1]),
                (seams[1 - k], True),
                *((edge, False) for edge in after[k : k + 1]),
                (seams[k], False),
            ]
            for k in (0, 1)
        )
        return [records.face(surface, loop, outward=len(piece) > 2 or z1 > z0) for loop in halves]

    def _meridian(self, piece: Floats, side: int) -> str:
        records, points = self._records, self._placed(bezier.project(piece), side)
        if len(piece) > 2:
            return records.curve(NurbsCurve(points, len(piece) - 1, None, piece[:, -1]))
        return records.straights(records.points(points[0]), points[1] - points[0])[0]
