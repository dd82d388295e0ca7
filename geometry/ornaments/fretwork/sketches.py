"""A quick stand-in for fretwork: flat strips along the lines, neither joined nor clipped."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import to_complex, to_points, unit_vectors
from ...meshes.mesh import Mesh
from ...parameters.fretwork import FretworkParameters
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing


@dataclass(frozen=True, eq=False)
class Strips:
    """Lines, and the fretwork that is to be made of them."""

    lines: Drawing
    parameters: FretworkParameters

    def mesh(self) -> Mesh:
        """A quad along each chord of the lines, level with the top of the bars."""
        groups, given = chains_of_drawing(self.lines, self.lines.joined()), self.parameters
        chords = np.concatenate([np.zeros((0, 2), complex), *(to_complex(chains.chords(6)) for chains in groups)])
        starts, ends = chords.T
        left = 0.5j * given.width * unit_vectors(ends - starts)
        corners = to_points(np.column_stack([starts - left, ends - left, ends + left, starts + left]).ravel())
        top = given.thickness * (given.form != "plate")
        return Mesh(np.pad(corners, [(0, 0), (0, 1)], constant_values=top), np.arange(len(corners)).reshape(-1, 4))
