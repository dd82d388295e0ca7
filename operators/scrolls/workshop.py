"""Writing a scroll's cut list."""

from bpy.props import StringProperty
from bpy.types import Context
from bpy_extras.io_utils import ExportHelper

from ...addon.deferred import scroll_workshop
from ...addon.live.properties import read_parameters, with_parameters
from ...addon.ornaments.scroll.circles import scroll_of
from ...geometry.parameters.files import PageParameters
from ..base import named_file
from .base import ScrollOperator


@with_parameters(PageParameters)
class ARABESQUE_OT_export_cut_list(ScrollOperator, ExportHelper):  # type: ignore[misc]
    """Write the numbered bars and their lengths: on a full-size drawing as .pdf or .svg, or as a .csv table"""

    bl_idname = "arabesque.export_cut_list"
    bl_label = "Export Cut List"
    bl_options = {"REGISTER"}
    filename_ext = ".pdf"
    # The name's own extension picks the format.
    check_extension = None

    filepath: StringProperty(name="File Path", description="The PDF, SVG or CSV file to write", subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.pdf;*.svg;*.csv", description="The files shown", options={"HIDDEN"})

    def run(self, context: Context) -> None:
        path = named_file(self.filepath, ".pdf")
        pages = read_parameters(self, PageParameters) if path.suffix.lower() == ".pdf" else None
        scroll_workshop.write_scene_cut_list(path, context, scroll_of(context.active_object), pages)
        self.report({"INFO"}, f"Wrote {path}")


CLASSES = (ARABESQUE_OT_export_cut_list,)
