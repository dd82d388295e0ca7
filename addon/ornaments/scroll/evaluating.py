"""A live scroll's exact result: its strokes or its outline, its comb and its leaves."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....geometry.base.arrays import Complexes, Floats, to_points
from ....geometry.curves import bezier
from ....geometry.curves.chains import Chains
from ....geometry.ornaments.scroll.design import Scroll
from ....geometry.planar.chaining import chains_of_drawing
from ...live.ornament import Result
from .foliage import Foliage, foliage_of
from .reading import Recipe, Solved


class Drawn(NamedTuple):
    """A scroll, its circles, its leaves, and the bevel radii of each group of its chains; a flat one has none.

    `form` says what gives it a body: "ROUND" for the bevel, "FLAT" for the fill, and "MESH" for the leaves' mesh.
    """

    scroll: Scroll
    solved: Solved
    foliage: Foliage
    radii: list[Floats] | None
    form: str
    section: Complexes | None


def evaluate_scroll(recipe: Recipe) -> Result[Drawn]:
    """Draw every circle that can be drawn, and warn of the others. A preview has no leaves, and is not welded."""
    solved = recipe.solved()
    bare = replace(recipe.parameters, leaves="none", leaf_fit=False)
    scroll = Scroll(solved.layout, bare if recipe.is_preview else recipe.parameters, recipe.region)
    groups, radii = _silhouette(scroll, recipe.is_preview) if recipe.flat else _bars(scroll)
    if recipe.comb:
        groups.append(_comb(scroll, sum(len(chains.counts) for chains in groups)))
        radii.append(np.full((len(groups[-1].pieces), 2), scroll.width / 30))
    foliage = foliage_of(scroll, recipe.flat, recipe.model_size, recipe.as_mesh, recipe.section)
    form = "FLAT" if recipe.flat else "MESH" if recipe.as_mesh else "ROUND"
    drawn = Drawn(scroll, solved, foliage, None if recipe.flat else radii, form, recipe.section)
    more = len(solved.faults) - 1
    warning = "".join(solved.faults[:1]) + (f" (and {more:,} more)" if more > 0 else "")
    return Result(
        drawn, [chains.transformed(np.eye(4)) for chains in groups], warning=warning, needs_outputs=foliage.has_iron
    )


def centre_lines(scroll: Scroll) -> Chains:
    """A chain for each stroke."""
    strokes = scroll.strokes
    return Chains(strokes.beziers(), np.diff(strokes.offsets), np.zeros(len(strokes), bool), np.arange(len(strokes)))


def _bars(scroll: Scroll) -> tuple[list[Chains], list[Floats]]:
    widths = scroll.taper.at(scroll.strokes.owners[:, None], scroll.strokes.control_distances())
    return [centre_lines(scroll)], [widths / 2]


def _silhouette(scroll: Scroll, is_preview: bool) -> tuple[list[Chains], list[Floats]]:
    outlines = scroll.outlines(scroll.width / 20, weld=False) if is_preview else scroll.outlines(scroll.width / 100)
    return chains_of_drawing(outlines, outlines.joined()), []


def _comb(scroll: Scroll, first_id: int) -> Chains:
    """A spline for each tooth, and one along the tips of each stroke's teeth."""
    strokes, feet, tips = scroll.comb()
    along = np.flatnonzero(np.diff(strokes) == 0)
    ends = np.concatenate([np.column_stack([feet, tips]), np.column_stack([tips[along], tips[along + 1]])])
    counts = np.concatenate([np.ones(len(feet), np.int64), np.bincount(strokes[along])])
    ids = first_id + np.arange(len(counts))
    return Chains(bezier.homogeneous(to_points(ends)), counts, np.zeros(len(counts), bool), ids)
