"""STEP files of exact curves, surfaces and solids, in millimetres."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, finite_array
from ..base.errors import GeometryError
from ..base.limits import check_limit
from ..curves import bezier, bspline
from ..curves.curve import NurbsCurve
from ..curves.surface import NurbsSurface
from ..meshes.closing import bodies_of, body_measures
from ..meshes.mesh import Mesh
from ..planar.chaining import merged_arcs
from ..planar.drawing import Drawing
from ..planar.regions.region import Region
from .files import FilePath, write_whole
from .meshes import check_mesh
from .step_curves import path_curves, space_curves
from .step_entities import Records, listed, string
from .step_prisms import Prisms
from .step_quilts import Loop, Quilt
from .step_revolved import Revolved

MAX_STEP_TRIANGLES = 100_000
MAX_STEP_WALLS = 200_000


def write_step_curves(path: FilePath, curves: Sequence[NurbsCurve], name: str | None = None) -> None:
    """Curves in the plane or in space. The part's `name` is by default the file's."""
    file = StepFile()
    file.add_curves(name or Path(path).stem, curves)
    file.write(path)


def write_step_drawing(path: FilePath, drawing: Drawing) -> None:
    """One curve for each path, and one part for each layer."""
    file, paths, names = StepFile(), drawing.joined(), [label.layer for label in drawing.labels]
    of_labels = np.array([names.index(name) for name in names])
    of_paths, of_points = of_labels[drawing.labels_of(paths)], of_labels[drawing.point_labels]
    for layer in dict.fromkeys([*of_paths.tolist(), *of_points.tolist()]):
        part = drawing.of_paths(np.flatnonzero(of_paths == layer), of_points == layer)
        file.add_drawing(names[layer] or Path(path).stem, part)
    file.write(path)


def write_step_surfaces(path: FilePath, surfaces: Sequence[NurbsSurface], name: str | None = None) -> None:
    """Surfaces as open shells."""
    file = StepFile()
    file.add_surfaces(name or Path(path).stem, surfaces)
    file.write(path)


def write_step_solid(
    path: FilePath, tubes: Sequence[NurbsSurface], open_ends: bool = False, name: str | None = None
) -> None:
    """One solid bounded by tubes, as `StepFile.add_solid` describes."""
    file = StepFile()
    file.add_solid(name or Path(path).stem, tubes, open_ends)
    file.write(path)


class _Rim(NamedTuple):
    """An end of a tube, as the flat face beside it runs round it; `area` is a vector along that face's normal."""

    loop: Loop
    points: Floats
    area: Floats


