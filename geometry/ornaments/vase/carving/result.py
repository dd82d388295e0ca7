"""What carving a vase gives."""

from dataclasses import dataclass, field

import numpy as np

from ....base.arrays import Floats
from ....curves.chains import Chains
from ....formats import counted
from ....meshes.booleans import Shaded

WALL, RELIEF = 0, 1
"""The parts of a carved body."""


@dataclass(frozen=True, eq=False)
class Carving:
    """The carved `body`, if anything was cut or raised, and the ornament that is laid on as `curves`.

    `kinds` names what was done to the body, and `rows` says how many each band has. The `loose` pieces have been taken
    out, and `loose_edges`, (n, 2, 3), shows where they were. `thin_places` has a point in each web that is too thin.
    Above the level of the `brim` the vase would spill. A preview has only a `sketch` of the cuts, (n, 2, 3).
    """

    body: Shaded | None = None
    curves: Chains | None = None
    kinds: tuple[str, ...] = ()
    rows: tuple[int, ...] = ()
    holes: int = 0
    loose: int = 0
    loose_edges: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    thin_places: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    brim: float = np.inf
    remarks: tuple[str, ...] = ()
    sketch: Floats | None = None

    def warnings(self) -> list[str]:
        """What has fallen out or would break, and what to do about it."""
        loose, thin = counted({"loose pieces": self.loose}), counted({"thin webs": len(self.thin_places)})
        found = [f"Left out {loose} that would fall out: bridge the islands, or join the shapes"] * bool(self.loose)
        advice = "use more spacing, fewer tiles, or other line widths"
        return [*found, *[f"{thin} would break: {advice}"] * bool(len(self.thin_places)), *self.remarks]
