"""Live fretwork on its way to a file, from its exact result."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from bpy.types import Object

from ...geometry.base.arrays import Floats, apply_matrix
from ...geometry.meshes.mesh import Mesh
from ...geometry.ornaments.fretwork.bodies import bodies_of
from ...geometry.ornaments.fretwork.cuts import cuts_of
from ...geometry.ornaments.fretwork.design import Fretwork
from ...geometry.planar.drawing import Drawing, Label


class PlacedFretwork(NamedTuple):
    """An object's fretwork, the matrix from its plane to the file's millimetres, and the millimetres in a unit."""

    object: Object
    made: Fretwork
    matrix: Floats
    unit: float

    def corners(self) -> Floats:
        """Three points that span its plane."""
        (left, bottom), (right, top) = self.made.plate.bounds()
        return apply_matrix(self.matrix, np.array([[left, bottom, 0], [right, bottom, 0], [left, top, 0]]))

    def cuts(self, view: Floats) -> Drawing:
        """The cuts, as seen along z under a 4 × 4 matrix. Scaling the object does not widen the beam."""
        flat = (view @ self.matrix)[np.ix_([0, 1, 3], [0, 1, 3])]
        scale, given = np.linalg.norm(self.matrix[:3, :2], axis=0).mean() / self.unit, self.made.parameters
        cuts = cuts_of(replace(self.made, parameters=replace(given, kerf=given.kerf / scale)))
        return cuts.transformed(_without_rounding(flat))

    def bodies(self) -> list[tuple[Label, Mesh]]:
        """The bars, and the panes of each colour."""
        return [(label, mesh.transformed(self.matrix)) for label, mesh in bodies_of(self.made)]


def _without_rounding(flat: Floats) -> Floats:
    """The nearest similarity, if the map differs from one only by float32 rounding. So circles stay circles."""
    left, scales, right = np.linalg.svd(flat[:2, :2])
    if scales[1] > (1 - 1e-6) * scales[0]:
        flat[:2, :2] = scales.mean() * left @ right
    return flat
