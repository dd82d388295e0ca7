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
from ...addon.scene.narrowing import curve_of, sure
from ...addon.scene.reading import is_sheet
from ...addon.scene.state import Settings, settings_of_data
from ...geometry.parameters.scroll import GROWN, WROUGHT, GrowthParameters, ScrollParameters
from ...geometry.planar.drawing import Drawing
from ..adding import Adds
from .base import all_but, editing, new_scroll

_SCROLL_SETTINGS = ("symmetry", "sectors", "width", "frame")
_ROUNDEL = Drawing.from_arrays(arcs=[(0, 0, 1, 1, 0, 0, 2 * np.pi)])


@with_parameters(GrowthParameters)
@with_parameters(ScrollParameters, skip=all_but(ScrollParameters, *_SCROLL_SETTINGS))
class ARABESQUE_OT_grow_scroll(Adds):
    """Fill the active outline, or a new circle, with a scroll; or grow the active one again. Empties are its roots"""

    bl_idname = "arabesque.grow_scroll"
    bl_label = "Grow Scroll"

    def shown_settings(self) -> list[str]:
        return ["seed", "largest", "smallest", "gap", "touch", *_SCROLL_SETTINGS]

    def add(self, context: Context) -> Object:
        active = context.active_object
        self.stands_free = active is None or not (active.type in ("CURVE", "FONT") or is_sheet(active))
        look = WROUGHT if read_parameters(self, GrowthParameters).touch else GROWN
        if self.stands_free:
            with live.paused():
                scroll_planting.add_outline(scroll := new_scroll(context, look), _ROUNDEL)
        elif is_scroll(scroll := sure(active)):
            self._take_unset(settings_of_data(curve_of(scroll)))
        else:
            scroll = new_scroll(context, look, scroll_adoption.middle_of_outline(active))
            with live.paused():
                settings_of_data(curve_of(scroll)).outline = active
        job, chosen = Build(curve_of(scroll)), read_parameters(self, ScrollParameters)
        style = replace(
            read_parameters(job.settings, ScrollParameters), **{n: getattr(chosen, n) for n in _SCROLL_SETTINGS}
        )
        region = scroll_reading.region_of(*job.placed([job.required(job.settings.outline, "outline")]))
        roots, growth = _roots(job, context.selected_objects), read_parameters(self, GrowthParameters)
        circles, style = growing.grow(region, growth, style, roots)
        with editing(context, scroll) as settings:
            write_parameters(settings, style)
            settings.seed, settings.roots = growth.seed, json.dumps(roots)
            scroll_planting.replace_circles(scroll, circles)
        return scroll

    def _take_unset(self, settings: Settings) -> None:
        """Fill the unset properties from the scroll, so that the redo panel shows the values in use.

        A value that Blender remembers from the last run does not count as set.
        """
        values = {name: getattr(settings, name) for name in _SCROLL_SETTINGS}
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
