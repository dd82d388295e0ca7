"""Importing a table of stakes as live beds."""

from typing import Any

import bpy
import numpy as np
from bpy.props import FloatProperty, StringProperty
from mathutils import Matrix

from ..addon import live
from ..addon.deferred import survey
from ..addon.ornaments.gardener.ornament import ORNAMENT
from ..addon.scene import objects, views
from ..addon.scene.automatic import switch_for
from ..addon.scene.units import millimetres_per_unit
from ..geometry.base.arrays import Floats
from ..geometry.parameters.gardener import GardenerParameters
from .base import Operator, named_file
from .gardener import new_pin, take_objects
from .reading import OpensTables

# Past this many, a bed's pins are one mesh, since Blender is slow with thousands of objects.
_MOST_EMPTIES = 100


class ARABESQUE_OT_import_stakes(Operator, OpensTables):  # type: ignore[misc]
    """Add a gardener's spline for each bed in a table with the columns x and y, and optionally name and bed"""

    bl_idname = "arabesque.import_stakes"
    bl_label = "Import Stakes"

    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt", description="The files shown", options={"HIDDEN"})
    slack: FloatProperty(
        name="Slack",
        description="How much longer each string is than the hull of its pins; 0 is half a metre",
        unit="LENGTH",
        min=0,
    )
    own_slack: switch_for("slack", "Slack", GardenerParameters.slack, power=1)

    def run(self, context: Any) -> None:
        unit = millimetres_per_unit(context.scene)
        stakes = survey.read_survey(named_file(self.properties.filepath))
        slack = self.slack or GardenerParameters.slack / unit
        with live.paused():
            beds = [_new_bed(context, name, pins.points / unit, pins.names, slack) for name, pins in stakes.items()]
            context.view_layer.update()
            for bed in beds:
                live.rebuild(bed.data)
        objects.select_only(context, beds[0])
        for bed in beds:
            bed.select_set(True)
        if self.options.is_invoke:
            views.show(context, beds)


def _new_bed(context: Any, name: str, points: Floats, names: list[str] | None, slack: float) -> Any:
    centre = points.mean(axis=0).astype(np.float32)
    bed = live.new_ornament(context, ORNAMENT, Matrix.Translation((*centre, 0)))
    bed.name = bed.data.name = name
    bed.data.arabesque.gardener.slack = slack
    places = [(x, y, 0) for x, y in (points - centre).tolist()]
    if len(places) > _MOST_EMPTIES:
        pins = [objects.new_object(context, f"{name} Pins", "MESH")]
        pins[0].parent, pins[0].location = bed, (0, 0, 0)
        pins[0].data.from_pydata(places, [], [])
    else:
        pins = [new_pin(context, bed, place) for place in places]
        for pin, label in zip(pins, names or [""] * len(pins), strict=True):
            pin.name, pin.show_name = label or pin.name, bool(label)
            pin.empty_display_size = max(np.ptp(points, axis=0).max(), slack) / 40
    take_objects(pins, "AUTO", bed.data.arabesque.gardener)
    return bed


def _import_entry(menu: Any, _context: Any) -> None:
    menu.layout.operator(ARABESQUE_OT_import_stakes.bl_idname, text="Garden Stakes (.csv, .xlsx)")


CLASSES = (ARABESQUE_OT_import_stakes,)


def register() -> None:
    bpy.types.TOPBAR_MT_file_import.append(_import_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_import.remove(_import_entry)
