"""A vase's bands of ornament: their settings, and the panels for them and for the rim and the holes."""

import bpy
from bpy.types import Context, UILayout

from ....geometry.parameters.band import BandParameters
from ....geometry.parameters.vase import FITTING_SIZES
from ... import layouts
from ...live.ornament import ornament_of
from ...live.properties import title, with_parameters
from ...rules import slots
from ...scene.narrowing import sure
from ...scene.placement import placement_of
from ...scene.state import Settings, data_of, settings_of_data
from ...scene.units import length_text, millimetres_per_unit
from ..subpanels import Subpanel

_ICONS = {"PIERCE": "MOD_BOOLEAN", "EMBOSS": "MOD_SOLIDIFY", "ENGRAVE": "MOD_BEVEL", "CURVES": "CURVE_DATA"}


@slots.with_slots(ornament=("Drawing", "Curves, text or a live ornament, in place of the built-in tile"))
@with_parameters(BandParameters)
class ArabesqueBand(bpy.types.PropertyGroup):
    """One band of ornament."""

    @property
    def is_the_users(self) -> bool:
        """Whether it has a drawing, which no preset could bring back."""
        return slots.held(self, "ornament") is not None


class ARABESQUE_UL_bands(bpy.types.UIList):
    def draw_item(  # type: ignore[override]
        self,
        _context: Context,
        layout: UILayout,
        _data: Settings,
        item: Settings,
        _icon: int,
        _owner: Settings,
        _name: str,
    ) -> None:
        drawn = slots.held(item, "ornament")
        layout.label(text=f"{drawn.name if drawn else title(item.tile)} × {item.around}", icon=_ICONS[item.mode])  # type: ignore[arg-type]


class ARABESQUE_PT_vase_bands(Subpanel, bpy.types.Panel):
    bl_label = "Bands of Ornament"
    bl_options = set()
    bl_order = 2
    kinds = ("vase",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        if not settings.bands:
            layout.operator("arabesque.add_band", icon="ADD")
            return
        row = layout.row()
        row.template_list("ARABESQUE_UL_bands", "", settings, "bands", settings, "active_band", rows=2)
        buttons = row.column(align=True)
        buttons.operator("arabesque.add_band", text="", icon="ADD")
        buttons.operator("arabesque.remove_band", text="", icon="REMOVE")
        _draw_band(layout, settings.bands[active_index(settings)])


def active_index(settings: Settings) -> int:
    """The place of the band whose settings show; −1 if there are none."""
    return min(settings.active_band, len(settings.bands) - 1)


def _draw_band(layout: UILayout, band: Settings) -> None:
    slots.draw_slot(layout, band, "ornament")
    if not (drawn := slots.held(band, "ornament")):
        layout.prop(band, "tile")
    elif ornament := ornament_of(data_of(drawn)):
        button = layout.operator("arabesque.select_ornament", text=f"Edit {ornament.label}", icon="GREASEPENCIL")
        button.name = drawn.name
    layout.prop(band, "mode")
    layouts.properties(layout, band, "around", "top", "bottom")


class ARABESQUE_PT_vase_band(Subpanel, bpy.types.Panel):
    bl_label = "More of This Band"
    bl_parent_id = "ARABESQUE_PT_vase_bands"
    kinds = ("vase",)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and bool(settings_of_data(sure(data_of(context.active_object))).bands)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        band = settings.bands[active_index(settings)]
        layouts.properties(layout, band, "rows", "margin", *["depth"] * (band.mode in ("EMBOSS", "ENGRAVE")))
        layouts.properties(layout, band, "spacing", "shift", "stagger")
        if band.mode != "CURVES":
            layouts.properties(layout, band, "line_width", "fill", "ground", *["bridge"] * (band.mode == "PIERCE"))


class ARABESQUE_PT_vase_openings(Subpanel, bpy.types.Panel):
    bl_label = "Rim, Holes and Saucer"
    bl_order = 4
    kinds = ("vase",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        more = {"LEVEL": [], "WAVES": ["rim_depth", "waves"], "PETALS": ["rim_depth"]}[settings.rim]
        layouts.properties(layout, settings, "rim", *more)
        layouts.properties(layout, settings, "drains", *["drain_size"] * bool(settings.drains))
        column = layouts.properties(layout, settings, "fitting", *["fitting_size"] * (settings.fitting == "CUSTOM"))
        if settings.fitting != "NONE":
            unit = millimetres_per_unit(scene := sure(bpy.context.scene))
            size = FITTING_SIZES.get(settings.fitting.lower(), settings.fitting_size * unit)
            scale = (
                abs(sure(bpy.context.active_object).matrix_world.to_scale().x)
                * placement_of(settings.id_data).scales[0]
            )
            layouts.hint(
                column,
                f"{length_text(scene, size * scale / unit)} across" + ", as scaled" * bool(abs(scale - 1) > 1e-4),
            )
        layout.operator("arabesque.add_saucer", icon="ADD")


CLASSES = (
    ArabesqueBand,
    ARABESQUE_UL_bands,
    ARABESQUE_PT_vase_bands,
    ARABESQUE_PT_vase_band,
    ARABESQUE_PT_vase_openings,
)
