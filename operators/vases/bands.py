"""Adding and removing a vase's bands of ornament, and adding its saucer."""

from dataclasses import replace

import numpy as np
from bpy.props import IntProperty, StringProperty
from bpy.types import Collection, Context, Object

from ...addon import live
from ...addon.deferred import tiles
from ...addon.live.job import Build
from ...addon.live.moment import Moment, placement_matrix
from ...addon.live.ornament import ornament_of
from ...addon.live.properties import property_values, read_parameters, with_parameters, write_parameters
from ...addon.ornaments.vase.body import ORNAMENT
from ...addon.rules import slots
from ...addon.scene import objects
from ...addon.scene.animation import remove_item
from ...addon.scene.narrowing import sure
from ...addon.scene.reading import is_filled
from ...addon.scene.state import Settings, data_of, settings_of_data
from ...addon.scene.units import millimetres_per_unit
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.band import BandParameters
from ...geometry.parameters.vase import VaseParameters
from ..base import OrnamentOperator


class _VaseOperator(OrnamentOperator):
    kinds = ("vase",)

    def run(self, context: Context) -> None:
        owner = sure(context.active_object)
        settings = settings_of_data(sure(data_of(owner)))
        if settings.saucer_of:
            raise GeometryError(f"This is a saucer: select its vase, “{settings.saucer_of.name}”")
        self.act(context, owner, settings)

    def act(self, context: Context, owner: Object, settings: Settings) -> None:
        raise NotImplementedError


@with_parameters(BandParameters)
class ARABESQUE_OT_add_band(_VaseOperator):
    """Lay a band of ornament round the vase: the other selected curve, text or live ornament, or a built-in tile"""

    bl_idname = "arabesque.add_band"
    bl_label = "Add Band"
    bl_options = {"UNDO"}

    ornament: StringProperty(
        name="Drawing",
        description="The object or collection to lay on, instead of the selection",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Context, owner: Object, settings: Settings) -> None:
        source = slots.named(self.ornament, "band's drawing") or _selected(context, owner)
        usual = _suited(source, settings).scaled(1 / millimetres_per_unit(context.scene))
        for name, value in property_values(self, usual).items():
            if not self.properties.is_property_set(name, ghost=False):
                setattr(self, name, value)
        given, active = read_parameters(self, BandParameters), settings.active_band
        with live.paused():
            write_parameters(band := settings.bands.add(), given)
            slots.hold(band, "ornament", source)
            settings.active_band = len(settings.bands) - 1
        try:
            live.rebuild(settings.id_data)
        except GeometryError:
            # From the panel, the band stays, so that it can be put right there.
            if not self.options.is_invoke:
                settings.bands.remove(len(settings.bands) - 1)
                settings.active_band = active
                live.refresh(settings.id_data)
                raise


def _selected(context: Context, owner: Object) -> Object | None:
    others = [obj for obj in context.selected_objects if obj != owner and obj.parent != owner]
    return next((obj for obj in others if obj.type in ("CURVE", "FONT") or _kind(obj) == "fretwork"), None)


def _kind(block: Object | Collection | None) -> str:
    return getattr(ornament_of(data_of(block)), "name", "")


def _suited(source: Object | Collection | None, settings: Settings) -> BandParameters:
    """A band's defaults for a drawing: a lattice is pierced between its lines; what cannot be pierced is embossed."""
    tile = tiles.live_tile(source, Moment()) if isinstance(source, Object) else None
    is_lattice = bool(tile and tile.rise[1] and not tile.drawing.joined().closed.any()) or _kind(source) == "fretwork"
    is_lines = _kind(source) in ("grammar", "scroll", "repeat") and not is_lattice
    fill = _kind(source) != "grammar" or (isinstance(source, Object) and is_filled(source))
    usual = BandParameters(mode="pierce" if settings.wall and not is_lines else "emboss", fill=fill)
    if _kind(source) == "fretwork":
        return replace(usual, mode="emboss")
    return replace(usual, ground=is_lattice and usual.mode == "pierce", around=4 if _kind(source) == "scroll" else 12)


class ARABESQUE_OT_remove_band(_VaseOperator):
    """Take this band off the vase"""

    bl_idname = "arabesque.remove_band"
    bl_label = "Remove Band"
    bl_options = {"UNDO"}

    index: IntProperty(
        name="Index", description="Which band, from 0; −1 is the active one", default=-1, min=-1, options={"SKIP_SAVE"}
    )

    def act(self, context: Context, owner: Object, settings: Settings) -> None:
        index = min(settings.active_band, len(settings.bands) - 1) if self.index < 0 else self.index
        if not 0 <= index < len(settings.bands):
            raise GeometryError(f"The vase has {len(settings.bands)} bands, so there is no such one to remove")
        with live.paused():
            remove_item(settings.bands, index)
            settings.active_band = max(index - 1, 0)
        live.refresh(settings.id_data)


class ARABESQUE_OT_add_saucer(_VaseOperator):
    """Add a saucer under the vase, which follows the shape and the size of its foot"""

    bl_idname = "arabesque.add_saucer"
    bl_label = "Add Saucer"

    def act(self, context: Context, owner: Object, settings: Settings) -> None:
        job, lowered = Build(settings.id_data), np.eye(4)
        given = read_parameters(settings, VaseParameters)
        foot = ORNAMENT.evaluate(ORNAMENT.read(job)._replace(is_preview=True)).value.outside.z.min()
        lowered[2, 3] = foot - (given.floor or given.wall or given.saucer_height / 8)
        with live.paused():
            obj = live.new_ornament(context, ORNAMENT, np.array(owner.matrix_world) @ placement_matrix(owner) @ lowered)
            obj.name = obj.data.name = f"{owner.name} Saucer"
            own = settings_of_data(obj.data)
            own.saucer_of, own.saucer_height, own.saucer_room = owner, given.saucer_height, given.saucer_room
            for material in job.data.materials[:1]:
                obj.data.materials.append(material)
            sure(context.view_layer).update()
            live.rebuild(obj.data)
        objects.select_only(context, obj)


CLASSES = (ARABESQUE_OT_add_band, ARABESQUE_OT_remove_band, ARABESQUE_OT_add_saucer)
