"""The classes of transforms under which a shape is sought. Matching asks what a class can do, never for its name."""

from typing import NamedTuple


class Transforms(NamedTuple):
    """A class of maps of the plane. Every class includes the translations."""

    name: str
    help: str
    turns: bool = False
    scales: bool = False
    shears: bool = False
    tilts: bool = False
    moves_corners: bool = False

    @property
    def linear_freedoms(self) -> int:
        """How many numbers fix an affine map, besides the two of its translation."""
        return self.turns + self.scales + 2 * self.shears

    @property
    def only_turns(self) -> bool:
        """Whether its maps turn and keep every length."""
        return self.turns and not self.scales

    @property
    def scales_evenly(self) -> bool:
        """Whether its maps change size and keep every angle."""
        return self.scales and not self.shears


TRANSLATION = Transforms("translation", "Moved only: the same size, the same way up")
ISOMETRY = Transforms("isometry", "Moved and turned: the same size", turns=True)
SIMILARITY = Transforms("similarity", "Moved, turned and scaled: the same shape at any size", turns=True, scales=True)
AFFINE = Transforms(
    "affine",
    "Also stretched and sheared: a square finds any parallelogram, and a circle any ellipse",
    turns=True,
    scales=True,
    shears=True,
)
PROJECTIVE = AFFINE._replace(
    name="projective",
    help="Also seen in perspective: a square finds any convex quadrilateral, and an arc any conic",
    tilts=True,
)
PARAMETRIC = AFFINE._replace(
    name="parametric",
    help="Corners move freely, but parallels, right angles and equal lengths are kept: an oblong finds any rectangle",
    moves_corners=True,
)

# Files store a class by its place here, so a new one goes last.
TRANSFORM_CLASSES = {each.name: each for each in (TRANSLATION, ISOMETRY, SIMILARITY, AFFINE, PROJECTIVE, PARAMETRIC)}
