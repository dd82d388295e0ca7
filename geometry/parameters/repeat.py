"""The parameters of a repeat."""

from dataclasses import dataclass
from math import radians

from .fields import Parameters, setting

KINDS = {
    "wallpaper": "Repeat in two directions, as a grid or inside an outline",
    "frieze": "Repeat along a path",
    "rosette": "Repeat round the origin",
}
GROUPS = {
    "p1": "Plain copies",
    "p2": "Half turns",
    "pm": "Upright mirrors",
    "pg": "Upright glides, as of footprints",
    "cm": "Upright mirrors, in staggered rows",
    "pmm": "Mirrors both ways",
    "pmg": "Upright mirrors, and half turns between them",
    "pgg": "Glides both ways, as in herringbone",
    "cmm": "Mirrors both ways, in staggered rows",
    "p4": "Quarter turns",
    "p4m": "Quarter turns, with mirrors through their centres",
    "p4g": "Quarter turns, with mirrors between their centres",
    "p3": "Turns by a third",
    "p3m1": "Turns by a third, with mirrors through all their centres",
    "p31m": "Turns by a third, with mirrors along the cell's sides",
    "p6": "Turns by a sixth",
    "p6m": "Turns by a sixth, with mirrors",
}
FRIEZES = {
    "hop": "Plain copies (p111)",
    "step": "Glides along the path, as of footprints (p11g)",
    "sidle": "Mirrors across the path (p1m1)",
    "jump": "A mirror along the path (p11m)",
    "spinning_hop": "Half turns (p112)",
    "spinning_sidle": "Mirrors across the path, and half turns between them (p2mg)",
    "spinning_jump": "Mirrors along the path and across it (p2mm)",
}
MOTIFS = {
    "sprig": "A curl with a leaf, which shows any symmetry",
    "eight_star": "Part of an eight-pointed star, for p4m",
    "twelve_star": "Part of a twelve-pointed star, for p6m",
    "hemp_leaf": "The Japanese asanoha, for p6m",
    "circles": "Part of a ring of overlapping circles, for p4m",
    "waves": "The Japanese seigaiha, for cm",
    "key": "A Greek key, for a frieze",
    "laurel": "A leaf on a stem, for a frieze",
    "petal": "Half of a petal, for a mirrored rosette",
}
SHAPES = {
    "plain": "A grid of whole cells, or a straight frieze",
    "rectangle": "Fill, or run round, a rectangle of so many columns and rows",
    "ellipse": "Fill, or run round, a circle or an ellipse of so many columns and rows",
}
EDGES = {"clipped": "Cut the pattern at the outline", "whole": "Keep only the motifs that lie wholly inside"}
PLACINGS = {
    "bent": "Bend the motif to the path, and mitre it at corners, so that its lines join",
    "rigid": "Move and turn the motif only, and set one on each corner",
}


def has_free_sides(group: str) -> bool:
    """Whether a wallpaper group lets the cell's two sides differ."""
    return group[1] not in "346"


def has_free_angle(group: str) -> bool:
    """Whether a wallpaper group lets the cell lean."""
    return group in ("p1", "p2")


@dataclass(frozen=True)
class RepeatParameters(Parameters):
    """How a motif is repeated."""

    kind: str = setting("wallpaper", "The kind of repeat", choices=KINDS)
    motif: str = setting("sprig", "A built-in motif, unless one is drawn", choices=MOTIFS)
    group: str = setting("p4m", "The wallpaper's symmetry", choices=GROUPS)
    frieze: str = setting("hop", "The frieze's symmetry", label="Group", choices=FRIEZES)
    cell: float = setting(
        40.0, "Width of the cell; a frieze's pitch, before it is fitted", unit="length", positive=True, scene_default=1
    )
    height: float = setting(
        0.0,
        "The cell's other side, where the group leaves it free; 0 makes it the same",
        unit="length",
        low=0,
        manual=1000,
    )
    angle: float = setting(
        radians(90), "Angle between the cell's sides, in p1 and p2", unit="angle", low=radians(15), high=radians(165)
    )
    columns: int = setting(4, "Number of cells across", low=1, high=1_000_000, soft=(1, 30))
    rows: int = setting(3, "Number of cells upwards", low=1, high=1_000_000, soft=(1, 30))
    shape: str = setting("plain", "A built-in outline or path, unless one is drawn", choices=SHAPES)
    edge: str = setting("clipped", "What becomes of the motifs on the outline", choices=EDGES)
    placing: str = setting("bent", "How the motif follows the path", choices=PLACINGS)
    flipped: bool = setting(False, "Put the motif on the other side of the path", label="Other Side")
    count: int = setting(8, "Number of copies round the rosette", low=1, high=100_000, soft=(2, 48))
    mirrored: bool = setting(True, "Give each copy in the rosette its mirror image")


PRESETS = {
    "sprigs": RepeatParameters(),
    "star_and_cross": RepeatParameters(motif="eight_star", group="p4m"),
    "twelvefold_stars": RepeatParameters(motif="twelve_star", group="p6m", shape="ellipse", rows=4),
    "hemp_leaf": RepeatParameters(motif="hemp_leaf", group="p6m", shape="rectangle"),
    "seven_treasures": RepeatParameters(motif="circles", group="p4m", shape="rectangle"),
    "ocean_waves": RepeatParameters(motif="waves", group="cm", shape="rectangle"),
    "greek_key_frame": RepeatParameters("frieze", "key", shape="rectangle", columns=10, rows=7, cell=14),
    "laurel_wreath": RepeatParameters("frieze", "laurel", frieze="step", shape="ellipse", columns=7, rows=7, cell=16),
    "lotus_rosette": RepeatParameters("rosette", "petal", count=12, cell=60),
}
