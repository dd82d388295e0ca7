"""The handles of a vase or a surface: its height, width and twist, and the edges of its bands."""

import math

import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.vase import SwungParameters
from ..live import figures
from ..live.job import Build
from ..ornaments.vase.bands import active_index
from ..scene.state import Settings
from .handle import Change, Display, Handle, Z, label_with_length, lifted, rings, scaling

# With no twist, the twist handle faces Blender's default view.
_TWIST_BEARING = math.radians(-45)
# A drag leaves a band at least this share of the height.
_NARROWEST_BAND = 0.02


def display(job: Build) -> Display:
    settings, side = job.stored, figures(job.data).get("side")
    if not side or getattr(settings, "saucer_of", None):
        return Display()
    radii, levels = np.array(side).T
    foot, top, belly = levels[0], levels[-1], int(radii.argmax())
    height, wheel = top - foot, radii[-1] + 0.25 * radii[belly]
    above, beside = (top + 0.12 * height) * Z, lifted(1.15 * radii[belly], levels[belly])
    handles = [
        scaling(settings, "height", label_with_length(job, "Height", height), height, foot * Z, above),
        scaling(settings, "width", f"Width ×{settings.width:.2f}", settings.width, levels[belly] * Z, beside),
        _twist(settings, wheel, top),
    ]
    stems = np.array([[top * Z, above], [lifted(radii[belly], levels[belly]), beside]])
    shown = Display(handles, [("link", stems), ("link", rings(np.zeros(1), wheel, top))])
    for index, band in enumerate(getattr(settings, "bands", ())):
        for edge in ("bottom", "top"):
            level = foot + height * getattr(band, edge)
            radius = 1.03 * np.interp(level, levels, radii)
            shown.handles.append(_band_edge(settings, index, edge, lifted(-1j * radius, level), height))
            if index == active_index(settings):
                shown.lines.append(("band", rings(np.zeros(1), radius, level)))
    return shown


def _twist(settings: Settings, radius: float, level: float) -> Handle:
    most = settings_of(SwungParameters)["twist"].high or math.inf

    def changes(to: Floats) -> list[Change]:
        # Measured from the current twist, a drag can go round more than once.
        turn = math.remainder(math.atan2(to[1], to[0]) - _TWIST_BEARING - settings.twist, math.tau)
        return [Change(settings, "twist", float(np.clip(settings.twist + turn, -most, most)))]

    point = lifted(radius * np.exp(1j * (_TWIST_BEARING + settings.twist)), level)
    return Handle("twist", f"Twist {math.degrees(settings.twist):.0f}°", point, changes, shape="diamond")


def _band_edge(settings: Settings, index: int, edge: str, point: Floats, height: float) -> Handle:
    band = settings.bands[index]
    share = getattr(band, edge)
    low, high = (band.bottom + _NARROWEST_BAND, 1) if edge == "top" else (0, band.top - _NARROWEST_BAND)

    def changes(to: Floats) -> list[Change]:
        moved = float(np.clip(share + (to[2] - point[2]) / height, low, high))
        return [Change(settings, "active_band", index), Change(band, edge, moved)]

    return Handle(f"band {index} {edge}", f"Band {index + 1}, {edge} {share:.0%}", point, changes, Z, "dot")
