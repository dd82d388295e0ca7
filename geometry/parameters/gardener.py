"""The parameters of a gardener's spline, and of its stake-out plan."""

from dataclasses import dataclass

from .fields import Parameters, setting

_MEASURES = {
    "slack": "The string is always this much longer than the hull of the pins",
    "length": "The string keeps its whole length as the pins move",
}
# Width and height when upright, in millimetres, from the smallest.
PAPERS = {
    "a4": (210.0, 297.0),
    "letter": (215.9, 279.4),
    "tabloid": (279.4, 431.8),
    "a3": (297.0, 420.0),
    "a2": (420.0, 594.0),
    "a1": (594.0, 841.0),
    "a0": (841.0, 1189.0),
}
_PAPER_CHOICES = {"auto": "The smallest A size that holds the plan"} | {
    name: f"{width:g} × {height:g} mm" for name, (width, height) in PAPERS.items()
}


@dataclass(frozen=True)
class GardenerParameters(Parameters):
    """The curves that a taut string draws round pins."""

    measure: str = setting("slack", "How the string is measured", label="String", choices=_MEASURES)
    slack: float = setting(
        500.0,
        "How much longer the string is than the hull of the pins",
        unit="length",
        positive=True,
        scene_default=1.0,
    )
    length: float = setting(
        10000.0, "Length of the whole loop of string", unit="length", positive=True, scene_default=10.0
    )
    rings: int = setting(1, "Number of nested curves, each drawn with a longer string", low=1, high=200, soft=(1, 20))
    ring_step: float = setting(
        0.0, "String added for each further ring; 0 adds the slack again", unit="length", low=0, manual=500
    )
    tolerance: float = setting(
        0.0,
        "Round whole curves, how far the result may be from the true one; 0 is a ten-thousandth of their size",
        unit="length",
        low=0,
        manual=1,
    )
    show_hull: bool = setting(False, "Draw the convex hull of the pins", label="Hull")
    show_joints: bool = setting(False, "Mark where the elliptic arcs meet", label="Joints")
    show_polygon: bool = setting(False, "Draw the control polygon", label="Polygon")
    show_string: bool = setting(False, "Draw the taut string and the pen", label="String")
    pen: float = setting(0.0, "How many laps of the first ring the pen has drawn", label="Pen", soft=(0, 1))


PRESETS = {
    "one_bed": GardenerParameters(),
    "bed_and_path": GardenerParameters(rings=2, ring_step=900),
    "ripples": GardenerParameters(rings=7),
    "taut_string": GardenerParameters(show_hull=True, show_joints=True, show_string=True, pen=0.1),
}


@dataclass(frozen=True)
class PlanParameters(Parameters):
    """The sheet on which beds are drawn."""

    title: str = setting("Stake-out plan", "Title of the plan")
    paper: str = setting("auto", "Paper size of the plan; it is turned as suits the beds", choices=_PAPER_CHOICES)
    scale: float = setting(
        0.0, "Draw the plan at 1:N; 0 takes the largest round scale that fits", low=0, soft=(0, 500), manual=50
    )
