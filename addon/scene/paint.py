"""Carrying what a user has put on a mesh over to new faces: colours, weights, materials, shading and further UV maps.

Each new face copies the old one that lay nearest, on the first UV map or else in space. Each of its corners, with its
vertex and its edge, copies the nearest corner of that face.
"""

import zlib
from dataclasses import dataclass, replace

import bpy
import numpy as np
from mathutils.kdtree import KDTree

from ...geometry.base.arrays import Floats, Ints
from .attributes import ATTRIBUTE_FIELDS, attribute_values, set_attribute
from .splines import column

# These are written anew by every rebuild.
_GENERATED = ("position", "custom_normal", "leaf_rotation", "leaf_scale")
_MOST_REMEMBERED = 16
# A new corner is compared with at most this many corners of the old face.
_MOST_CORNERS = 8


@dataclass(frozen=True, eq=False)
class _Chart:
    """Where a mesh's corners lie, and the face, vertex and edge of each."""

    places: Floats
    starts: Ints
    sizes: Ints
    vertices: Ints
    edges: Ints

    @property
    def centres(self) -> Floats:
        return np.add.reduceat(self.places, self.starts) / self.sizes[:, None]


@dataclass(frozen=True, eq=False)
class Paint:
    """Attributes by name, type and domain, the weights (vertices, groups) with NaN for none, and where they lay.

    There is no chart if each of them is the same all over. `active` names the layers that are in use.
    """

    layers: dict[tuple[str, str, str], np.ndarray]
    weights: Floats
    by_uvs: bool
    active: dict[str, str]
    chart: _Chart | None = None

    @property
    def checksum(self) -> int:
        total = zlib.crc32(repr(sorted(self.layers)).encode())
        for values in (*(self.layers[key] for key in sorted(self.layers)), self.weights):
            total = zlib.crc32(values.tobytes(), total)
        return total


# For each mesh, the checksum of the paint that was laid on it, and the paint as the user made it. While a slider is
# dragged, every rebuild starts from the latter, or the paint would blur and creep.
_originals: dict[int, tuple[int, Paint]] = {}


def lift(mesh: bpy.types.Mesh, by_uvs: bool) -> Paint:
    """Take the paint from a mesh whose faces are about to be replaced. With `by_uvs`, its first UV map is not paint."""
    found = _paint_on(mesh, by_uvs and bool(mesh.uv_layers))
    if not found.layers and not found.weights.size:
        return found
    laid, original = _originals.pop(mesh.session_uid, (None, found))
    if laid == found.checksum:
        return replace(original, active=found.active)
    varied = any((np.nan_to_num(v, nan=-1) != np.nan_to_num(v[:1], nan=-1)).any() for v in _values_of(found))
    return replace(found, chart=_chart_of(mesh, found.by_uvs)) if varied and mesh.polygons else found


def lay(paint: Paint, mesh: bpy.types.Mesh) -> None:
    """Put paint on new faces."""
    if not paint.layers and not paint.weights.size:
        return
    sources = _sources(paint, mesh)
    for (name, kind, domain), values in paint.layers.items():
        set_attribute(mesh, name, values[sources[domain]] if len(values) else values, kind, domain)
    if paint.weights.size:
        _lay_weights(mesh, paint.weights[sources["POINT"]])
    for layer in mesh.uv_layers:
        if layer.name == paint.active["uv"]:
            mesh.uv_layers.active = layer
        if layer.name == paint.active["rendered uv"]:
            layer.active_render = True
    for role in ("active_color_name", "default_color_name"):
        if paint.active[role] in mesh.color_attributes:
            setattr(mesh.color_attributes, role, paint.active[role])
    _originals[mesh.session_uid] = _paint_on(mesh, paint.by_uvs).checksum, paint
    for uid in list(_originals)[:-_MOST_REMEMBERED]:
        del _originals[uid]