class StepFile:
    """Any number of named parts."""

    def __init__(self) -> None:
        self._records, self._parts = Records(), 0

    def __len__(self) -> int:
        return self._parts

    def add_curves(self, name: str, curves: Sequence[NurbsCurve], points: Any = (), noise: float = 1e-14) -> None:
        """A wireframe of curves and plane points. Pieces that are lines, circles or ellipses are written as such.

        `noise` is how far rounding may have moved a control point, as a share of its distance from the origin.
        """
        self._add_wires(name, space_curves(self._records, curves, noise), finite_array(points, "Points", (None, 2)))

    def add_drawing(self, name: str, drawing: Drawing) -> None:
        """A wireframe of a drawing's paths and points."""
        self._add_wires(name, path_curves(self._records, merged_arcs(drawing), np.eye(4)), drawing.points)

    def add_revolved(self, name: str, outline: Sequence[NurbsCurve], frame: Floats | None = None) -> None:
        """The solid that a closed row of curves (x, z) sweeps about the z axis, under a rigid 4 × 4 frame."""
        self._add_closed(name, Revolved(self._records, outline, np.eye(4) if frame is None else frame).faces())

    def add_surfaces(self, name: str, surfaces: Sequence[NurbsSurface]) -> None:
        """A sheet body with a shell for each surface."""
        self._add_sheets(name, [Quilt(self._records, surface).faces for surface in surfaces])

    def add_solid(self, name: str, tubes: Sequence[NurbsSurface], open_ends: bool = False) -> None:
        """The solid that a row of tubes bounds. Each is closed in u, and ends in v in a flat ring or a point.

        A flat face joins each tube's last ring to the next one's first. The two rings that remain are capped, or
        with `open_ends` joined to each other. All tubes run the same way round.
        """
        tubes = _facing_out(tubes)
        quilts = [Quilt(self._records, tube) for tube in tubes]
        if not quilts or not all(quilt.faces and quilt.closed[0] for quilt in quilts):
            raise GeometryError("A solid needs a surface that is closed all round: close the section")
        rims = [
            _Rim([] if quilt.closed[1] else quilt.rim(last), *_ring(tube, last))
            for tube, quilt in zip(tubes, quilts, strict=True)
            for last in (False, True)
        ]
        flats = [rims[k : k + 2] for k in range(1, len(rims) - 1, 2)]
        flats += [[rims[0], rims[-1]]] if open_ends else [rims[:1], rims[-1:]]
        faces = [face for quilt in quilts for face in quilt.faces]
        faces += [self._flat(edged) for flat in flats if (edged := [rim for rim in flat if rim.loop])]
        self._add_closed(name, faces)

    def add_prisms(self, name: str, region: Region, heights: tuple[float, float], matrix: Floats | None = None) -> None:
        """A solid for each part of a region, between two heights, under an affine 4 × 4 matrix."""
        check_limit(len(region.loops.edges), MAX_STEP_WALLS, "walls in STEP", "write DXF or 3MF, or use fewer lines")
        frame = np.eye(4) if matrix is None else np.array(matrix)
        # The matrix is split into a rotation, which places the solid, and a stretch, which is applied to the region.
        turn, stretch = np.linalg.qr(frame[:3, :3])
        signs = np.sign(np.diag(stretch))
        signs[2] = signs[0] * signs[1] * np.sign(np.linalg.det(turn))
        frame[:3, :3], stretch = turn * signs, stretch * signs[:, None]
        region = region.transformed([[*stretch[0, :2], 0], [*stretch[1, :2], 0], [0, 0, 1]])
        low, high = sorted(stretch[2, 2] * height for height in heights)
        if region:
            shells = Prisms(self._records, region, (low, high), frame).shells()
            self._add(name, "ADVANCED_BREP", "MANIFOLD_SOLID_BREP", *shells)

    def add_mesh(self, name: str, mesh: Mesh) -> None:
        """Flat triangles: a solid for each body that closes, and sheets of the others."""
        check_mesh(mesh)
        triangles, records = mesh.triangulated(), self._records
        check_limit(len(triangles), MAX_STEP_TRIANGLES, "triangles in STEP", "write 3MF or STL, or use a coarser mesh")
        corners = mesh.vertices[triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        triangles, normals = triangles[normals.any(axis=1)], normals[normals.any(axis=1)]
        sides = np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)
        pairs, which, uses = np.unique(np.sort(sides, axis=1), axis=0, return_inverse=True, return_counts=True)
        points = records.points(mesh.vertices)
        vertices = {k: records.add(f"VERTEX_POINT('',{points[k]})") for k in np.unique(triangles).tolist()}
        firsts, lasts = pairs.T
        lines = records.straights([points[k] for k in firsts], mesh.vertices[lasts] - mesh.vertices[firsts])
        edges = [
            records.add(f"EDGE_CURVE('',{vertices[a]},{vertices[b]},{line},.T.)")
            for (a, b), line in zip(pairs.tolist(), lines, strict=True)
        ]
        loops = list(zip([edges[k] for k in which.ravel().tolist()], (sides[:, 0] < sides[:, 1]).tolist(), strict=True))
        along = mesh.vertices[triangles[:, 1]] - mesh.vertices[triangles[:, 0]]
        axes = records.directions(np.stack([normals, along], axis=1))
        faces = []
        for k, first in enumerate(triangles[:, 0].tolist()):
            placement = records.add(f"AXIS2_PLACEMENT_3D('',{points[first]},{axes[2 * k]},{axes[2 * k + 1]})")
            faces.append(records.face(records.add(f"PLANE('',{placement})"), loops[3 * k : 3 * k + 3]))
        if faces:
            self._add_bodies(name, Mesh(mesh.vertices, triangles=triangles), faces, uses[which].reshape(-1, 3) == 2)

    def _add_bodies(self, name: str, mesh: Mesh, faces: list[str], is_paired: Bools) -> None:
        bodies = bodies_of(mesh)
        is_closed = np.bincount(bodies, ~is_paired.all(axis=1)) == 0
        # A body whose normals point inwards is a cavity. If there is one, all the closed bodies make one solid.
        if (is_closed & (body_measures(mesh)[0] < 0)).any():
            bodies = np.where(is_closed[bodies], is_closed.argmax(), bodies)
        shells: dict[int, list[str]] = {}
        for body, face in zip(bodies.tolist(), faces, strict=True):
            shells.setdefault(body, []).append(face)
        if is_closed.any():
            self._add_closed(name, *(own for body, own in shells.items() if is_closed[body]))
        self._add_sheets(name, [own for body, own in shells.items() if not is_closed[body]])

    def write(self, path: FilePath) -> None:
        """Write the file, whole or not at all."""
        if not self._parts:
            raise GeometryError(f"There is nothing to write to {path}: give it a curve or a surface with some size")
        write_whole(path, self._records.lines(Path(path).name))

    def _add(self, name: str, representation: str, kind: str, *contents: str) -> None:
        items = [self._records.add(f"{kind}({string(name)},{content})") for content in contents]
        self._records.product(name, representation, *items)
        self._parts += 1

    def _add_wires(self, name: str, curves: list[str], points: Floats) -> None:
        if items := curves + self._records.points(points):
            self._add(name, "GEOMETRICALLY_BOUNDED_WIREFRAME", "GEOMETRIC_CURVE_SET", listed(items))

    def _add_closed(self, name: str, *bodies: list[str]) -> None:
        shells = [self._records.add(f"CLOSED_SHELL('',{listed(faces)})") for faces in bodies]
        self._add(name, "ADVANCED_BREP", "MANIFOLD_SOLID_BREP", *shells)

    def _add_sheets(self, name: str, sheets: list[list[str]]) -> None:
        if shells := [self._records.add(f"OPEN_SHELL('',{listed(faces)})") for faces in sheets if faces]:
            self._add(name, "MANIFOLD_SURFACE", "SHELL_BASED_SURFACE_MODEL", listed(shells))

    def _flat(self, rims: list[_Rim]) -> str:
        """The flat face inside one ring, or between two."""
        rims = sorted(rims, key=lambda rim: -float(rim.area @ rim.area))
        points, area = np.concatenate([rim.points for rim in rims]), rims[0].area
        if not area.any() or np.ptp(points @ area) > 1e-6 * np.linalg.norm(area) * np.ptp(points, axis=0).max():
            raise GeometryError("The solid's ends must be flat rings that enclose an area: level the rim and the foot")
        plane = self._records.add(f"PLANE('',{self._records.placement(points.mean(axis=0), area)})")
        return self._records.face(plane, *(rim.loop for rim in rims))


