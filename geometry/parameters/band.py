"""The parameters of a band of ornament on a vase."""

from dataclasses import dataclass

from .fields import Parameters, setting

MODES = {
    "pierce": "Cut the ornament through the wall",
    "emboss": "Raise it from the outside",
    "engrave": "Sink it into the outside",
    "curves": "Lay its lines on the outside as curves, and leave the wall as it is",
}
TILES = {
    "star": "An eight-pointed star",
    "circle": "A round hole",
    "drop": "A drop",
    "leaf": "A laurel leaf",
    "vine": "An endless vine with leaves and tendrils",
    "star_and_cross": "A lattice of eight-pointed stars",
    "twelvefold_stars": "A lattice of twelve-pointed stars",
    "hemp_leaf": "The Japanese asanoha lattice",
    "seven_treasures": "A lattice of overlapping circles",
    "ocean_waves": "The Japanese seigaiha",
    "greek_key": "A Greek key between two lines",
    "laurel": "A garland of laurel",
}


@dataclass(frozen=True)
class BandParameters(Parameters):
    """How a tile is repeated round a vase, and what is done with it."""

    tile: str = setting("star", "A built-in ornament, unless one is drawn", choices=TILES)
    mode: str = setting("pierce", "What is done with the ornament", choices=MODES)
    around: int = setting(12, "Number of tiles round the vase", low=1, high=100_000, soft=(1, 96))
    rows: int = setting(
        0,
        "Number of rows, stretched to fill the band; 0 keeps the tiles' proportions",
        low=0,
        high=100_000,
        soft=(0, 40),
        manual=3,
    )
    bottom: float = setting(0.0, "Where the band starts, as a share of the height", unit="factor", soft=(0, 1))
    top: float = setting(1.0, "Where the band ends, as a share of the height", unit="factor", soft=(0, 1))
    margin: float = setting(6.0, "How far the band keeps from the floor and the rim", unit="length", positive=True)
    spacing: float = setting(
        0.3,
        "Room between tiles, as a share of a tile; a repeat or an endless scroll keeps its own",
        low=-0.9,
        high=100,
        soft=(0, 2),
    )
    stagger: bool = setting(False, "Move every other row by half a tile")
    shift: float = setting(
        0.0, "Move the band round the vase, by a share of a tile", low=-1000, high=1000, soft=(-1, 1)
    )
    depth: float = setting(0.8, "Height of embossing, or depth of engraving", unit="length", positive=True)
    line_width: float = setting(
        2.0, "Width of the ornament's lines where the band's girth is average", unit="length", positive=True
    )
    fill: bool = setting(
        True, "In a drawing that has no fills, closed paths are regions and not lines", label="Fill Closed Paths"
    )
    ground: bool = setting(False, "Take the ground between the shapes, and leave the shapes")
    bridge: bool = setting(False, "Tie on the islands within a pierced tile, as in a stencil", label="Bridge Islands")