def _values_of(paint: Paint) -> list[np.ndarray]:
    return [*paint.layers.values(), paint.weights]


def _paint_on(mesh: bpy.types.Mesh, by_uvs: bool) -> Paint:
    generated = (*_GENERATED, *((mesh.uv_layers[0].name, "sharp_edge") if by_uvs else ()))
    layers: dict[tuple[str, str, str], np.ndarray] = {
        (attribute.name, attribute.data_type, attribute.domain): attribute_values(mesh, attribute.name)
        for attribute in mesh.attributes
        if not attribute.is_internal and attribute.name not in generated and attribute.data_type in ATTRIBUTE_FIELDS
    }
    active = {role: getattr(mesh.color_attributes, role) for role in ("active_color_name", "default_color_name")}
    active["uv"] = getattr(mesh.uv_layers.active, "name", "")
    active["rendered uv"] = next((layer.name for layer in mesh.uv_layers if layer.active_render), "")
    return Paint(layers, _weights_on(mesh), by_uvs, active)


def _user_of(mesh: bpy.types.Mesh) -> bpy.types.Object | None:
    """Vertex groups are stored with the mesh, but reached only through an object."""
    return next((obj for obj in bpy.data.objects if obj.data == mesh), None)


def _weights_on(mesh: bpy.types.Mesh) -> Floats:
    groups = len(getattr(_user_of(mesh), "vertex_groups", ()))
    weights = np.full((len(mesh.vertices), groups), np.nan, np.float32)
    for vertex in mesh.vertices if groups else ():
        for member in vertex.groups:
            weights[vertex.index, member.group] = member.weight
    return weights


def _lay_weights(mesh: bpy.types.Mesh, weights: Floats) -> None:
    for group, values in zip(getattr(_user_of(mesh), "vertex_groups", ()), weights.T, strict=False):
        members = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        for alike in np.split(members, 1 + np.flatnonzero(np.diff(values[members]))) if len(members) else ():
            group.add(alike.tolist(), float(values[alike[0]]), "REPLACE")


def _chart_of(mesh: bpy.types.Mesh, by_uvs: bool) -> _Chart:
    vertices, edges = (attribute_values(mesh, name).ravel() for name in (".corner_vert", ".corner_edge"))
    if by_uvs:
        places = np.pad(attribute_values(mesh, mesh.uv_layers[0].name), [(0, 0), (0, 1)])
    else:
        places = attribute_values(mesh, "position")[vertices]
    return _Chart(places, column(mesh.polygons, "loop_start"), column(mesh.polygons, "loop_total"), vertices, edges)


def _sources(paint: Paint, mesh: bpy.types.Mesh) -> dict[str, Ints]:
    """For each domain, the old element that each new one copies."""
    counts = {
        "POINT": len(mesh.vertices),
        "EDGE": len(mesh.edges),
        "FACE": len(mesh.polygons),
        "CORNER": len(mesh.loops),
    }
    sources = {domain: np.zeros(count, np.int64) for domain, count in counts.items()}
    if (old := paint.chart) is None or not mesh.polygons:
        return sources
    new, tree = _chart_of(mesh, paint.by_uvs), KDTree(len(old.starts))
    for index, centre in enumerate(old.centres.tolist()):
        tree.insert(centre, index)
    tree.balance()
    sources["FACE"] = np.array([tree.find(centre)[1] for centre in new.centres.tolist()])
    faces = np.repeat(sources["FACE"], new.sizes)
    choices = old.starts[faces, None] + np.arange(min(old.sizes.max(), _MOST_CORNERS)) % old.sizes[faces, None]
    distances = np.linalg.norm(old.places[choices] - new.places[:, None], axis=2)
    corners = sources["CORNER"] = choices[np.arange(len(choices)), distances.argmin(axis=1)]
    sources["POINT"][new.vertices], sources["EDGE"][new.edges] = old.vertices[corners], old.edges[corners]
    return sources