def _ring(tube: NurbsSurface, last: bool) -> tuple[Floats, Floats]:
    """The control points of a tube's end, and the vector area of the face that would cap it."""
    ring = tube.curve_at_v(tube.domain_v[last])
    spokes = bezier.project(bezier.evaluate(ring.pieces, np.linspace(0, 1, 33))).reshape(-1, 3) - ring.points[0]
    area = np.cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0) / 2
    return ring.points, area if last else -area


def _facing_out(tubes: Sequence[NurbsSurface]) -> Sequence[NurbsSurface]:
    """The tubes, run the other way round if they enclose a negative volume, as those of a mirrored object do."""
    volume = 0.0
    for tube in tubes:
        u, v = (
            np.union1d(bspline.breaks(knots, degree), bspline.span_divisions(knots, degree, min(degree**2, 4)))
            for knots, degree in zip((tube.knots_u, tube.knots_v), tube.degrees, strict=True)
        )
        grid = tube.evaluate_grid(u, v)
        # Fans close both ends. Those of two rings in one plane add up to the flat face between them.
        hubs = np.broadcast_to(grid.mean(axis=0), grid.shape)
        volume += Mesh.from_grid(np.concatenate([hubs[:, :1], grid, hubs[:, -1:]], axis=1)).volume()
    if volume >= 0:
        return tubes
    return [NurbsSurface(t.points[::-1], t.degrees, -t.knots_u[::-1], t.knots_v, t.weights[::-1]) for t in tubes]
