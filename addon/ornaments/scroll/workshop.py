"""A live scroll's cut list, in millimetres by the scene's units."""

from pathlib import Path

import numpy as np
from bpy.types import Context, Object

from ....geometry.base.errors import GeometryError
from ....geometry.base.notes import note
from ....geometry.ornaments.scroll.design import Scroll
from ....geometry.ornaments.scroll.enclosure import Enclosure
from ....geometry.ornaments.scroll.iron.cut_list import write_cut_list
from ....geometry.parameters.files import PageParameters
from ...live.job import Build
from ...scene.narrowing import curve_of
from ...scene.units import millimetres_per_unit
from .reading import read_recipe

# The scales along the scroll's axes may differ by this share.
_MOST_STRETCH = 1e-4


def write_scene_cut_list(path: Path, context: Context, obj: Object, pages: PageParameters | None) -> None:
    """Write the cut list for the scroll at the size that it has in the scene."""
    job = Build(curve_of(obj))
    axes = (job.moment.world(obj) @ job.placement.matrix)[:3, :2]
    longest, shortest = np.linalg.svd(axes, compute_uv=False)
    if not longest - shortest < _MOST_STRETCH * longest:
        raise GeometryError("The scroll is stretched, so its bars have no one width: scale it evenly")
    recipe, factor = read_recipe(job), float(longest * millimetres_per_unit(context.scene))
    solved, region = recipe.solved(), recipe.region
    if region is not None and region.outline is not None:
        region = Enclosure.inside(region.outline.transformed(np.diag([factor, factor, 1])))
    scroll = Scroll.through(solved.layout.circles.scaled(factor), recipe.parameters.scaled(factor), region)
    write_cut_list(path, scroll, pages, recipe.section)
    if solved.faults:
        note(f"A branch is left out. {solved.faults[0]}")
