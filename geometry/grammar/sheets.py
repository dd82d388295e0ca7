"""Designs side by side: the steps of a derivation, or a grammar's variations by seed."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, MAX_SHEET_PLACES, check_limit
from ..parameters.rule import MAX_SEED
from ..planar.drawing import Drawing
from .derivation import Progress, derive
from .program import Grammar
from .rewriting import joined
from .shape import Shape

# The pitch of the grid along the designs' longer side, as a multiple of that side.
_SPACING = 1.2
# By default a sheet has about this many times as many columns as rows.
_ASPECT = 1.5


def variations(grammar: Grammar, count: int, progress: Progress | None = None) -> dict[int, Shape]:
    """The results of `count` seeds in a row, from the grammar's own, by seed."""
    if count < 1:
        raise GeometryError(f"Ask for one variation or more, not {count}")
    check_limit(count, MAX_SHEET_PLACES, "variations", "ask for fewer")
    results: dict[int, Shape] = {}

    def report(share: float, text: str) -> None:
        if progress:
            progress((len(results) + share) / count, f"Variation {len(results) + 1}, {text.lower()}")

    for seed in ((grammar.seed + k) % (MAX_SEED + 1) for k in range(count)):
        results[seed] = derive(grammar.but(seed=seed), report).design
        check_limit(sum(map(len, results.values())), MAX_ELEMENTS, "elements", "ask for fewer variations or steps")
    return results


def common_bounds(designs: Sequence[Shape]) -> tuple[Floats, Floats]:
    """The lowest and the highest corner of the box that holds any of the designs."""
    corners = np.array([design.bounds() for design in designs if len(design)] or np.zeros((1, 2, 2)))
    return corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)


def grid_offsets(designs: Sequence[Shape], columns: int = 0) -> Floats:
    """How far to move each design, (n, 2), to set them in rows read like text. By default the sheet is landscape."""
    check_limit(len(designs), MAX_SHEET_PLACES, "designs on the sheet", "use fewer steps")
    check_limit(sum(map(len, designs)), MAX_ELEMENTS, "elements on the sheet", "use fewer steps")
    low, high = common_bounds(designs)
    cell = high - low + (_SPACING - 1) * (high - low).max()
    rows, places = np.divmod(np.arange(len(designs)), columns or int(np.ceil(np.sqrt(_ASPECT * len(designs)))))
    return np.stack([places, -rows], axis=1) * cell


def sheet(designs: Sequence[Shape], columns: int = 0) -> Drawing:
    """The designs in rows, as one drawing."""
    moves = [[[1, 0, x], [0, 1, y], [0, 0, 1]] for x, y in grid_offsets(designs, columns)]
    return Drawing.combined([joined(design).transformed(move) for design, move in zip(designs, moves, strict=True)])
