"""Reading beds and their ornament from the scene, for a stake-out plan."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ....geometry.base.arrays import Floats
from ....geometry.base.errors import GeometryError
from ....geometry.ornaments.gardener.bed import FLATNESS, Bed
from ....geometry.parameters.fields import settings_of
from ....geometry.parameters.gardener import GardenerParameters
from ....geometry.planar.drawing import Drawing
from ...live.job import Build, placed_in_world
from ...live.properties import read_parameters
from ...scene.reading import read_drawing
from ...scene.units import millimetres_per_unit
from .pins import Pins, is_gardener, read_pins, sources_of


def read_site(scene: Any, objects: Sequence[Any]) -> tuple[list[Bed], list[Drawing]]:
    """A bed for each gardener's spline, by name, and a drawing for each other curve; in millimetres, in one plane.

    On level ground the coordinates are the world's x and y.
    """
    factor, objects = millimetres_per_unit(scene), sorted(objects, key=lambda obj: obj.name)
    jobs = {obj.name: Build(obj.data) for obj in objects if is_gardener(obj)}
    ground = read_pins(next(iter(jobs.values())), np.eye(4)).frame
    beds = []
    for name, job in jobs.items():
        given = read_parameters(job.settings, GardenerParameters)
        lengths = {key: getattr(given, key) * factor for key, s in settings_of(given).items() if s.unit == "length"}
        drawing = _on_ground(name, read_pins(job, ground), ground, factor)
        bed, sources = Bed.from_outline(drawing, replace(given, **lengths), name), sources_of(job)
        named = all(source.use == "ORIGIN" for source in sources)
        beds.append(replace(bed, pin_names=[source.object.name for source in sources]) if named else bed)
    pins = {source.object for job in jobs.values() for source in sources_of(job)}
    drawings = []
    for obj in objects:
        if obj.type in ("CURVE", "FONT") and obj.name not in jobs and obj not in pins:
            read = read_drawing(placed_in_world([obj]), f"The curves of “{obj.name}”", ground, FLATNESS)
            drawings.append(_on_ground(obj.name, Pins(read.drawing, read.frame), ground, factor))
    return beds, drawings


def _on_ground(name: str, placed: Pins, ground: Floats, factor: float) -> Drawing:
    """The drawing in the ground's x and y. It may lie higher or lower, but a slant would falsify its lengths."""
    matrix = np.linalg.solve(ground, placed.frame)
    if np.linalg.norm(matrix[:2, 2]) > FLATNESS:
        raise GeometryError(f"“{name}” is not parallel to the first bed: give it a plan of its own")
    return placed.drawing.transformed(np.diag([factor, factor, 1]) @ matrix[np.ix_([0, 1, 3], [0, 1, 3])])
