"""The core: geometry on numpy arrays, with no Blender in it.

Names load on first use, so that enabling the extension does not import numpy.
"""

from importlib import import_module
from typing import Any

_HOMES = {
    "GeometryError": "errors",
    "NurbsCurve": "curve",
    "NurbsSurface": "surface",
    "Drawing": "drawing",
    "Label": "drawing",
    "Mesh": "mesh",
    # Flowers and vases
    "flower": "flowers",
    "swing": "swung",
    "make_vase": "vases",
    "Vase": "vases",
    "VaseParameters": "parameters.vase",
    # Gardener's splines
    "gardener": "gardeners",
    "gardener_spline": "gardeners",
    "graves": "gardeners",
    "GardenerSpline": "gardening.spline",
    "c1_form": "gardening.forms",
    "Bed": "gardening.bed",
    "GardenerParameters": "parameters.gardener",
    "PlanParameters": "parameters.gardener",
    "stakeout_plan": "gardening.plan",
    "write_plan": "gardening.plan",
    "trigonometric_form": "gardening.forms",
    # Scrolls
    "transition": "transitions",
    "scroll": "scrolls.design",
    "Circles": "scrolls.circles",
    # Shape rules
    "Shape": "grammar.shape",
    "Matches": "grammar.matching",
    "find_matches": "grammar.matching",
    "IndeterminateMatch": "errors",
    "Rule": "grammar.rule",
    "Grammar": "grammar.program",
    "derive": "grammar.derivation",
    "read_grammar": "grammar.files.reader",
    "write_grammar": "grammar.files.writer",
    "library_grammar": "grammar.library",
    # Files
    "read_drawing": "formats",
    "write_drawing": "formats",
    "write_mesh": "formats",
}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
