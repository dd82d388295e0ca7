"""Piercing a lampshade against the bare boolean and against Blender's own; its preview; and a repeat's growth."""

from collections.abc import Iterator

import bpy
import manifold3d
import numpy as np
from measuring import Ratio, seconds

import arabesque
from arabesque.addon.live import previews
from arabesque.addon.live.job import Build
from arabesque.addon.ornaments.vase import building
from arabesque.addon.scene.mesh_writing import draft_mesh
from arabesque.geometry import Drawing, Mesh, repeat
from arabesque.geometry.ornaments.vase.body import Form, make_body
from arabesque.geometry.ornaments.vase.carving.carver import Carver
from arabesque.geometry.ornaments.vase.carving.tiles import built_in_tile


def _bare(body: Mesh, cutters: Mesh) -> float:
    """From arrays to arrays, with nothing but positions and triangles."""
    arrays = [(np.array(mesh.vertices), mesh.triangulated().astype(np.uint64)) for mesh in (body, cutters)]

    def subtract() -> None:
        first, second = (manifold3d.Manifold(manifold3d.Mesh64(*pair)) for pair in arrays)
        (first - second).to_mesh64()

    return seconds(subtract)


def _modifier(body: Mesh, cutters: Mesh, solver: str) -> float:
    objects = [bpy.data.objects.new("Operand", bpy.data.meshes.new("Operand")) for _ in range(2)]
    for obj, mesh in zip(objects, (body, cutters), strict=True):
        draft_mesh(mesh, np.eye(4)).commit(obj.data)
        bpy.context.scene.collection.objects.link(obj)
    bpy.context.view_layer.update()
    modifier = objects[0].modifiers.new("Boolean", "BOOLEAN")
    modifier.solver, modifier.object = solver, objects[1]

    def evaluate() -> None:
        objects[0].update_tag(refresh={"DATA"})
        bpy.context.view_layer.update()

    taken = seconds(evaluate, 3 if solver == "MANIFOLD" else 1)
    bpy.data.batch_remove(objects)
    return taken


def _lampshade(name: str, **options: object) -> Iterator[Ratio]:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.ops.arabesque.add_vase(preset="LAMPSHADE", open_bottom=True, **options)
    data = bpy.context.active_object.data
    settings = data.arabesque.vase

    def drag() -> None:
        settings.width += 1e-5

    plain = seconds(drag, 9)
    bpy.ops.arabesque.add_band(tile="CIRCLE", around=48, rows=20, spacing=0.5)
    ours, given = seconds(drag), building.read(Build(data)).body.given
    form = Form.of(given, None, None, None)
    body = make_body(given, form)
    _, (cutters,), carving = Carver(body, form, given, [built_in_tile("circle")]).solids()
    what = f"Rebuilding a {name} lampshade of {len(body.mesh.triangulated()):,} triangles with {carving.holes} holes"
    yield Ratio(what, ours, "manifold3d's bare boolean on the same meshes", _bare(body.mesh, cutters.mesh), 1.5)
    solver = "MANIFOLD" if bpy.app.version >= (4, 5) else "EXACT"
    yield Ratio(
        what, ours, f"Blender's Boolean modifier ({solver.title()})", _modifier(body.mesh, cutters.mesh, solver), 1
    )
    # There is no hand on a mouse here.
    by_hand, previews.is_by_hand = previews.is_by_hand, lambda: True
    quick = seconds(drag, 9)
    previews.is_by_hand = by_hand
    yield Ratio(f"The {name} lampshade's preview", quick, "rebuilding it plain", plain, 3)


def run() -> Iterator[Ratio]:
    arabesque.register()
    yield from _lampshade("round", section_shape="ROUND")
    yield from _lampshade("flower")
    motif = Drawing.from_arrays([(0, 0.1, 0.3, 0.2)], [(0.3, 0, 0.2, 0.2, 0, 0, np.pi / 2)])
    few, many = (seconds(lambda rows=rows: repeat(motif, "p4m", 1, (50, rows)), 3) for rows in (25, 250))  # type: ignore[misc]
    yield Ratio("Repeating and joining 100,000 copies", many, "ten times that for 10,000", 10 * few, 1.3)
