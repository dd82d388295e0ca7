"""The parameters of swung surfaces and vases, and the profiles that come with them."""

from dataclasses import dataclass, field, replace
from math import radians
from typing import NamedTuple

from .band import BandParameters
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
SECTIONS = {"flower": "A flower of elliptic petals", "round": "A circle"}
FOOT_SECTIONS = {"same": "The section is the same at every height", "round": "A circle", "flower": "The flower"}
RIMS = {"level": "A level rim", "waves": "The rim waves up and down", "petals": "The rim dips between the petals"}
# The holes through which these lamp holders' threads pass, in millimetres.
FITTING_SIZES = {"e27": 41.0, "e14": 29.0, "b22": 29.0, "m10": 10.5}
FITTINGS = {
    "none": "No hole",
    "e27": "41 mm, for the shade ring of an E27 or E26 holder",
    "e14": "29 mm, for the shade ring of an E14 holder",
    "b22": "29 mm, for the shade ring of a bayonet holder",
    "m10": "10.5 mm, for a threaded M10 or 1/8 IP tube",
    "custom": "A hole of a given size",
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
        0.0,
        "Scale the whole profile to this height; 0 keeps its own size",
        unit="length",
        low=0,
        soft=(0, 500),
        manual=200,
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
    section_shape: str = setting("flower", "Section, unless one is drawn", True, label="Shape", choices=SECTIONS)
    foot_shape: str = setting(
        "same", "Section at the foot, unless one is drawn", True, label="At the Foot", choices=FOOT_SECTIONS
    )
    change_from: float = setting(
        0.0, "Share of the height at which the foot's section starts to change", True, unit="factor", low=0, high=1
    )
    change_to: float = setting(
        1.0, "Share of the height at which the section has changed", True, unit="factor", low=0, high=1
    )


@dataclass(frozen=True)
class VaseParameters(SwungParameters):
    """A printable vase."""

    wall: float = setting(
        2.0, "Thickness of the wall; 0 gives a solid, for a slicer's vase mode", unit="length", low=0, soft=(0, 20)
    )
    floor: float = setting(
        0.0, "Thickness of the floor; 0 makes it as thick as the wall", unit="length", low=0, manual=2
    )
    open_bottom: bool = setting(False, "Leave the floor out, as for a lampshade")
    tolerance: float = setting(
        0.0,
        "Farthest that the mesh may stray from the exact surface; 0 picks one that keeps the volume within 0.2%",
        unit="length",
        low=0,
        manual=0.05,
    )
    rim: str = setting("level", "The shape of the rim", choices=RIMS)
    rim_depth: float = setting(8.0, "How far the rim dips", unit="length", positive=True)
    waves: int = setting(8, "Number of waves round the rim", low=1, high=500, soft=(2, 48))
    drains: int = setting(0, "Number of drainage holes in the floor", low=0, high=200, soft=(0, 12))
    drain_size: float = setting(8.0, "Diameter of a drainage hole", unit="length", positive=True)
    fitting: str = setting(
        "none", "A hole for a lamp's fitting: in the floor, or in a top plate if the bottom is open", choices=FITTINGS
    )
    fitting_size: float = setting(41.0, "Diameter of a custom fitting's hole", unit="length", positive=True)
    saucer_height: float = setting(16.0, "Height of the matching saucer", unit="length", positive=True)
    saucer_room: float = setting(6.0, "Room between the vase and its saucer's wall", unit="length", low=0)
    least_web: float = setting(0.8, "Material narrower than this is too thin; 0 does not look", unit="length", low=0)
    bands: tuple[BandParameters, ...] = field(default=(), metadata={"items": BandParameters})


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
# Styles with ornament, or a richer body.
DESIGNS = {
    "star_lantern": replace(
        _look("teardrop", 4, 0.3, 0.4),
        section_shape="round",
        width=1.25,
        bands=(
            BandParameters("twelvefold_stars", around=9, bottom=0.12, top=0.86, line_width=1.9, ground=True),
            BandParameters("circle", around=18, rows=0, bottom=0.9, top=0.96, spacing=0.6),
            BandParameters("circle", around=40, rows=0, bottom=0.05, top=0.11, spacing=0.6),
        ),
    ),
    "vine_vase": replace(
        _look("amphora", 4, 0.3, 0.4),
        section_shape="round",
        bands=(
            BandParameters("vine", "emboss", 4, bottom=0.34, top=0.73, depth=1.0),
            BandParameters("greek_key", "emboss", 22, bottom=0.2, top=0.32, line_width=1.0),
            BandParameters("laurel", "emboss", 14, bottom=0.86, top=0.95, line_width=0.8),
        ),
    ),
    "opening_bowl": replace(
        _look("bowl", 4, 0.36, 0.44), height=80.0, foot_shape="round", change_from=0.2, rim="petals", rim_depth=7.0
    ),
}
STYLES = PRESETS | DESIGNS
