"""Regions raised into STEP solids, whose faces are true planes and cylinders."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..base.arrays import Complexes, Floats, ragged, successors, to_points
from ..planar.regions.region import Region
from .step_entities import Records, listed, reals

# An arc that turns by less than this is written as its chord: CAD programs cannot place so far a centre well enough.
_FLATTEST = 1e-5


class Prisms:
    """The parts of a region between two heights, under a `frame` (4 × 4) that only turns and moves."""

    def __init__(self, records: Records, region: Region, heights: tuple[float, float], frame: Floats) -> None:
        self._records, self._region, self._heights, self._frame = records, region, heights, frame
        starts, _, turns, loops, heads = region.loops.stretches()
        # No face may close on itself, so what turns by more than a half is cut in two.
        rows, place = ragged(1 + (np.abs(turns) > np.pi + 1e-6))
        halved = np.bincount(rows)[rows] > 1
        curvatures = np.where(np.abs(turns) > _FLATTEST, loops.edges.curvatures[heads], 0)[rows]
        self._radii = np.divide(1, curvatures, out=np.zeros(len(rows)), where=curvatures != 0)
        inward = 1j * self._radii * loops.edges.tangents[0, heads[rows]]
        self._starts = starts[rows] - place * inward * np.expm1(0.5j * turns[rows])
        self._offsets = np.searchsorted(loops.owners[heads[rows]], np.arange(len(loops) + 1))
        self._following = successors(self._offsets)
        self._chords = self._starts[self._following] - self._starts
        # The centres are put exactly as far from both ends.
        half_turns = np.where(curvatures != 0, turns[rows] / (2 + 2 * halved), 1)
        self._inward = self._chords * (0.5 + 0.5j / np.tan(half_turns))
        self._up = self._directions(np.array([[0.0, 0, 1]]))[0]

    def shells(self) -> Iterator[str]:
        """A closed shell for each part."""
        records, add = self._records, self._records.add
        corners = [self._points(self._starts, height) for height in self._heights]
        vertices = [[add(f"VERTEX_POINT('',{point})") for point in level] for level in corners]
        rims, walls = self._rims(corners, vertices)
        rise = add(f"VECTOR('',{self._up},1.)")
        lines = [add(f"LINE('',{point},{rise})") for point in corners[0]]
        posts = [add(f"EDGE_CURVE('',{a},{b},{line},.T.)") for a, b, line in zip(*vertices, lines, strict=True)]
        sides = []
        for k, after in enumerate(self._following.tolist()):
            loop = [(rims[0][k], True), (posts[after], True), (rims[1][k], False), (posts[k], False)]
            sides.append(records.face(walls[k], loop, outward=bool(self._radii[k] >= 0)))
        planes = [
            add(f"PLANE('',{records.placement((self._frame @ [0, 0, height, 1])[:3], self._frame[:3, 2])})")
            for height in self._heights
        ]
        firsts = np.searchsorted(self._region.part_of, np.arange(self._region.part_count + 1)).tolist()
        for first, end in pairwise(firsts):
            rings = [range(a, b) for a, b in pairwise(self._offsets[first : end + 1].tolist())]
            bottom = records.face(planes[0], *([(rims[0][k], False) for k in r[::-1]] for r in rings), outward=False)
            top = records.face(planes[1], *([(rims[1][k], True) for k in ring] for ring in rings))
            yield add(f"CLOSED_SHELL('',{listed([bottom, top, *sides[rings[0].start : rings[-1].stop]])})")

    def _rims(self, corners: list[list[str]], vertices: list[list[str]]) -> tuple[list[list[str]], list[str]]:
        """The edges along the bottom and along the top, and the surface of each wall."""
        add, curved = self._records.add, self._radii != 0
        # Each circle starts opposite its arc, so that no arc runs across the seam.
        across = np.where(curved, 1j * np.sign(self._radii) * self._chords, self._chords)
        axes = self._directions(np.pad(to_points(across), [(0, 0), (0, 1)]))
        normals = iter(self._directions(np.pad(to_points(-1j * self._chords[~curved]), [(0, 0), (0, 1)])))
        centres = [iter(self._points((self._starts + self._inward)[curved], height)) for height in self._heights]
        rims: list[list[str]] = [[], []]
        walls = []
        for k, (after, radius) in enumerate(zip(self._following.tolist(), reals(np.abs(self._inward)), strict=True)):
            if curved[k]:
                places = [add(f"AXIS2_PLACEMENT_3D('',{next(level)},{self._up},{axes[k]})") for level in centres]
                curves = [add(f"CIRCLE('',{place},{radius})") for place in places]
                walls.append(add(f"CYLINDRICAL_SURFACE('',{places[0]},{radius})"))
            else:
                along = add(f"VECTOR('',{axes[k]},1.)")
                curves = [add(f"LINE('',{level[k]},{along})") for level in corners]
                place = add(f"AXIS2_PLACEMENT_3D('',{corners[0][k]},{next(normals)},{axes[k]})")
                walls.append(add(f"PLANE('',{place})"))
            sense = "FT"[bool(self._radii[k] >= 0)]
            for rim, ends, curve in zip(rims, vertices, curves, strict=True):
                rim.append(add(f"EDGE_CURVE('',{ends[k]},{ends[after]},{curve},.{sense}.)"))
        return rims, walls

    def _points(self, points: Complexes, height: float) -> list[str]:
        return self._records.points(to_points(points) @ self._frame[:3, :2].T + (self._frame @ [0, 0, height, 1])[:3])

    def _directions(self, vectors: Floats) -> list[str]:
        return self._records.directions(vectors @ self._frame[:3, :3].T)
