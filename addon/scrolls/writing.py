"""Building a live scroll: its splines, its comb and its leaves."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...geometry import bezier
from ...geometry.arrays import Floats, to_points
from ...geometry.chains import Chains, chains_of_drawing
from ...geometry.parameters.scroll import ScrollParameters
from ...geometry.scrolls.design import Scroll
from ..ornament import Build
from ..properties import read_parameters
from ..spline_writing import write_chains
from .foliage import Foliage
from .reading import region_of, seat_inner_circles, solve_scene


def build_scroll(job: Build) -> None:
    """Draw every circle that can be drawn, and warn of the others."""
    settings = job.settings
    parameters, flat = read_parameters(settings, ScrollParameters), settings.form == "FLAT"
    if settings.leaf_object:
        parameters = replace(parameters, leaves="none")
    solved = solve_scene(job, parameters)
    leafy = parameters.leaf_fit and (settings.leaf_object or parameters.leaves != "none")
    region = region_of(*job.placed([settings.outline])) if leafy and job.is_present(settings.outline) else None
    scroll = Scroll(solved.layout, parameters, region)
    groups, radii = _silhouette(scroll) if flat else _centre_lines(scroll)
    if settings.comb:
        groups.append(_comb(scroll, sum(len(chains.counts) for chains in groups)))
        radii.append(np.full((len(groups[-1].pieces), 2), scroll.width / 30))
    foliage = Foliage(job, scroll, flat)
    write_chains(job.data, groups, radii=None if flat else radii)
    _finish(job.data, settings.form, scroll.width)
    foliage.write()
    seat_inner_circles(job, solved)
    more = len(solved.faults) - 1
    job.warning = "".join(solved.faults[:1]) + (f" (and {more:,} more)" if more > 0 else "")
    job.figures.update(circles=len(solved.objects), strokes=len(scroll.strokes), length=scroll.strokes.lengths.sum())


def _centre_lines(scroll: Scroll) -> tuple[list[Chains], list[Floats]]:
    strokes = scroll.strokes
    chains = Chains(strokes.beziers(), np.diff(strokes.offsets), np.zeros(len(strokes), bool), np.arange(len(strokes)))
    widths = scroll.taper.at(strokes.owners[:, None], strokes.control_distances())
    return [chains], [widths / 2]


def _silhouette(scroll: Scroll) -> tuple[list[Chains], list[Floats]]:
    outlines = scroll.outlines(scroll.width / 100)
    return chains_of_drawing(outlines, outlines.joined()), []


def _comb(scroll: Scroll, first_id: int) -> Chains:
    """A spline for each tooth, and one along the tips of each stroke's teeth."""
    strokes, feet, tips = scroll.comb()
    along = np.flatnonzero(np.diff(strokes) == 0)
    ends = np.concatenate([np.column_stack([feet, tips]), np.column_stack([tips[along], tips[along + 1]])])
    counts = np.concatenate([np.ones(len(feet), np.int64), np.bincount(strokes[along])])
    ids = first_id + np.arange(len(counts))
    return Chains(bezier.homogeneous(to_points(ends)), counts, np.zeros(len(counts), bool), ids)


def _finish(data: Any, form: str, width: float) -> None:
    """Give the curve a body when its form changes. After that, bevel and extrusion are the user's."""
    settings = data.arabesque.scroll
    if settings.finished_as == form:
        return
    settings.finished_as = form
    if form == "FLAT":
        data.dimensions = "2D"
        data.fill_mode, data.bevel_depth, data.extrude = "BOTH", 0, width / 3
    else:
        data.dimensions = "3D"
        data.fill_mode, data.bevel_depth, data.extrude = "FULL", 1, 0
        data.twist_mode, data.use_fill_caps, data.resolution_u = "Z_UP", True, 12
