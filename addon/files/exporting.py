"""Objects as files, in millimetres by the scene's units."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from bpy.types import Object

from ...geometry import formats
from ...geometry.base.arrays import Floats, Ints, apply_matrix
from ...geometry.base.errors import GeometryError
from ...geometry.base.limits import MAX_FACES, check_limit
from ...geometry.curves import bspline
from ...geometry.curves.chains import chains_of_curves
from ...geometry.curves.surface import NurbsSurface
from ...geometry.formats.step import StepFile
from ...geometry.meshes.closing import closed
from ...geometry.meshes.mesh import Mesh
from ...geometry.ornaments.fretwork.design import Fretwork
from ...geometry.ornaments.fretwork.files import add_solids
from ...geometry.ornaments.vase.files import add_solid
from ...geometry.ornaments.vase.vase import Vase
from ...geometry.parameters.files import PageParameters
from ...geometry.planar.chaining import chained, merged_arcs
from ...geometry.planar.drawing import Drawing, Label, drawing_of_chains
from ...geometry.planar.plane import plane_frame
from ..live import finish_previews
from ..live.inputs import input_objects
from ..live.job import Build, placed_at
from ..live.moment import Moment, placement_matrix
from ..live.ornament import Result, ornament_of
from ..live.results import shown_result
from ..scene.materials import label_of
from ..scene.narrowing import mesh_of, sure
from ..scene.reading import DRAWABLE, FLOAT32_NOISE, Placed, read_drawing
from ..scene.splines import column, curves_of, read_surfaces
from ..scene.state import data_of
from ..scene.units import millimetres_per_unit
from .fretworks import PlacedFretwork

# The world's axes that run to the right and up in each view.
_VIEWS = {"TOP": (0, 1), "FRONT": (0, 2), "SIDE": (1, 2)}
_NEVER_DRAWN = ("CAMERA", "LIGHT", "LIGHT_PROBE", "SPEAKER", "ARMATURE", "LATTICE")
# Blender holds a circle in four pieces, whose centres its rounding sets a little apart. This tolerance rejoins them.
_ARC_TOLERANCE = 1e-5
# The noise of a live object's exact curves, which are in double precision.
_FLOAT64_NOISE = 1e-14
# A warning names at most this many objects.
_MOST_NAMED = 3


class Export:
    """One export of some objects. `warnings` says afterwards how the file differs from what the scene shows."""

    def __init__(self, context: Any, objects: Sequence[Any]) -> None:
        finish_previews()
        self._context = context
        self._objects = list(filter(_may_be_drawn, objects))
        self._to_millimetres = np.diag([*[millimetres_per_unit(context.scene)] * 3, 1.0])
        self._moment = Moment()
        self.warnings: list[str] = []
        self._fretworks = {item.object: item for item in map(self._fretwork, self._objects) if item}
        # A cutter that followed the centre lines too would slit every bar.
        followed = {source for obj in self._fretworks for source in _sources_of(obj)}
        self._objects = [obj for obj in self._objects if obj not in followed]

    def write(
        self,
        path: str,
        view: str = "AUTO",
        tolerance: float | None = None,
        dxf: str = "auto",
        cap: bool = True,
        pages: PageParameters | None = None,
    ) -> None:
        """Write the format that the extension names. `view` is "AUTO" (the curves' plane), "TOP", "FRONT" or "SIDE".

        The form of DXF is by default the cutter's for fretwork, and else the standard one. `cap` closes the flat
        openings of bodies.
        """
        suffix = formats.checked_suffix(path, (*formats.DRAWINGS, *formats.MESHES), "export to")
        if not self._objects:
            raise GeometryError("There is nothing to export: select a curve, a text, a surface or a mesh")
        if suffix in formats.STEP:
            self._step().write(path)
        elif suffix in formats.MESHES:
            name = self._objects[0].name if len(self._objects) == 1 else Path(path).stem
            formats.write_bodies(path, self._bodies(suffix == ".obj", cap), name)
        else:
            usual = "cutter" if self._fretworks else "standard"
            formats.write_drawing(
                path,
                self._drawing(view),
                tolerance,
                usual if dxf == "auto" else dxf,
                pages if suffix == ".pdf" else None,
            )

    def _fretwork(self, obj: Object) -> PlacedFretwork | None:
        if getattr(ornament_of(obj.data), "name", "") != "fretwork":
            return None
        if not (result := self._result(obj)) or not isinstance(result.value, Fretwork):
            return None
        matrix = self._placed(obj).matrix @ placement_matrix(obj) @ result.frame
        return PlacedFretwork(obj, result.value, matrix, self._to_millimetres[0, 0])

    def _body_of(self, obj: Object) -> Sequence[Object]:
        """The other objects without which a live one is not whole, such as the child that holds a gate's bars."""
        if (result := self._result(obj)) and result.needs_outputs:
            job = Build(sure(data_of(obj)), self._moment)
            return job.ornament.outputs(job)
        return ()

    def _placed(self, obj: Object) -> Placed:
        return placed_at(self._moment, obj, self._to_millimetres @ self._moment.world(obj))

    def _result(self, obj: Object) -> Result | None:
        """A live object's exact result, if that is what it shows."""
        data = data_of(obj)
        return shown_result(Build(data, self._moment)) if data and ornament_of(data) else None

    def _surfaces(self, placed: Placed) -> list[NurbsSurface]:
        if placed.object.type != "SURFACE":
            return []
        if (result := self._result(placed.object)) is None:
            return read_surfaces(placed.data, placed.matrix)
        return [surface.transformed(placed.matrix @ placement_matrix(placed.object)) for surface in result.surfaces]

    def _warn(self, text: str, objects: Sequence[Any]) -> None:
        if objects := list(dict.fromkeys(objects)):
            names = ", ".join(f"“{obj.name}”" for obj in objects[:_MOST_NAMED])
            more = f" and {len(objects) - _MOST_NAMED} more" if objects[_MOST_NAMED:] else ""
            self.warnings.append(f"{text}: {names}" + more)

    def _warn_of_modifiers(self, objects: Sequence[Any]) -> None:
        changed = [
            obj
            for obj in objects
            if any(modifier.show_viewport for modifier in obj.modifiers) or getattr(obj.data, "shape_keys", None)
        ]
        self._warn("Exported without modifiers and shape keys", changed)

    def _drawing(self, view: str) -> Drawing:
        placed = [self._placed(obj) for obj in self._objects if obj.type in DRAWABLE and obj not in self._fretworks]
        patches = {item.object: self._surfaces(item) for item in placed}
        flat, read = np.zeros((4, 4)), None
        flat[[0, 1, 3], [*_VIEWS.get(view, _VIEWS["TOP"]), 3]] = 1
        if view == "AUTO" and not any(patches.values()):
            try:
                if self._fretworks:
                    corners = np.concatenate([item.corners() for item in self._fretworks.values()])
                    flat = np.diag([1, 1, 0, 1]) @ np.linalg.inv(plane_frame(corners, "The fretwork"))
                else:
                    read = read_drawing(placed)
            except GeometryError:
                self.warnings.append("The curves are not in one plane, so they are drawn as seen from the top")
        read = read or read_drawing([item._replace(matrix=flat @ item.matrix) for item in placed])
        nets = [_seen_in(flat, obj, surfaces, read.noise) for obj, surfaces in patches.items() if surfaces]
        drawing = merged_arcs(chained(Drawing.combined([read.drawing, *nets])), _ARC_TOLERANCE)
        drawing = Drawing.combined([drawing, *(item.cuts(flat) for item in self._fretworks.values())])
        if not len(drawing) and not len(drawing.points):
            raise GeometryError(
                "SVG, DXF and PDF hold curves, and there are none: export faces as STL, OBJ, 3MF or STEP"
            )
        self._warn("Left out", [obj for obj in self._objects if obj.type not in DRAWABLE])
        self._warn("Faces are left out", [obj for obj in patches if obj.type == "MESH" and obj.data.polygons])
        self._warn_of_modifiers([*patches, *self._fretworks])
        self.warnings += [text for item in self._fretworks.values() for text in item.made.warnings()]
        return drawing

    def _step(self) -> StepFile:
        file, exact, empty = StepFile(), [], []
        for obj in self._objects:
            placed, before, result = self._placed(obj), len(file), self._result(obj)
            if result and isinstance(vase := result.value, Vase):
                self.warnings += filter(None, [add_solid(file, obj.name, vase, placed.matrix @ placement_matrix(obj))])
            elif item := self._fretworks.get(obj):
                self.warnings += filter(None, [add_solids(file, obj.name, item.made, item.matrix)])
            elif obj.type in ("CURVE", "SURFACE", "FONT"):
                file.add_curves(
                    obj.name,
                    curves_of(placed.chains(), placed.matrix),
                    noise=_FLOAT64_NOISE if placed.exact else FLOAT32_NOISE,
                )
                file.add_surfaces(obj.name, self._surfaces(placed))
            if len(file) > before:
                exact.append(obj)
            elif meshes := self._meshes([obj], quads=False):
                file.add_mesh(obj.name, Mesh.combined([closed(mesh, cap=False).mesh for _, mesh in meshes]))
            else:
                empty.append(obj)
        self._warn("Left out", empty)
        faceted = [obj for obj in self._objects if obj not in exact and obj not in empty and ornament_of(obj.data)]
        self._warn("Exported as flat faces, since the mesh is not what the settings give", faceted)
        self._warn_of_modifiers(exact)
        curves = [obj for obj in exact if obj.type in ("CURVE", "FONT")]
        self._warn("Exported without bevel and extrusion", [o for o in curves if o.data.bevel_depth or o.data.extrude])
        return file

    def _bodies(self, quads: bool, cap: bool) -> list[tuple[Label, Mesh]]:
        """All the faces as one body, except for fretwork, whose bars and panes stay apart."""
        exact = [item for obj, item in self._fretworks.items() if not obj.modifiers]
        others = [obj for obj in self._objects if obj not in [item.object for item in exact]]
        hosts = {obj: parts for obj in others if (parts := self._body_of(obj))}
        others = list(dict.fromkeys([*others, *(part for parts in hosts.values() for part in parts)]))
        meshes = self._meshes(others, quads)
        if not meshes and not exact:
            raise GeometryError("STL, OBJ and 3MF hold faces, and there are none: extrude or bevel the curves first")
        owners = {owner for owner, _ in meshes}
        self._warn("Left out, for lack of faces", [obj for obj in others if obj not in owners and obj not in hosts])
        # OBJ goes to other modelling programs, where a mesh or a surface may be open on purpose.
        mended = [(obj, closed(mesh, cap and (not quads or obj.type in ("CURVE", "FONT")))) for obj, mesh in meshes]
        if count := sum(result.capped for _, result in mended):
            self._warn(
                f"Capped {formats.counted({'openings': count})}", [obj for obj, result in mended if result.capped]
            )
        if count := sum(result.open_edges for _, result in mended):
            text = (
                f"Not closed along {formats.counted({'edges': count})}, so a slicer may refuse it (give it a thickness)"
            )
            self._warn(text, [obj for obj, result in mended if result.open_edges])
        for result in filter(None, map(self._result, others)):
            self.warnings += result.value.warnings() if isinstance(result.value, Vase) else []
        whole = [(Label(meshes[0][0].name), Mesh.combined([result.mesh for _, result in mended]))] if meshes else []
        return [*whole, *(body for item in exact for body in item.bodies())]

    def _meshes(self, objects: Sequence[Any], quads: bool) -> list[tuple[Any, Mesh]]:
        """The faces that the objects show, each with its object. Those of curves and texts come as instances."""
        wanted, found, count = set(objects), [], 0
        for instance in self._context.evaluated_depsgraph_get().object_instances:
            shown, owner = instance.object, (instance.parent if instance.is_instance else instance.object).original
            if owner not in wanted or shown.type != "MESH":
                continue
            data = shown.to_mesh()
            try:
                count += len(data.polygons)
                check_limit(count, MAX_FACES, "faces", "export fewer or coarser objects")
                if data.polygons:
                    found.append((owner, _mesh(data, self._to_millimetres @ np.array(instance.matrix_world), quads)))
            finally:
                shown.to_mesh_clear()
        return found


def _sources_of(obj: Object) -> list[Object]:
    """What a live object is built from, directly or through other live objects."""
    found = [obj]
    for each in found:
        if data := data_of(each):
            found += [source for source in input_objects(data) if source not in found]
    return found[1:]


def _may_be_drawn(obj: Object) -> bool:
    # A scroll without leaves still has the mesh for them.
    is_bare = obj.type == "MESH" and not mesh_of(obj).vertices and mesh_of(obj).is_property_set("arabesque")
    return obj.type not in _NEVER_DRAWN and bool(obj.data or obj.instance_collection) and not is_bare


def _seen_in(flat: Floats, obj: Any, surfaces: list[NurbsSurface], noise: float) -> Drawing:
    """The surfaces' edges and the curves along their knots, in the view that the matrix `flat` gives."""
    curves = []
    for surface in (*surfaces, *map(NurbsSurface.transposed, surfaces)):
        row = [surface.curve_at_u(u) for u in bspline.breaks(surface.knots_u, surface.degrees[0])]
        is_closed = np.allclose(row[0].points, row[-1].points, rtol=0, atol=1e-9 * float(np.ptp(surface.points)))
        curves += [curve.with_points(apply_matrix(flat, curve.points)[:, :2]) for curve in row[: len(row) - is_closed]]
    noise = max(noise, FLOAT32_NOISE * max(np.abs(curve.points).max() for curve in curves))
    label = label_of(obj.active_material)
    return drawing_of_chains(chains_of_curves(curves), [label], np.zeros(len(curves), np.int64), noise)[0]


def _mesh(data: Any, matrix: Floats, quads: bool) -> Mesh:
    vertices = column(data.vertices, "co", np.float32, 3).astype(np.float64)
    triangles: Ints = column(data.loop_triangles, "vertices", np.int32, 3).astype(np.int64)
    four = np.empty((0, 4), np.int64)
    if quads:
        is_quad = column(data.polygons, "loop_total") == 4
        corners = column(data.polygons, "loop_start")[is_quad, None] + np.arange(4)
        four = column(data.loops, "vertex_index")[corners].astype(np.int64)
        triangles = triangles[~is_quad[column(data.loop_triangles, "polygon_index")]]
    return Mesh(vertices, four, triangles).transformed(matrix)
