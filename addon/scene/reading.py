"""Reading objects as plane drawings and as points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import bmesh
import bpy
import numpy as np

from ...geometry.base.arrays import Floats, Ints, apply_matrix, finite_array
from ...geometry.base.errors import GeometryError
from ...geometry.curves import bezier
from ...geometry.curves.chains import Chains
from ...geometry.planar.drawing import Drawing, Label, drawing_of_chains
from ...geometry.planar.plane import flattened, plane_frame
from .materials import label_of
from .splines import column, control_points, points_of, read_chains
from .state import Data

DRAWABLE = ("CURVE", "FONT", "MESH", "SURFACE")
FLOAT32_NOISE = 2e-7


class Placed(NamedTuple):
    """An object, and the 4 × 4 matrix from its own space to the one in which it is read. `placed_at` makes them.

    `animated` is its data at the frame in hand, and `exact` the splines of a live object in double precision.
    """

    object: Any
    matrix: Floats
    animated: Data | None = None
    exact: Sequence[Chains] | None = None
    depsgraph: bpy.types.Depsgraph | None = None

    @property
    def data(self) -> Any:
        """The curve, text or mesh to read."""
        return self.animated or self.object.data

    def chains(self) -> Sequence[Chains]:
        """The splines or loose edges, in the object's own space."""
        return _chains_and_slots(self)[0]

    def points(self) -> Floats:
        """The vertices or control points, under the matrix."""
        return read_points(self.object, self.matrix, self.data)[0]


@dataclass(frozen=True, eq=False)
class SceneDrawing:
    """A drawing and where it came from.

    `frame` (4 × 4) takes its plane back to the space in which it was read. Path k of the drawing is spline, or loose
    edge, `sources[k, 1]` of object `sources[k, 0]`. `noise` is how far float32 may have moved a point.
    """

    drawing: Drawing
    frame: Floats
    sources: Ints
    noise: float

    @cached_property
    def relative_noise(self) -> float:
        """The noise as a share of the drawing's size."""
        return self.noise / size if (size := self.drawing.size()) else 0.0


def read_drawing(
    placed: Sequence[Placed], what: str = "The curves", guide: Floats | None = None, flatness: float = 1e-4
) -> SceneDrawing:
    """Curves, text and meshes' loose edges as one drawing in their common plane; materials are the labels.

    A mesh's loose vertices and a curve's one-point splines are its points. Objects of other types add nothing.
    See `plane_frame` for `what`, `guide` and `flatness`.
    """
    groups: list[Chains] = []
    table: dict[Label, int] = {}
    labels, firsts, noise = [np.empty(0, np.int64)], [0], 0.0
    dots, dot_labels = [np.empty((0, 3))], [np.empty(0, np.int64)]
    for item in placed:
        obj, matrix, (chains, slots) = item.object, item.matrix, _chains_and_slots(item)
        known = [table.setdefault(label_of(slot.material), len(table)) for slot in obj.material_slots]
        known = known or [table.setdefault(Label(), len(table))]
        labels.append(np.take(known, slots, mode="clip"))
        lone, lone_slots = _lone_points(item)
        dots.append(apply_matrix(matrix, lone))
        dot_labels.append(np.take(known, lone_slots, mode="clip"))
        for group in chains:
            reach = np.abs(group.points).max(initial=0) * np.linalg.norm(matrix[:3, :3], 2)
            noise = max(noise, FLOAT32_NOISE * float(reach))
            groups.append(replace(group.transformed(matrix), ids=group.ids + firsts[-1]))
        firsts.append(firsts[-1] + len(slots))
    points = np.concatenate([*dots, *(group.points.reshape(-1, 3) for group in groups)])
    frame = plane_frame(points, what, flatness, guide)
    flat = [group.with_points(flattened(group.points, frame)) for group in groups]
    drawing, ids = drawing_of_chains(flat, list(table) or [Label()], np.concatenate(labels), noise)
    drawing = replace(drawing, points=flattened(np.concatenate(dots), frame), point_labels=np.concatenate(dot_labels))
    owners = np.searchsorted(firsts, ids, "right") - 1
    return SceneDrawing(drawing, frame, np.stack([owners, ids - np.array(firsts)[owners]], axis=1), noise)


def is_filled(obj: bpy.types.Object) -> bool:
    """Whether Blender fills the closed splines of a curve or a text."""
    return isinstance(obj.data, bpy.types.Curve) and obj.data.dimensions == "2D" and obj.data.fill_mode != "NONE"


