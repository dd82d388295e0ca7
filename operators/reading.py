"""What the operators that read drawings and tables share."""

from contextlib import AbstractContextManager
from typing import cast

from bpy.props import EnumProperty, FloatProperty
from bpy.types import Context, Event, Operator
from bpy_extras.io_utils import ImportHelper

from ..addon.scene.automatic import switch_for
from ..geometry.formats.units import units_for_all

_UNITS = {
    "MM": "Millimetres",
    "CM": "Centimetres",
    "M": "Metres",
    "IN": "Inches",
    "FT": "Feet",
    "PT": "Points",
    "PX": "Pixels",
}


class ReadsDrawings:
    """Gives an operator the properties `dpi` and `unit`."""

    dpi: FloatProperty(
        name="DPI",
        description="The px in an inch, for an SVG that states no true size; 0 goes by the program that saved it",
        min=0.0,
        soft_max=600.0,
        options={"SKIP_SAVE"},
    )
    own_dpi: switch_for("dpi", "DPI", 96)
    unit: EnumProperty(
        name="Unit",
        description="The unit of a drawing's coordinates",
        items=[
            ("AUTO", "From the File", "What the file says; where it says nothing, a warning tells what was taken"),
            *((name, label, f"{label}, whatever the file says") for name, label in _UNITS.items()),
        ],
        options={"SKIP_SAVE"},
    )

    def units(self) -> AbstractContextManager[None]:
        """The block within which drawings are read by these properties."""
        return units_for_all(self.dpi or None, None if self.unit == "AUTO" else self.unit)


class OpensTables(ImportHelper):
    """A file dialog that lists workbooks beside what the operator's `filter_glob` names."""

    def invoke(self, context: Context, event: Event) -> set[str]:  # type: ignore[override]
        properties = cast(Operator, self).properties
        if "*.xlsx" not in (patterns := getattr(properties, "filter_glob", "")):
            setattr(properties, "filter_glob", f"{patterns};*.xlsx")  # noqa: B010
        super().invoke(context, event)
        return {"RUNNING_MODAL"}
