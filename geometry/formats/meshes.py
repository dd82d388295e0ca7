"""Meshes as binary STL, OBJ and 3MF, in millimetres with z up. Each file comes in parts, to keep memory low."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from ..base.errors import GeometryError
from ..base.limits import MAX_FACES, check_limit
from ..meshes.closing import open_edges
from ..meshes.mesh import Mesh
from ..planar.drawing import Label
from .text import escaped, formatted_blocks, one_line

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])
_BLOCK = 50_000
# With more faces than this, a 3MF model may outgrow a plain zip archive.
_ZIP64_FACES = 10_000_000
_DEFAULT_COLOR = "#c8c8c8"
_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = {
    "[Content_Types].xml": (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
    ),
    "_rels/.rels": (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        '<Relationship Id="model" Target="/3D/3dmodel.model" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
    ),
}


def check_mesh(mesh: Mesh) -> None:
    """Refuse a mesh that no file should hold."""
    if not mesh.face_count:
        raise GeometryError("The mesh has no faces: give it a surface, or write its curves to SVG or DXF")
    check_limit(mesh.face_count, MAX_FACES, "faces", "use a coarser mesh")
    if not np.abs(mesh.vertices).max(initial=0) < np.finfo(np.float32).max:
        raise GeometryError("The mesh's vertices must be finite: remove NaN, infinite and huge values")
    if any(f.size and not 0 <= f.min() <= f.max() < len(mesh.vertices) for f in (mesh.quads, mesh.triangles)):
        raise GeometryError(f"The mesh's faces must use vertices 0 to {len(mesh.vertices) - 1}")


def one_mesh(bodies: Sequence[tuple[Label, Mesh]]) -> Mesh:
    """The bodies together, checked."""
    mesh = Mesh.combined([mesh for _, mesh in bodies])
    check_mesh(mesh)
    return mesh


def stl_parts(mesh: Mesh, name: str) -> Iterator[bytes]:
    """Binary STL."""
    triangles = mesh.triangulated()
    # A header that starts with "solid" would mark the file as text.
    yield f"Arabesque, mm: {one_line(name)}".encode("ascii", "replace")[:80].ljust(80)
    yield len(triangles).to_bytes(4, "little")
    for first in range(0, len(triangles), _BLOCK):
        corners = mesh.vertices.take(triangles[first : first + _BLOCK], axis=0)
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        facets = np.zeros(len(corners), _FACET)
        facets["corners"] = corners
        facets["normal"] = normals / np.maximum(np.sqrt(np.einsum("ij,ij->i", normals, normals)), 1e-300)[:, None]
        yield facets.tobytes()


def obj_parts(mesh: Mesh, name: str) -> Iterator[str]:
    """Wavefront OBJ, with quads kept."""
    # A backslash at the end of a line would join the next one to it.
    name = one_line(name).replace("\\", "/")
    yield f"# Arabesque: millimetres, z up\no {name or 'Mesh'}\n"
    yield from formatted_blocks("v %.9g %.9g %.9g\n", mesh.vertices)
    yield from formatted_blocks("f %d %d %d %d\n", mesh.quads + 1)
    yield from formatted_blocks("f %d %d %d\n", mesh.triangles + 1)


def three_mf_parts(mesh: Mesh, name: str) -> Iterator[bytes]:
    """A 3MF package. It carries no date, so the same mesh gives the same bytes."""
    return _package([_object(mesh, 1, name)], 1, mesh.face_count)


def three_mf_bodies(bodies: Sequence[tuple[Label, Mesh]], name: str) -> Iterator[bytes]:
    """A 3MF package of one object whose parts have names and colours, so that a slicer can give each a material."""
    count = len(bodies)
    colors = "".join(
        f'<base name="{escaped(label.layer)}" displaycolor="{escaped(label.color or _DEFAULT_COLOR).upper()}"/>'
        for label, _ in bodies
    )
    objects = [
        _object(mesh, k + 1, label.layer, f' pid="{count + 1}" pindex="{k}"') for k, (label, mesh) in enumerate(bodies)
    ]
    parts = "".join(f'<component objectid="{k + 1}"/>' for k in range(count))
    whole = f'<object id="{count + 2}" type="model" name="{escaped(name)}"><components>{parts}</components></object>'
    resources = [[f'<basematerials id="{count + 1}">{colors}</basematerials>'], *objects, [whole]]
    return _package(resources, count + 2, sum(mesh.face_count for _, mesh in bodies))


def _package(resources: Sequence[Iterable[str]], built: int, faces: int) -> Iterator[bytes]:
    head = (
        '<model unit="millimeter" xml:lang="en-US" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n'
        '<metadata name="Application">Arabesque</metadata>\n<resources>'
    )
    model = chain([head], *resources, [f'</resources>\n<build><item objectid="{built}"/></build></model>\n'])
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as package:
        members = {member: iter([text]) for member, text in _PACKAGE.items()}
        for member, parts in (members | {"3D/3dmodel.model": model}).items():
            with package.open(member, "w", force_zip64=faces > _ZIP64_FACES) as file:
                file.write(_XML.encode())
                for part in parts:
                    file.write(part.encode())
    yield buffer.getvalue()


def _object(mesh: Mesh, number: int, name: str, material: str = "") -> Iterator[str]:
    triangles = mesh.triangulated()
    # The format asks that a model be closed.
    kind = "surface" if open_edges(mesh) else "model"
    yield f'<object id="{number}" type="{kind}" name="{escaped(name)}"{material}><mesh><vertices>\n'
    yield from formatted_blocks('<vertex x="%.9g" y="%.9g" z="%.9g"/>\n', mesh.vertices)
    yield "</vertices><triangles>\n"
    # The format forbids a triangle that names one vertex twice.
    distinct = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    yield from formatted_blocks('<triangle v1="%d" v2="%d" v3="%d"/>\n', triangles[distinct])
    yield "</triangles></mesh></object>"


ENCODERS: dict[str, Callable[[Mesh, str], Iterator[bytes | str]]] = {
    ".stl": stl_parts,
    ".obj": obj_parts,
    ".3mf": three_mf_parts,
}
