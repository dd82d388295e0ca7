"""Noticing what a user has done to a result since it was written: nothing, a transform, or edits by hand.

An imprint is stored with the geometry, so it stays true through undo, saving and appending. Paint and materials are no
part of it, since a rebuild keeps those.
"""

import json
import zlib
from enum import Enum, auto
from typing import NamedTuple

import bpy
import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.base.sketches import Sketch, map_between, sketch_of
from ..scene.attributes import attribute_values
from ..scene.placement import Placement, add_to_placement
from ..scene.splines import column, point_values
from ..scene.state import Data, state_of, store

_SPLINE_SETTINGS = {"point_count_u": np.int32, "point_count_v": np.int32, "order_u": np.int32, "use_cyclic_u": bool}
# A factor on the bevel radii that is this close to 1 is float32 rounding.
_FACTOR_NOISE = 1e-6


class Condition(Enum):
    """How geometry compares with its imprint."""

    UNTOUCHED = auto()
    TRANSFORMED = auto()
    EDITED = auto()


class _Geometry(NamedTuple):
    """Points and bevel radii, which a transform changes, and a checksum of what it does not."""

    points: Floats
    radii: Floats
    structure: int

    @property
    def checksum(self) -> int:
        return _checksum(self.points, self.radii, start=self.structure)


def imprint_of(data: Data) -> str:
    """The imprint of geometry as it stands."""
    geometry = _geometry_of(data)
    sketches = [
        [sketch.centre.tolist(), sketch.sums.tolist(), sketch.noise]
        for sketch in map(sketch_of, (geometry.points, _on_a_line(geometry.radii)))
    ]
    return json.dumps([geometry.checksum, geometry.structure, *sketches])


def take(data: Data) -> None:
    """Store the imprint of geometry that has just been written."""
    store(state_of(data), imprint=imprint_of(data))


def is_untouched(data: Data) -> bool:
    """Whether geometry is as it was written."""
    applied = transform_since(state_of(data).imprint, data)
    return applied is not None and applied.is_identity


def review(data: Data) -> Condition:
    """Compare geometry with its imprint. A transform is added to the placement, and so is reported only once."""
    applied = transform_since(state_of(data).imprint, data)
    if applied is None:
        return Condition.EDITED
    if applied.is_identity and applied.radius == 1:
        return Condition.UNTOUCHED
    add_to_placement(data, applied)
    take(data)
    return Condition.TRANSFORMED


def transform_since(imprint: str, data: Data) -> Placement | None:
    """What took the geometry of an imprint to that which `data` holds; None if no transform did."""
    if not imprint:
        return None
    geometry, (checksum, structure, *stored) = _geometry_of(data), json.loads(imprint)
    if checksum == geometry.checksum:
        return Placement(np.eye(4))
    if structure != geometry.structure or not (
        np.isfinite(geometry.points).all() and np.isfinite(geometry.radii).all()
    ):
        return None
    points, radii = (Sketch(np.array(centre), np.array(sums), noise) for centre, sums, noise in stored)
    matrix, now = map_between(points, sketch_of(geometry.points)), sketch_of(_on_a_line(geometry.radii))
    factor = float(now.centre[0] / radii.centre[0]) if radii.centre[0] else 1.0
    if matrix is None or not factor > 0 or np.abs(now.sums - factor * radii.sums).max() > 2 * now.noise:
        return None
    return Placement(matrix, 1.0 if abs(factor - 1) < _FACTOR_NOISE else factor)


def _on_a_line(values: Floats) -> Floats:
    return np.pad(values[:, None], [(0, 0), (0, 2)])


def _geometry_of(data: Data) -> _Geometry:
    return _mesh_geometry(data) if isinstance(data, bpy.types.Mesh) else _curve_geometry(data)


def _mesh_geometry(mesh: bpy.types.Mesh) -> _Geometry:
    # Applying a mirror may reverse each face's corners, so their order must not count.
    uvs = attribute_values(mesh, mesh.uv_layers[0].name if mesh.uv_layers else "")
    sums = [uvs.view(np.uint32).sum(dtype=np.uint32), np.count_nonzero(attribute_values(mesh, "sharp_edge"))]
    counts = np.array([len(mesh.vertices), len(mesh.loops), len(mesh.polygons), mesh.has_custom_normals, *sums], "<i8")
    structure = _checksum(counts, attribute_values(mesh, ".edge_verts"))
    return _Geometry(attribute_values(mesh, "position"), np.zeros(0, np.float32), structure)


def _curve_geometry(curve: bpy.types.Curve) -> _Geometry:
    splines = list(curve.splines)
    beziers = [spline.bezier_points for spline in splines if spline.type == "BEZIER"]
    others = [spline.points for spline in splines if spline.type != "BEZIER"]
    weighted = point_values(others, "co", 4)
    points = [weighted[:, :3], *(point_values(beziers, name, 3) for name in ("co", "handle_left", "handle_right"))]
    settings = [column(curve.splines, name, dtype) for name, dtype in _SPLINE_SETTINGS.items()]
    structure = _checksum(*settings, weighted[:, 3], point_values(others + beziers, "tilt", 1))
    return _Geometry(np.concatenate(points), point_values(others + beziers, "radius", 1)[:, 0], structure)


def _checksum(*arrays: np.ndarray, start: int = 0) -> int:
    for array in arrays:
        start = zlib.crc32(np.ascontiguousarray(array).ravel().data, start)
    return start
