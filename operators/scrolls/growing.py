"""Growing a scroll inside an outline."""

import json
from dataclasses import replace

import numpy as np
from bpy.types import Context, Object

from ...addon import live
from ...addon.deferred import growing, scroll_adoption, scroll_planting, scroll_reading
from ...addon.live.job import Build
from ...addon.live.properties import read_parameters, with_parameters, write_parameters
from ...addon.ornaments.scroll.circles import circle_settings, circles_of, is_circle, is_scroll
from ...addon.scene import objects
from ...addon.scene.narrowing import curve_of, sure
from ...addon.scene.state import Settings, settings_of_data
from ...geometry.parameters.scroll import GROWN, WROUGHT, GrowthParameters, ScrollParameters
from ..base import Operator
from .base import all_but, editing, new_scroll

_OF_THE_SCROLL = ("symmetry", "sectors", "width", "frame")


@with_parameters(GrowthParameters)
@with_parameters(ScrollParameters, skip=all_but(ScrollParameters, *_OF_THE_SCROLL))
class ARABESQUE_OT_grow_scroll(Operator):
    """Fill the active closed outline with a scroll, or grow the active scroll again. Selected empties are its roots"""

    bl_idname = "arabesque.grow_scroll"
    bl_label = "Grow Scroll"

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a closed curve, or a scroll that has an outline")
        active = context.active_object
        return active is not None and active.type in ("CURVE", "FONT", "MESH")

    def run(self, context: Context) -> None:
        scroll = sure(context.active_object)
        if is_scroll(scroll):
            self._take_unset(settings_of_data(curve_of(scroll)))
        else:
            outline, frame = scroll, scroll_adoption.middle_of_outline(scroll)
            scroll = new_scroll(context, WROUGHT if read_parameters(self, GrowthParameters).touch else GROWN, frame)
            with live.paused():
                settings_of_data(curve_of(scroll)).outline = outline
        job, chosen = Build(curve_of(scroll)), read_parameters(self, ScrollParameters)
        style = replace(
            read_parameters(job.settings, ScrollParameters), **{n: getattr(chosen, n) for n in _OF_THE_SCROLL}
        )
        region = scroll_reading.region_of(*job.placed([job.required(job.settings.outline, "outline")]))
        roots, growth = _roots(job, context.selected_objects), read_parameters(self, GrowthParameters)
        circles, style = growing.grow(region, growth, style, roots)
        with editing(context, scroll) as settings:
            write_parameters(settings, style)
            settings.seed, settings.roots = growth.seed, json.dumps(roots)
            scroll_planting.replace_circles(scroll, circles)
        objects.select_only(context, scroll)

    def _take_unset(self, settings: Settings) -> None:
        """What is remembered from the last run does not count as set. The redo panel must show the values in use."""
        values = {name: getattr(settings, name) for name in _OF_THE_SCROLL}
        values["touch"] = any(circle_settings(obj).contact != "NONE" for obj in circles_of(settings))
        for name, value in values.items():
            if not sure(self.properties).is_property_set(name):
                setattr(self, name, value)


def _roots(job: Build, selected: list[Object]) -> list[list[float]]:
    """The selected empties in the scroll's space, or else the roots from which it was last grown."""
    empties = [obj for obj in selected if obj.type == "EMPTY" and not is_circle(obj)]
    return [np.round(job.relative_matrix(obj)[:2, 3], 12).tolist() for obj in empties] or json.loads(
        job.settings.roots or "[]"
    )


CLASSES = (ARABESQUE_OT_grow_scroll,)