def is_sheet(obj: bpy.types.Object) -> bool:
    """Whether an object is a mesh of loose points or edges, or of faces with a rim: no closed body."""
    mesh = obj.data
    return isinstance(mesh, bpy.types.Mesh) and (mesh.is_editmode or not 0 < len(mesh.loops) == 2 * len(mesh.edges))


def read_points(obj: Any, matrix: Floats | None = None, data: Data | None = None) -> tuple[Floats, np.ndarray]:
    """A mesh's vertices or a curve's control points (without handles), also in edit mode, and which are selected.

    They are read from `data`, if that is given in place of the object's own.
    """
    if obj.type == "MESH":
        points, selected, _, _ = mesh_arrays(data or obj.data)
    elif obj.type in ("CURVE", "SURFACE"):
        points, selected = np.empty((0, 3)), np.empty(0, bool)
        if rows := [_spline_points(spline) for spline in cast(bpy.types.Curve, data or obj.data).splines]:
            points, selected = (np.concatenate(part) for part in zip(*rows, strict=True))
    else:
        raise GeometryError(f"“{obj.name}” has no points: choose a mesh or a curve")
    points = finite_array(points, f"The points of “{obj.name}”")
    return points if matrix is None else apply_matrix(matrix, points), selected


def _spline_points(spline: Any) -> tuple[np.ndarray, np.ndarray]:
    selected = "select_control_point" if spline.type == "BEZIER" else "select"
    return control_points(spline), column(points_of(spline), selected, bool)


class MeshArrays(NamedTuple):
    """Vertices, which of them are selected and which belong to no edge, and the edges that belong to no face."""

    points: np.ndarray
    selected: np.ndarray
    lone: np.ndarray
    loose_edges: np.ndarray


def mesh_arrays(mesh: Any) -> MeshArrays:
    """A mesh's vertices and loose edges, also in edit mode."""
    if mesh.is_editmode:
        edited = bmesh.from_edit_mesh(mesh)
        edited.verts.index_update()
        points = np.array([vertex.co[:] for vertex in edited.verts], np.float32).reshape(-1, 3)
        selected = np.array([vertex.select for vertex in edited.verts], bool)
        edges = np.array([[vertex.index for vertex in edge.verts] for edge in edited.edges], np.int32).reshape(-1, 2)
        loose = np.array([edge.is_wire for edge in edited.edges], bool)
    else:
        points, selected = column(mesh.vertices, "co", np.float32, 3), column(mesh.vertices, "select", bool)
        edges = column(mesh.edges, "vertices", np.int32, 2)
        loose = np.bincount(column(mesh.loops, "edge_index"), minlength=len(edges)) == 0
    return MeshArrays(points, selected, np.bincount(edges.ravel(), minlength=len(points)) == 0, edges[loose])


def _chains_and_slots(placed: Placed) -> tuple[Sequence[Chains], np.ndarray]:
    """An object's chains in its own space, and the material index of each of its splines or loose edges."""
    obj, data = placed.object, placed.data
    if obj.type in ("CURVE", "SURFACE"):
        return placed.exact or read_chains(data), column(data.splines, "material_index")
    if obj.type == "FONT":
        try:
            outline = obj.to_curve(placed.depsgraph or bpy.context.evaluated_depsgraph_get())
            return read_chains(outline), column(outline.splines, "material_index")
        finally:
            obj.to_curve_clear()
    if obj.type == "MESH":
        points, _, _, edges = mesh_arrays(data)
        pieces = bezier.homogeneous(finite_array(points[edges], f"The points of “{obj.name}”"))
        ids = np.arange(len(edges))
        return [Chains(pieces, np.ones_like(ids), np.zeros(len(ids), bool), ids)], np.zeros_like(ids)
    return [], np.empty(0, np.int64)


def lone_indices(obj: Any) -> Ints:
    """Which of a mesh's vertices belong to no edge, or which of a curve's splines have one point."""
    if obj.type == "MESH":
        return np.flatnonzero(mesh_arrays(obj.data).lone)
    return np.flatnonzero(column(obj.data.splines, "point_count_u") == 1 if obj.type == "CURVE" else [])


def _lone_points(placed: Placed) -> tuple[Floats, np.ndarray]:
    """The points that belong to no edge or curve, and their material indices."""
    obj, data, lone = placed.object, placed.data, lone_indices(placed.object)
    points, slots = np.empty((0, 3)), np.zeros(len(lone), np.int64)
    if len(lone) and obj.type == "MESH":
        points = mesh_arrays(data).points[lone]
    elif len(lone):
        splines = list(data.splines)
        points = np.concatenate([control_points(splines[index]) for index in lone])
        slots = column(data.splines, "material_index")[lone]
    return finite_array(points, f"The points of “{obj.name}”"), slots
