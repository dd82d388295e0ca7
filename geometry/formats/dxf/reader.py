"""The curves in a DXF file, seen from above, in millimetres."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ezdxf.document import Drawing as Document
from ezdxf.entities.dxfentity import DXFEntity

from ...base.errors import GeometryError
from ...base.notes import note
from ...planar.drawing import Drawing
from ...planar.mending import mended
from ..affine import IDENTITY, Affine, compose, is_flat, rotation, scaling, translation
from ..tracing import SPARE_VISITS, TOO_MANY_VISITS, VISITS_PER_ELEMENT, Tracer, finite
from ..units import FROM_THE_FILE, Units
from .document import damage_refused, layer_name, load, own_color
from .entities import ENTITIES, IN_OWN_PLANE, Trace, own_plane
from .hatches import HATCHES

_ON_SHEETS = "objects in paper space"
_LEFT_OUT = {
    kind: noun
    for noun, kinds in {
        "texts": "TEXT MTEXT ATTRIB",
        "dimensions": "DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION TOLERANCE",
        "leaders": "LEADER MLEADER MULTILEADER",
        "hatches": "HATCH MPOLYGON",
        "images": "IMAGE WIPEOUT OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY",
        "endless lines": "XLINE RAY",
        "surfaces": "3DFACE SOLID TRACE MESH 3DSOLID BODY REGION",
    }.items()
    for kind in kinds.split()
}


class _Layer(NamedTuple):
    name: str
    color: str
    off: bool
    frozen: bool


def parse_dxf(data: bytes, units: Units = FROM_THE_FILE) -> Drawing:
    """The drawing in a DXF file's bytes. Entities that continue each other are joined into paths.

    It is the first of these that has any curves: the model space, its hatches, a sheet, and that sheet's hatches.
    """
    with damage_refused():
        document, unit = load(data, units)
        sheets = [block for block in document.blocks if block.is_any_paperspace]
        sizes = [sum(entity.dxftype() != "VIEWPORT" for entity in sheet) for sheet in sheets]
        model = tracer = _traced(document, document.modelspace(), unit, sum(sizes))
        for sheet, size in zip(sheets, sizes, strict=True):
            if size and not tracer.size and (tracer := _traced(document, sheet, unit, sum(sizes) - size)).size:
                note("its model space has no curves, so those on its first sheet that has any are read")
                for kind, count in model.drawing().skipped.items():
                    tracer.skip(kind, count * (kind != _ON_SHEETS))
    return mended((tracer if tracer.size else model).drawing())


def _traced(document: Document, entities: Iterable[DXFEntity], unit: float, on_sheets: int) -> Tracer:
    """The entities' curves, or else the edges of their hatches. `on_sheets` counts what is left out on other sheets."""
    for kinds in (ENTITIES, ENTITIES | HATCHES):
        walk = _Walk(document, Tracer(), kinds)
        walk.visit(entities, scaling(unit, unit), walk.layer("0"), "")
        if walk.tracer.size:
            break
    if walk.tracer.size and kinds is not ENTITIES:
        note("it has hatches and no curves, so the hatches' edges are read")
    walk.tracer.skip(_ON_SHEETS, on_sheets)
    return walk.tracer


class _Walk:
    """One pass over a space and the blocks that it inserts, which traces some `kinds` of entity."""

    def __init__(self, document: Any, tracer: Tracer, kinds: Mapping[str, Trace]) -> None:
        self.document, self.tracer, self.kinds = document, tracer, kinds
        self.layers: dict[str, _Layer] = {}
        self.visits, self.most_visits = 0, SPARE_VISITS + VISITS_PER_ELEMENT * len(document.entitydb)

    def layer(self, name: str) -> _Layer:
        if name not in self.layers:
            if self.document.layers.has_entry(name):
                entry = self.document.layers.get(name)
                label = layer_name(entry.dxf.name, entry), own_color(entry.dxf) or ""
                self.layers[name] = _Layer(*label, entry.is_off(), entry.is_frozen())
            else:
                self.layers[name] = _Layer(layer_name(name, None), "", False, False)
        return self.layers[name]

    def visit(self, entities: Any, frame: Affine, outer_layer: _Layer, outer_color: str) -> None:
        """Trace entities. In a block, those on layer 0 and those coloured "by block" follow the insert."""
        tracer = self.tracer
        self.visits += len(entities)
        if self.visits > self.most_visits:
            raise GeometryError(TOO_MANY_VISITS)
        for entity in entities:
            kind = entity.dxftype()
            if kind not in self.kinds and kind != "INSERT":
                if kind not in ("ATTDEF", "VIEWPORT"):
                    tracer.skip(_LEFT_OUT.get(kind) or f"objects of type {kind[:40]!r}")
                continue
            # The attributes that the file gave, without the slow search for each one's default.
            given = vars(entity.dxf)
            name = given.get("layer", "0")
            layer = outer_layer if name == "0" else self.layer(name)
            unplotted = kind == "POINT" and name.lower() == "defpoints"
            if given.get("invisible") or layer.frozen or (layer.off and kind != "INSERT") or unplotted:
                tracer.skip("hidden elements")
                continue
            color = own_color(given) if "color" in given or "true_color" in given else None
            if color is None:
                color = outer_color if given.get("color") == 0 else layer.color
            try:
                self._trace(entity, kind, frame, layer, color)
            except GeometryError as error:
                if kind == "INSERT":
                    raise
                raise GeometryError(f"The {kind} with handle {entity.dxf.handle} is faulty. {error}") from None

    def _trace(self, entity: Any, kind: str, frame: Affine, layer: _Layer, color: str) -> None:
        tracer = self.tracer
        if "extrusion" in vars(entity.dxf) and kind in IN_OWN_PLANE:
            frame = compose(frame, own_plane(tracer, entity))
            if is_flat(frame):
                tracer.skip("curves seen edge-on")
                return
        if kind == "INSERT":
            self._insert(entity, frame, layer, color)
        else:
            tracer.frame, tracer.label = frame, (layer.name, color)
            self.kinds[kind](tracer, entity)

    def _insert(self, insert: Any, frame: Affine, layer: _Layer, color: str) -> None:
        dxf, tracer = insert.dxf, self.tracer
        block = self.document.blocks.get(dxf.name) if dxf.name else None
        if insert.attribs:
            tracer.skip("texts", len(insert.attribs))
        if block is None or block.block.is_xref:
            tracer.skip("references to nothing" if block is None else "references outside the file")
            return
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            tracer.skip("clippings")
        base = block.block.dxf.base_point
        outer = compose(frame, translation(dxf.insert.x, dxf.insert.y), rotation(finite(dxf.rotation)))
        inner = compose(scaling(dxf.xscale, dxf.yscale), translation(-base.x, -base.y))
        across, up = dxf.column_spacing, dxf.row_spacing
        columns, rows = max(dxf.column_count, 1) if across else 1, max(dxf.row_count, 1) if up else 1

        def frames() -> list[Affine]:
            grid: Iterable[Affine] = (translation(i * across, j * up) for j in range(rows) for i in range(columns))
            return [compose(outer, shift, inner) for shift in grid]

        part = tracer.part(block.name, (layer, color), lambda: self.visit(block, IDENTITY, layer, color))
        tracer.place(part, columns * rows, frames)
