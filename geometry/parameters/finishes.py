"""The fretwork that suits each grammar of the library, at the grammar's size in millimetres."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .fretwork import FretworkParameters


class Finish(NamedTuple):
    """Parameters, the name and colour of the bars' material, and other widths for labels, as shares of the width."""

    parameters: FretworkParameters
    material: tuple[str, str] = ("", "")
    widths: Mapping[str, float] = {}


_LEAD, _STONE, _BRASS = ("Lead", "#33363d"), ("Limestone", "#8d8574"), ("Brass", "#c8963c")
_WALNUT, _LACQUER = ("Walnut", "#6b4226"), ("Lacquer", "#9c2a1e")
_glass = partial(replace, FretworkParameters(edge="bevel", glazed=True, least_web=0, smallest=0.2, tolerance=0.01))
_inlay = partial(replace, FretworkParameters(join="miter", form="panes", thickness=1.5, least_web=0, smallest=0.2))

FINISHES = {
    "blossom_tree": Finish(FretworkParameters(0.7, thickness=1.2, least_web=0, smallest=0.1), _BRASS, {"Bark": 2.2}),
    "celtic_knot": Finish(FretworkParameters(9.5, "miter", form="woven", thickness=7), _BRASS),
    "contact_stars": Finish(FretworkParameters(1.9, "miter", form="woven", thickness=1.6), _BRASS),
    "elliptic_rosette": Finish(_glass(width=0.8, thickness=1.2), _BRASS),
    "flower_of_life": Finish(_glass(width=0.9, thickness=1.2), _BRASS),
    "gothic_tracery": Finish(_glass(width=1.3, thickness=4, loose="bridge"), _STONE, {"Stone": 2}),
    "ice_ray": Finish(
        FretworkParameters(3, "miter", thickness=5, edge="bevel", edge_size=0.5, loose="bridge"),
        _LACQUER,
        {"Blossom": 0.35},
    ),
    "ice_ray_window": Finish(
        FretworkParameters(2.6, "miter", thickness=5, edge="bevel", edge_size=0.5, loose="bridge"), _WALNUT
    ),
    "islamic_star": Finish(FretworkParameters(2, "miter", form="woven", thickness=1.8), _BRASS, {"Turquoise": 0}),
    "koch": Finish(_inlay(width=0.6)),
    "leaf_wreath": Finish(_glass(width=0.6, thickness=1), _BRASS, {"Stem": 1.8}),
    "nested_squares": Finish(_inlay(width=0.8)),
    "parterre": Finish(_glass(width=1.1, thickness=1.5), _BRASS),
    "sierpinski": Finish(
        FretworkParameters(0.7, "miter", thickness=1.2, loose="bridge", least_web=0.3, smallest=0.1), _BRASS
    ),
    "star_screen": Finish(
        FretworkParameters(
            4, "miter", shape="arch", across=600, height=1200, frame=16, smallest=4, thickness=6, kerf=0.2
        ),
        _WALNUT,
    ),
    "truchet": Finish(_inlay(width=1.6, join="round")),
    "whirl": Finish(_glass(width=0.6, join="miter", thickness=1), _LEAD),
}
