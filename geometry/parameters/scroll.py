"""The parameters of a scroll, of each of its circles, and of growing one."""

import math
from dataclasses import dataclass

from .fields import Parameters, setting

KINDS = {
    "auto": "Whichever lets the stroke flow on",
    "s": "Reverse the sense of rotation; the circles must be separate",
    "c": "Keep the sense of rotation; the circles may overlap",
    "inner": "Wind inwards to a smaller circle, which the spiral places",
}
VOLUTES = {
    "tips": "On circles that have no children",
    "ends": "On circles that have no children, and on roots",
    "all": "On every circle",
}
LEAVES = {
    "none": "No leaves",
    "laurel": "A slender, pointed leaf",
    "ivy": "A heart-shaped leaf on a stalk",
    "acanthus": "A lobed leaf",
    "drop": "A rounded drop, as in damask and filigree",
}
SYMMETRIES = {
    "none": "Draw the strokes once",
    "x": "Reflect left and right, in the Y axis",
    "y": "Reflect up and down, in the X axis",
    "xy": "Reflect in both axes",
    "radial": "Turn copies about the origin, one for each sector",
    "kaleidoscope": "Reflect left and right, and turn copies of both about the origin",
}
SECTIONS = {
    "round": "A rod",
    "square": "As deep as it is wide",
    "flat": "A strip on edge, which keeps its depth as it tapers",
}
CONTACTS = {
    "none": "It stays where it is put",
    "frame": "The nearest side of the frame, or of the outline; given twice, the two sides of a corner",
    "circle": "Another circle",
    "image": "Its own nearest copy under the symmetry; given twice, the two nearest mirror images",
}
PRESETS = {
    "branching_vine": "A leafy stem with tendrils on both sides",
    "volute": "An S-scroll that winds up at both ends",
    "running_border": "A rinceau: a waving stem with a volute in every bay",
    "symmetric_flourish": "A mirrored spray of scrolls, for a crest or a heading",
    "gate": "A wrought-iron panel of 900 × 1,500 mm, collared into its frame",
}
MAX_TURNS = 12.0
MAX_TENSION = 16.0


@dataclass(frozen=True)
class ScrollParameters(Parameters):
    """How a tree of circles is drawn."""

    turns: float = setting(
        1.5, "How often a volute winds round; 0 for none", label="Volute Turns", low=0, high=MAX_TURNS, soft=(0, 4)
    )
    shrink: float = setting(
        0.4, "The share of its radius that a volute keeps after each turn", unit="factor", low=0.1, high=0.8
    )
    volutes: str = setting("tips", "Which circles wind into a volute", choices=VOLUTES)
    lead: float = setting(
        0.0,
        "How far a stroke follows a circle, at least, before it winds into its volute",
        label="Lead-In",
        unit="angle",
        low=0,
        high=math.pi,
    )
    loops: bool = setting(
        False,
        "Loop round a circle where the stroke would have to leave it before arriving, instead of pulling it taut",
        label="Keep Loops",
    )
    symmetry: str = setting("none", "Repeat the scroll about the origin, mirrored or turned", choices=SYMMETRIES)
    width: float = setting(
        0.0, "Width of the stem at its thickest; 0 suits it to the circles", unit="length", low=0, manual=12
    )
    taper: float = setting(0.7, "The share of its width that a stroke loses by its tip", unit="factor", low=0, high=1)
    taper_length: float = setting(
        0.0, "Length over which a stroke tapers; 0 for all of it", label="Taper Over", unit="length", low=0, manual=500
    )
    eye: float = setting(
        0.0, "Size of the ball that ends a volute, as a share of its last circle", unit="factor", low=0, high=1.5
    )
    leaves: str = setting("none", "The leaf to set along the strokes, on alternate sides", choices=LEAVES)
    leaf_size: float = setting(0.0, "Length of a leaf; 0 suits it to the circles", unit="length", low=0, manual=100)
    leaf_spacing: float = setting(
        0.0,
        "Distance between leaves along a stroke; 0 suits it to their size",
        label="Spacing",
        unit="length",
        low=0,
        manual=40,
    )
    leaf_angle: float = setting(
        math.radians(40), "Angle between a leaf and its stroke", unit="angle", low=-math.pi, high=math.pi
    )
    leaf_taper: float = setting(0.5, "How much leaves shrink as their stroke grows thin", unit="factor", low=0, high=1)
    leaf_fit: bool = setting(
        True, "Shrink or leave out leaves that would touch a stroke or each other", label="Fit Leaves"
    )
    bare_volutes: bool = setting(True, "When fitting leaves, keep them out of the volutes")
    endless: bool = setting(
        False, "Carry the stem on from its last circle to its first, along X, so that copies join up without a seam"
    )
    lead_roots: bool = setting(
        True, "Give the volutes at roots their lead-in too", label="Lead-In at Roots", formerly=False
    )
    sectors: int = setting(6, "How often a radial symmetry repeats the scroll", low=2, high=360, soft=(2, 24))
    growth: float = setting(1.0, "How far the scroll has grown from root to tips", unit="factor", low=0, high=1)
    frame: float = setting(0.0, "Width of a frame that is welded in, inside the outline", unit="length", low=0)
    collars: bool = setting(False, "Bind the bars with a collar wherever a circle is held in contact")
    section: str = setting("round", "The section of the bars", choices=SECTIONS)
    depth: float = setting(
        0.0, "Depth of a flat bar, square to the panel; 0 is two and a half widths", unit="length", low=0, manual=25
    )


