"""The parameters of swung surfaces and vases, and the profiles that come with them."""

from dataclasses import dataclass
from math import radians
from typing import NamedTuple

from .fields import Parameters, setting
from .flower import A_HELP, B_HELP, C_HELP, pairs_setting


class Profile(NamedTuple):
    """Control points x, z in millimetres, from the foot up."""

    help: str
    points: tuple[tuple[float, float], ...]

    @property
    def height(self) -> float:
        """The height in millimetres."""
        return self.points[-1][1]


# Each fits a printer with a 200 mm cube of room.
PROFILES = {
    "amphora": Profile(
        "A high shoulder over a narrow foot",
        ((34, 0), (25, 7), (27, 26), (54, 72), (70, 122), (56, 152), (25, 163), (23, 186), (37, 200)),
    ),
    "bowl": Profile("A wide, open bowl", ((36, 0), (37, 5), (65, 15), (83, 41), (85, 60), (89, 68))),
    "bud_vase": Profile(
        "A round body with a long neck, for one stem",
        ((25, 0), (42, 10), (47, 42), (20, 72), (12, 104), (13, 140), (22, 160)),
    ),
    "lampshade": Profile("A bell that opens downwards", ((87, 0), (74, 13), (69, 52), (59, 94), (30, 109), (27, 126))),
    "column": Profile(
        "A swelling shaft between a base and a capital",
        ((40, 0), (40, 8), (29, 13), (30, 36), (33, 84), (26, 148), (24, 174), (35, 182), (37, 192)),
    ),
    "trumpet": Profile(
        "A slender stem that flares like a lily", ((38, 0), (27, 9), (17, 40), (20, 105), (36, 163), (65, 190))
    ),
    "gourd": Profile(
        "Two swellings, one above the other",
        ((32, 0), (57, 13), (65, 57), (28, 91), (25, 104), (46, 130), (35, 159), (16, 171), (19, 190)),
    ),
    "urn": Profile(
        "A bell-shaped cup on a foot",
        ((46, 0), (45, 8), (20, 16), (22, 36), (64, 48), (64, 88), (50, 120), (60, 154), (78, 170)),
    ),
    "teardrop": Profile("A low belly that tapers to the mouth", ((34, 0), (66, 18), (68, 72), (28, 136), (20, 190))),
    "planter": Profile(
        "A sturdy pot with a wide mouth", ((52, 0), (66, 12), (80, 62), (76, 100), (72, 110), (78, 120))
    ),
}

KNOTS = {
    "open": "Uniform knots with open end conditions: the curve starts and ends at its end points",
    "floating": "Uniform floating knots: the curve stops short of its end points",
    "typed": "The knots that are typed in",
}


@dataclass(frozen=True)
class SwungParameters(Parameters):
    """A section swung along a profile."""

    a: float = setting(1.0, f"{A_HELP}, as a share of the profile's x", label="Length a", positive=True)
    b: float = setting(0.3, f"{B_HELP}, as a share of the profile's x", label="Width b", positive=True)
    c: float = setting(0.4, f"{C_HELP}, as a share of the profile's x", label="Reach c", positive=True)
    pairs: int = pairs_setting()
    preset: str = setting(
        "amphora", "Profile, unless one is drawn", label="Shape", choices={k: p.help for k, p in PROFILES.items()}
    )
    height: float = setting(
        0.0, "Scale the whole profile to this height; 0 keeps its own size", unit="length", low=0, soft=(0, 500)
    )
    width: float = setting(1.0, "Factor on the profile's x", positive=True, soft=(0.25, 3))
    twist: float = setting(
        0.0,
        "How far the top is turned against the foot",
        unit="angle",
        low=radians(-3600),
        high=radians(3600),
        soft=(radians(-360), radians(360)),
    )
    degree: int = setting(3, "Degree of a profile given by control points; lowered if they are too few", low=1, high=9)
    knots: str = setting("open", "Knot vector of a profile given by control points", choices=KNOTS)
    typed_knots: str = setting("", "The knots, as many as points + degree + 1, such as: 0 0 0 0 1 2 2 2 2")


@dataclass(frozen=True)
class VaseParameters(SwungParameters):
    """A printable vase."""

    wall: float = setting(
        2.0, "Thickness of the wall; 0 gives a solid, for a slicer's vase mode", unit="length", low=0, soft=(0, 20)
    )
    floor: float = setting(0.0, "Thickness of the floor; 0 makes it as thick as the wall", unit="length", low=0)
    open_bottom: bool = setting(False, "Leave the floor out, as for a lampshade")
    tolerance: float = setting(
        0.0,
        "Farthest that the mesh may stray from the exact surface; 0 picks one that keeps the volume within 0.2%",
        unit="length",
        low=0,
    )


@dataclass(frozen=True)
class SurfaceParameters(SwungParameters):
    """An exact surface, and what is shown of its construction."""

    step: float = setting(
        1 / 16, "Parameter step at which each span is sampled for display", label="Step", low=1 / 64, high=1
    )
    show_surface: bool = setting(True, "Show the surface", label="Surface")
    show_u_lines: bool = setting(False, "Show the iso-lines that run round the axis", label="U Iso-Lines")
    show_v_lines: bool = setting(False, "Show the iso-lines that run along the profile", label="V Iso-Lines")
    show_net: bool = setting(False, "Show the control net", label="Control Net")
    show_polygon: bool = setting(False, "Show the profile's control polygon", label="Polygon")
    u_lines: int = setting(12, "Number of iso-lines that run round the axis", label="U Lines", low=1, high=1000)
    v_lines: int = setting(24, "Number of iso-lines that run along the profile", label="V Lines", low=1, high=1000)
    refinement: int = setting(0, "How often the spans of the control net and polygon are halved", low=0, high=5)


def _look(preset: str, pairs: int, b: float, c: float, twist: float = 0, open_bottom: bool = False) -> VaseParameters:
    return VaseParameters(
        1, b, c, pairs, preset, PROFILES[preset].height, twist=radians(twist), open_bottom=open_bottom
    )


PRESETS = {
    "classic_amphora": _look("amphora", 4, 0.3, 0.4),
    "lotus_bowl": _look("bowl", 6, 0.18, 0.46),
    "swirled_bud_vase": _look("bud_vase", 3, 0.36, 0.46, 120),
    "pleated_lampshade": _look("lampshade", 10, 0.092, 0.5, 30, open_bottom=True),
    "barley_twist_column": _look("column", 3, 0.36, 0.46, 300),
    "lily_trumpet": _look("trumpet", 3, 0.36, 0.4, 60),
    "ribbed_gourd": _look("gourd", 6, 0.16, 0.48, 75),
    "fluted_urn": _look("urn", 8, 0.13, 0.42),
    "flame_teardrop": _look("teardrop", 5, 0.19, 0.47, 150),
    "clover_planter": _look("planter", 4, 0.42, 0.3, 20),
}
