"""File > Import and Export, and dropping drawings on the 3D view."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, FloatProperty, StringProperty
from bpy_extras.io_utils import poll_file_object_drop

from ..addon import layouts
from ..addon.deferred import exporting, importing
from ..addon.live.ornament import ornament_of
from ..addon.live.properties import read_parameters, with_parameters
from ..addon.scene import objects, views
from ..addon.scene.automatic import switch_for
from ..geometry import formats
from ..geometry.base.arrays import positive
from ..geometry.parameters.files import DXF_FORMS, PageParameters
from .base import Operator, named_file
from .reading import ReadsDrawings

_HIDDEN = {"HIDDEN", "SKIP_SAVE"}  # type: Any
_WRITABLE = (*formats.DRAWINGS, *formats.MESHES)


def _patterns(suffixes: tuple[str, ...]) -> str:
    return ";".join(f"*{suffix}" for suffix in suffixes)


class ARABESQUE_OT_import_drawing(Operator, ReadsDrawings):
    """Import SVG or DXF as exact curves at their true size, with layers and colours as materials"""

    bl_idname = "arabesque.import_drawing"
    bl_label = "Import Exact Drawing"

    filepath: StringProperty(name="File Path", description="The SVG or DXF file", subtype="FILE_PATH", options=_HIDDEN)
    directory: StringProperty(description="The folder of several files", subtype="DIR_PATH", options=_HIDDEN)
    files: CollectionProperty(type=bpy.types.OperatorFileListElement, description="Several files", options=_HIDDEN)
    filter_glob: StringProperty(default=_patterns(formats.READABLE), description="The files shown", options={"HIDDEN"})
    scale: FloatProperty(
        name="Scale",
        description="Enlarge by this factor; 1 is the true size",
        default=1.0,
        min=1e-6,
        soft_max=1000.0,
        options={"SKIP_SAVE"},
    )
    at_cursor: BoolProperty(
        name="Centre on Cursor", description="Put the drawing's middle at the 3D cursor, and not where the file has it"
    )
    filled: BoolProperty(
        name="Filled",
        description="Import the areas that the file shows, with their holes, ready to extrude, in place of its lines",
    )

    def invoke(self, context: Any, event: Any) -> Any:
        if self.properties.is_property_set("filepath") or self.files:
            return self.execute(context)
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Any) -> None:
        # The property is a float32. Seven digits give back what was typed, such as exactly 25.4.
        scale = positive(float(f"{self.scale:.7g}"), "The scale")
        several = [str(Path(self.directory, file.name)) for file in self.files if file.name]
        paths = [named_file(path) for path in several or [self.filepath]]
        with self.units():
            drawings = [importing.to_import(path, self.filled) for path in paths]
        made = [
            importing.add_drawing(context, path.stem, drawing, scale, self.at_cursor, self.filled)
            for path, drawing in zip(paths, drawings, strict=True)
        ]
        objects.select_only(context, made[0])
        for obj, path, drawing in zip(made, paths, drawings, strict=True):
            if obj.name in context.view_layer.objects:
                obj.select_set(True)
            width, height = scale * (drawing.bounds()[1] - drawing.bounds()[0])
            self.report({"INFO"}, f"{path.name}: {width:.6g} × {height:.6g} mm")
        if self.options.is_invoke:
            views.show(context, made)


@with_parameters(PageParameters)
class ARABESQUE_OT_export_drawing(Operator):
    """Export at true size in millimetres: curves as SVG, DXF, PDF or STEP, and vases and meshes for CAD or print"""

    bl_idname = "arabesque.export_drawing"
    bl_label = "Export at True Size"
    bl_options = set()  # type: Any

    filepath: StringProperty(
        name="File Path", description="The file; its extension picks the format", subtype="FILE_PATH", options=_HIDDEN
    )
    check_existing: BoolProperty(default=True, description="Warn before replacing a file", options={"HIDDEN"})
    filter_glob: StringProperty(default=_patterns(_WRITABLE), description="The files shown", options={"HIDDEN"})
    file_format: EnumProperty(
        name="Format",
        description="The format of a file whose name has no extension",
        items=[
            ("SVG", "SVG", "Curves, for cutters, plotters and drawing programs"),
            ("DXF", "DXF", "Exact curves, for CAD and CAM"),
            ("STEP", "STEP", "Exact curves, surfaces and vases, for CAD"),
            ("3MF", "3MF", "Faces with their unit, for slicers"),
            ("STL", "STL", "Faces, for slicers"),
            ("OBJ", "OBJ", "Faces, with quads kept"),
            ("PDF", "PDF", "Curves at full size, on one page or tiled over many, for printing as a template"),
        ],
    )
    use_selection: BoolProperty(
        name="Selection Only", description="Export only the selected objects, if any are selected", default=True
    )
    view: EnumProperty(
        name="View",
        description="From where SVG, DXF and PDF see the curves",
        items=[
            ("AUTO", "Their Plane", "Square on to the plane in which the curves lie, or from the top if there is none"),
            ("TOP", "Top", "X to the right and Y up"),
            ("FRONT", "Front", "X to the right and Z up"),
            ("SIDE", "Side", "Y to the right and Z up"),
        ],
    )
    tolerance: FloatProperty(
        name="Tolerance (mm)",
        description="How far the file may stray from curves that it lacks; 0 is 0.01 mm for arcs, and finer for cubics",
        min=0.0,
        soft_max=1.0,
        precision=4,
    )
    own_tolerance: switch_for("tolerance", "Tolerance (mm)", 0.01)
    dxf: EnumProperty(
        name="DXF Form",
        description="Which entities a DXF file may hold",
        items=[
            ("AUTO", "Automatic", "For a cutter if there is fretwork, and else the standard form"),
            *((name.upper(), name.title(), text) for name, text in DXF_FORMS.items()),
        ],
    )

    cap: BoolProperty(
        name="Cap Openings", description="Close the ends of tubes, and other flat openings, for printing", default=True
    )

    _format_shown = ""

    def invoke(self, context: Any, event: Any) -> Any:
        active = context.active_object
        is_solid = active is not None and active.type in ("MESH", "SURFACE")
        is_solid &= getattr(ornament_of(getattr(active, "data", None)), "name", "") != "fretwork"
        format_is_unsuited = is_solid == (self.file_format in ("SVG", "DXF", "PDF"))
        if not self.properties.is_property_set("file_format") and format_is_unsuited:
            self.file_format = ("3MF" if active.type == "MESH" else "STEP") if is_solid else "SVG"
        if not self.filepath:
            name = bpy.path.clean_name(active.name) if active else "untitled"
            self.filepath = str(Path(bpy.data.filepath).parent / f"{name}.{self.file_format.lower()}")
        self._format_shown = self.file_format
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: Any) -> bool:
        """Keep the dialog's format and the name's extension in step, whichever of them was changed."""
        before = self.filepath, self.file_format
        suffix = Path(self.filepath).suffix.lower()
        if suffix in _WRITABLE and self.file_format == self._format_shown:
            self.file_format = "STEP" if suffix in formats.STEP else suffix[1:].upper()
        elif not self.filepath.endswith(("/", "\\")):
            stem = self.filepath[: -len(suffix)] if suffix in _WRITABLE else self.filepath
            self.filepath = f"{stem}.{self.file_format.lower()}"
        self._format_shown = self.file_format
        return before != (self.filepath, self.file_format)

    def draw(self: Any, context: Any) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        tiled = ("view", "pages", "page_overlap", "page_margin")[: 2 if self.pages == "ONE" else 4]
        extras = {"SVG": ("view", "tolerance"), "DXF": ("view", "dxf", "tolerance"), "STEP": (), "PDF": tiled}
        layouts.properties(self.layout, self, "file_format", "use_selection", *extras.get(self.file_format, ("cap",)))

    def run(self, context: Any) -> None:
        path = str(named_file(self.filepath, f".{self.file_format.lower()}"))
        selected = context.selected_objects if self.use_selection else []
        export = exporting.Export(context, selected or context.visible_objects)
        export.write(
            path, self.view, self.tolerance or None, self.dxf.lower(), self.cap, read_parameters(self, PageParameters)
        )
        self.report({"WARNING" if export.warnings else "INFO"}, ". ".join([f"Wrote {path}", *export.warnings]))


class ARABESQUE_FH_drawing(bpy.types.FileHandler):
    """Takes drawings that are dropped on the 3D view or the outliner."""

    bl_label = "Exact Drawing (Arabesque)"
    bl_import_operator = ARABESQUE_OT_import_drawing.bl_idname
    bl_file_extensions = ";".join(formats.READABLE)

    @classmethod
    def poll_drop(cls, context: Any) -> bool:
        return bool(poll_file_object_drop(context))


def _draw_import(menu: Any, context: Any) -> None:
    menu.layout.operator(ARABESQUE_OT_import_drawing.bl_idname, text="Exact Drawing (.svg, .dxf)")


def _draw_export(menu: Any, context: Any) -> None:
    menu.layout.operator(
        ARABESQUE_OT_export_drawing.bl_idname, text="True Size (.svg, .dxf, .pdf, .step, .3mf, .stl, .obj)"
    )


CLASSES = (ARABESQUE_OT_import_drawing, ARABESQUE_OT_export_drawing, ARABESQUE_FH_drawing)


def register() -> None:
    bpy.types.TOPBAR_MT_file_import.append(_draw_import)
    bpy.types.TOPBAR_MT_file_export.append(_draw_export)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_export.remove(_draw_export)
    bpy.types.TOPBAR_MT_file_import.remove(_draw_import)