@dataclass(frozen=True)
class CircleParameters(Parameters):
    """How the stroke comes to one circle, and winds up in it."""

    kind: str = setting("auto", "The kind of transition from the parent", label="Transition", choices=KINDS)
    mirror: bool = setting(False, "Leave the parent the other way round; on a root, reverse the whole flow")
    tension: float = setting(
        1.0, "Higher values straighten the S or C that comes to this circle", low=1, high=MAX_TENSION, soft=(1, 4)
    )
    use_start: bool = setting(
        False,
        "Fix where an inner spiral leaves the parent, or where a stroke to or from an anchor meets its circle",
        label="Set Start",
    )
    start: float = setting(0.0, "The angle on that circle, from the X axis", label="Start Angle", unit="angle")
    use_turns: bool = setting(False, "Give this circle a volute of its own, or none", label="Set Turns")
    turns: float = setting(
        1.5, "How often this circle's volute winds round", label="Volute Turns", low=0, high=MAX_TURNS, soft=(0, 4)
    )
    is_anchor: bool = setting(
        False, "Stand for a point with a direction, which the stroke passes exactly", label="Anchor"
    )
    use_curvature: bool = setting(False, "Give the stroke a curvature at this anchor", label="Set Curvature")
    curvature: float = setting(0.0, "One over the radius of the bend; it is positive to the left", soft=(-20, 20))
    rides: bool = setting(False, "Ride on a curve, or without one on the stroke of the parent", label="Ride")
    along: float = setting(0.5, "How far along that the anchor rides", unit="factor", low=0, high=1)
    angle: float = setting(0.0, "The angle from that curve's direction to the anchor's", unit="angle")
    contact: str = setting("none", "What the stroke is held against", label="Touch", choices=CONTACTS)
    second_contact: str = setting("none", "What else the stroke is held against", label="And", choices=CONTACTS)


@dataclass(frozen=True)
class GrowthParameters(Parameters):
    """How a scroll is grown inside an outline."""

    seed: int = setting(0, "Each seed grows another scroll", low=0, high=2**31 - 1, soft=(0, 100))
    largest: float = setting(
        0.0, "Radius of the largest circles; 0 suits it to the outline", unit="length", low=0, manual=200
    )
    smallest: float = setting(
        0.3, "Radius of the smallest circles, as a share of the largest", unit="factor", low=0.1, high=1
    )
    gap: float = setting(
        0.28, "Room between strokes, as a share of the largest radius", unit="factor", low=0.05, high=1
    )
    touch: bool = setting(False, "Hold the circles against the frame and each other, so that all is one piece")


# How a grown scroll is drawn, unless the user says otherwise.
GROWN = ScrollParameters(
    turns=1.6, shrink=0.4, volutes="all", lead=math.radians(120), taper=0.5, eye=0.7, leaves="laurel"
)
# The same, for one that touches: a bar of one width, without leaves.
WROUGHT = ScrollParameters(
    turns=1.4, shrink=0.42, volutes="all", lead=math.radians(120), taper=0, eye=0.55, collars=True, section="square"
)
# The same, for one that follows drawn lines.
DRAWN = ScrollParameters(shrink=0.45, taper=0.65, eye=0.7)
# How each of the presets is drawn. Its circles are in `ornaments.scroll.presets`.
STYLES = {
    "branching_vine": ScrollParameters(
        1.75, 0.42, "all", width=3.6, taper=0.7, eye=0.7, leaves="laurel", leaf_size=24, leaf_spacing=8.5
    ),
    "volute": ScrollParameters(2.35, 0.47, "ends", width=6.5, taper=0.75, eye=0.85),
    "running_border": ScrollParameters(
        2.25,
        0.5,
        "all",
        width=3,
        taper=0.6,
        taper_length=130,
        eye=0.8,
        leaves="acanthus",
        leaf_size=24,
        # Seven to each bay's length of stem, so that every bay gets the same leaves.
        leaf_spacing=81.4576 / 7,
        leaf_taper=0.3,
    ),
    "symmetric_flourish": ScrollParameters(
        2, 0.45, "all", symmetry="x", width=4.4, taper=0.72, eye=0.75, leaves="laurel", leaf_size=26, leaf_spacing=12
    ),
    "gate": ScrollParameters(
        1.5,
        0.45,
        "all",
        1.0,
        symmetry="xy",
        width=12,
        taper=0,
        eye=0.6,
        frame=30,
        collars=True,
        section="flat",
        depth=25,
    ),
}
