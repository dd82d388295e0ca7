"""Adding a repeat, and editing its motif."""

from typing import cast

import numpy as np
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Collection, Context, Object

from ..addon import live
from ..addon.deferred import repeat_design, tiles
from ..addon.live.job import Build, placed_in_world
from ..addon.live.moment import Moment, carry
from ..addon.live.properties import preset_scale, property_values, read_parameters, title, with_parameters
from ..addon.ornaments.repeat.ornament import ORNAMENT
from ..addon.rules import slots
from ..addon.scene import objects
from ..addon.scene.narrowing import sure
from ..addon.scene.reading import read_drawing
from ..addon.scene.spline_writing import write_drawing
from ..addon.scene.state import Settings, data_of
from ..geometry.base.arrays import Floats
from ..geometry.base.errors import GeometryError
from ..geometry.parameters.repeat import PRESETS, RepeatParameters
from .adding import AddOrnament
from .base import OrnamentOperator

_PRESETS = [("NONE", "None", "Repeat the selection"), *((name.upper(), title(name), title(name)) for name in PRESETS)]


@with_parameters(RepeatParameters)
class ARABESQUE_OT_add_repeat(AddOrnament):
    """Repeat the selected curves, or a built-in motif. Of two objects, the active one is the outline or path"""

    bl_idname = "arabesque.add_repeat"
    bl_label = "Add Repeat"
    ornament = ORNAMENT

    preset: EnumProperty(name="Preset", description="A ready-made repeat", items=_PRESETS, options={"SKIP_SAVE"})
    source: StringProperty(
        name="Motif", description="The object or collection to repeat, instead of the selection", options={"SKIP_SAVE"}
    )
    guide: StringProperty(name="Guide", description="The outline to fill, or the path to follow", options={"SKIP_SAVE"})
    fits_cell: BoolProperty(
        name="Fit Cell", description="Choose the cell so that the copies lie side by side", options={"SKIP_SAVE"}
    )

    def shown_settings(self) -> list[str]:
        shown = {"WALLPAPER": ("group", "columns", "rows"), "FRIEZE": ("frieze", "placing"), "ROSETTE": ("count",)}
        return [*shown[cast(Settings, self).kind], "fits_cell", "cell"]

    def add(self, context: Context) -> Object:
        self._source, self._guide = self._inputs(context)
        self._frame = None
        # After the first run a cell is always set, so the redo panel must remember who set it.
        self.fits_cell |= not self.properties.is_property_set("cell", ghost=False)
        given = PRESETS.get(self.preset.lower(), RepeatParameters()).scaled(
            preset_scale(RepeatParameters, context.scene)
        )
        self._take(given)
        if self._source is not None:
            self._fit_to_motif(self._source)
        elif self._guide is not None:
            self._frame = read_drawing(placed_in_world(slots.objects_of(self._guide)), "The guide").frame
        made = super().add(context)
        for obj in (obj for obj in slots.objects_of(self._source) if not obj.library):
            obj.hide_render = True
        return made

    def _inputs(self, context: Context) -> tuple[Object | Collection | None, Object | Collection | None]:
        source, guide = slots.named(self.source, "motif"), slots.named(self.guide, "outline or path")
        if source or self.preset != "NONE":
            return source, guide
        selected = placed_in_world(
            obj for obj in context.selected_objects if obj.type in slots.DRAWABLE and obj != guide
        )
        chosen = [item.object for item in selected if any(len(chains.pieces) for chains in item.chains())]
        if len(chosen) == 2 and guide is None and context.active_object in chosen:
            guide = chosen.pop(chosen.index(context.active_object))
        if len(chosen) > 1:
            raise GeometryError("A repeat has one motif: join the curves, or put them in a collection and choose that")
        return chosen[0] if chosen else None, guide

    def _take(self, given: RepeatParameters, *names: str) -> None:
        """Copy the named properties from `given`; with no names, all that the caller has not set."""
        for name, value in property_values(self, given).items():
            if name in names or not (names or self.properties.is_property_set(name, ghost=False)):
                setattr(self, name, value)

    def _fit_to_motif(self, source: Object | Collection) -> None:
        """Choose the frame, and with `fits_cell` the cell, that lay the copies side by side.

        If a cell is given, its origin is the motif's own.
        """
        placed = placed_in_world(slots.objects_of(source))
        read = read_drawing(placed, "The motif")
        if not len(read.drawing) and not len(read.drawing.points):
            raise GeometryError(f"“{source.name}” has no lines: choose curves, text or loose edges")
        own = placed[0].matrix[:, 3] if isinstance(source, Object) else np.array([0, 0, 0, 1])
        origin = complex(*(np.linalg.inv(read.frame) @ own)[:2])
        if self.fits_cell:
            known = tiles.live_tile(source, Moment()) if isinstance(source, Object) else None
            pitch = known.pitch * float(np.linalg.norm(placed[0].matrix[:3, 0])) if known else 0.0
            given, origin = repeat_design.suited(read_parameters(self, RepeatParameters), read.drawing, pitch)
            self._take(given, "cell", "height")
        self._frame = read.frame.copy()
        self._frame[:, 3] = read.frame @ [origin.real, origin.imag, 0, 1]

    def place(self, context: Context) -> Floats | None:
        return self._frame

    def prepare(self, context: Context, obj: Object, settings: Settings) -> None:
        slots.hold(settings, "source", self._source)
        slots.hold(settings, "guide", self._guide)


class ARABESQUE_OT_edit_motif(OrnamentOperator):
    """Edit the motif, while every copy follows. A built-in one becomes a curve first"""

    bl_idname = "arabesque.edit_motif"
    bl_label = "Edit Motif"
    kinds = ("repeat",)

    def run(self, context: Context) -> None:
        owner = sure(context.active_object)
        job = Build(sure(data_of(owner)))
        if slots.held(job.stored, "source") is None:
            drawn = objects.new_object(context, f"{owner.name} Motif", "CURVE", np.eye(4))
            write_drawing(drawn.data, repeat_design.motif_for(read_parameters(job.settings, RepeatParameters)))
            carry(owner, drawn)
            drawn.show_in_front = drawn.hide_render = True
            sure(context.view_layer).update()
            live.change(job.stored, {"source": drawn})
        members = slots.objects_of(slots.held(job.stored, "source"))
        drawn = job.required(members[0] if members else None, "motif")
        objects.edit(context, drawn, "motif")


CLASSES = (ARABESQUE_OT_add_repeat, ARABESQUE_OT_edit_motif)
