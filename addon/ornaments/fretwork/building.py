"""The three steps that build a live fretwork."""

from typing import NamedTuple

import bpy
import numpy as np

from ....geometry.base.arrays import Complexes, Floats, apply_matrix, to_points
from ....geometry.base.errors import GeometryError
from ....geometry.base.notes import collected_notes
from ....geometry.meshes.edges import edges_of, face_normals, sides_of
from ....geometry.meshes.mesh import Mesh
from ....geometry.ornaments.fretwork.bodies import BARS, bodies_of
from ....geometry.ornaments.fretwork.design import Fretwork, fretwork
from ....geometry.ornaments.fretwork.panes import PANE_LABELS
from ....geometry.ornaments.fretwork.sketches import Strips
from ....geometry.ornaments.repeat.tiles import Tile
from ....geometry.parameters.fretwork import FretworkParameters
from ....geometry.planar.copies import with_fills
from ....geometry.planar.drawing import Drawing
from ...live import figures
from ...live.job import Build
from ...live.mesh_slots import MeshSlots
from ...live.ornament import Result, Write
from ...live.properties import read_parameters
from ...rules import slots
from ...scene.marks import packed_marks
from ...scene.mesh_writing import draft_mesh
from ...scene.reading import Placed, read_drawing
from ...scene.state import Settings

_PARTS = (BARS, *PANE_LABELS)
# Faces that meet at more than this angle have a sharp edge.
_CREASE = np.radians(38)
# A face is horizontal if its normal leans by less than this.
_LEVEL = 1e-9


class Recipe(NamedTuple):
    """The lines and the outline in their plane, and that plane's frame in the object."""

    parameters: FretworkParameters
    lines: Drawing
    outline: Drawing | None
    widths: dict[str, float]
    frame: Floats
    is_preview: bool = False


def read(job: Build) -> Recipe:
    given = read_parameters(job.settings, FretworkParameters)
    sources = [placed for item in job.stored.lines for placed in _placed(job, item, "object", "source of lines")]
    if not sources:
        raise GeometryError("There are no lines to follow: choose a curve, a text or a collection as Lines")
    lines, outline = read_drawing(sources, "The lines"), None
    if slots.held(job.stored, "outline"):
        # The outline is seen square on to the lines' plane.
        flat = np.diag([1, 1, 0, 1]) @ np.linalg.inv(lines.frame)
        placed = _placed(job, job.stored, "outline", "outline")
        outline = read_drawing([item._replace(matrix=flat @ item.matrix) for item in placed]).drawing
    return Recipe(given, lines.drawing, outline, {item.name: item.width for item in job.settings.widths}, lines.frame)


def _placed(job: Build, owner: Settings, name: str, what: str) -> list[Placed]:
    block = slots.held(owner, name)
    if isinstance(block, bpy.types.Object):
        job.required(block, what)
    return job.placed(obj for obj in slots.objects_of(block) if obj.data != job.data)


def evaluate(recipe: Recipe) -> Result[Fretwork | Strips]:
    if recipe.is_preview:
        return Result(Strips(recipe.lines, recipe.parameters), frame=recipe.frame)
    with collected_notes() as notes:
        made = fretwork(recipe.lines, recipe.parameters, recipe.outline, recipe.widths)
    return Result(made, warning=". ".join(notes), frame=recipe.frame)


def tile(result: Result[Fretwork | Strips]) -> Tile:
    if isinstance(made := result.value, Strips):
        return Tile(made.lines)
    return Tile(with_fills((made.panes if made.parameters.form == "panes" else made.plate).to_drawing()))


def write(job: Build, result: Result[Fretwork | Strips]) -> list[Write]:
    made, matrix = result.value, job.placement.matrix @ result.frame
    if isinstance(made, Strips):
        return [_write_strips(job, made.mesh(), matrix)]
    bodies = bodies_of(made)
    mesh = Mesh.combined([body for _, body in bodies])
    numbers = [_PARTS.index(label) for label, _ in bodies]
    counts = [len(body.quads) for _, body in bodies] + [len(body.triangles) for _, body in bodies]
    materials = MeshSlots.plan(job, _PARTS, np.repeat(numbers * 2, counts))
    low, high = made.plate.bounds()
    uvs = ((mesh.vertices[sides_of(mesh)[0], :2] - low) / (high - low).max()).astype(np.float32)
    normals = face_normals(mesh)
    # A flat top that was shaded as one with its rounded edge would seem to bulge.
    flat = np.hypot(normals[:, 0], normals[:, 1]) < _LEVEL
    draft = draft_mesh(mesh, matrix, edges_of(mesh, normals, _CREASE), uvs)._replace(flat=flat)
    scales = np.linalg.norm(matrix[:3, :2], axis=0)
    job.figures.update(
        size=(made.size() * scales).tolist(),
        open_share=made.open_share,
        openings=made.opening_count,
        cut_length=made.cut_region.length() * float(np.sqrt(scales.prod())),
        pieces=made.plate.part_count,
        thin_webs=len(made.thin_places),
        warnings=made.warnings(),
        remarks=made.remarks(),
        labels=made.bars.labels,
        marks=_marks(made, matrix) if made.warnings() else {},
    )
    return [Write(job.data, lambda data: materials.commit(draft, data))]


def _write_strips(job: Build, mesh: Mesh, matrix: Floats) -> Write:
    job.figures.update(figures(job.data), marks={})
    corners = mesh.vertices[:, :2] - mesh.vertices[:, :2].min(axis=0, initial=np.inf)
    draft = draft_mesh(mesh, matrix, uvs=(corners / corners.max(initial=1e-300)).astype(np.float32))
    materials = MeshSlots.plan(job, _PARTS, np.zeros(len(mesh.quads), np.int64))
    return Write(job.data, lambda data: materials.commit(draft, data))


def _marks(made: Fretwork, matrix: Floats) -> dict[str, str]:
    """The edges of the loose pieces, and a ring round each thin web, on top of the plate."""
    given = made.parameters

    def placed(starts: Complexes, ends: Complexes) -> Floats:
        flat = to_points(np.column_stack([starts.ravel(), ends.ravel()]))
        height = given.thickness * (given.form != "plate")
        return apply_matrix(matrix, np.pad(flat, [(0, 0), (0, 0), (0, 1)], constant_values=height))

    edges = made.loose_pieces.loops.edges
    chords, _ = edges.divided(1 + (np.abs(edges.half_turns) / 0.2).astype(np.int64))
    rings = made.thin_places[:, None] + 1.5 * max(given.width, given.least_web) * np.exp(np.arange(13) * np.pi / 6 * 1j)
    return packed_marks(loose=placed(chords.starts, chords.ends), thin=placed(rings[:, :-1], rings[:, 1:]))
