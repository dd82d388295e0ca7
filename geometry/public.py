"""The names of `arabesque.geometry`. Its five public modules load with them."""

from .base.errors import GeometryError, IndeterminateMatch
from .curves.curve import NurbsCurve
from .curves.fairing import fair_curve
from .curves.surface import NurbsSurface
from .curves.swung import swing
from .formats import read_drawing, step, tables, write_drawing, write_mesh  # noqa: F401
from .grammar import conics, intersections, registration  # noqa: F401
from .grammar.derivation import derive
from .grammar.files.reader import library_grammar, read_grammar
from .grammar.files.writer import write_grammar
from .grammar.finding.matches import Matches, find_matches
from .grammar.program import Grammar
from .grammar.rule import Rule
from .grammar.shape import Shape
from .meshes.mesh import Mesh
from .ornaments.flower import flower
from .ornaments.fretwork.design import Fretwork, fretwork
from .ornaments.fretwork.files import write_fretwork
from .ornaments.gardener.bed import Bed
from .ornaments.gardener.forms import c1_form, trigonometric_form
from .ornaments.gardener.plan import stakeout_plan, write_plan
from .ornaments.gardener.spline import GardenerSpline
from .ornaments.gardener.strings import gardener, gardener_spline, graves
from .ornaments.repeat.design import Repeat, make_repeat, repeat
from .ornaments.scroll.anchors import anchor_on
from .ornaments.scroll.circles import Circles
from .ornaments.scroll.design import scroll
from .ornaments.scroll.iron.cut_list import cut_list, write_cut_list
from .ornaments.scroll.sketching.sketches import follow_lines
from .ornaments.scroll.transitions import transition
from .ornaments.vase.design import make_vase
from .ornaments.vase.files import write_vase
from .ornaments.vase.saucer import make_saucer
from .ornaments.vase.vase import Vase
from .parameters.band import BandParameters
from .parameters.files import PageParameters
from .parameters.fretwork import FretworkParameters
from .parameters.gardener import GardenerParameters, PlanParameters
from .parameters.repeat import RepeatParameters
from .parameters.vase import VaseParameters
from .planar.drawing import Drawing, Label
from .planar.regions.faces import Faces, faces
from .planar.regions.region import Region
from .planar.regions.strokes import stroked

__all__ = [
    "BandParameters",
    "Bed",
    "Circles",
    "Drawing",
    "Faces",
    "Fretwork",
    "FretworkParameters",
    "GardenerParameters",
    "GardenerSpline",
    "GeometryError",
    "Grammar",
    "IndeterminateMatch",
    "Label",
    "Matches",
    "Mesh",
    "NurbsCurve",
    "NurbsSurface",
    "PageParameters",
    "PlanParameters",
    "Region",
    "Repeat",
    "RepeatParameters",
    "Rule",
    "Shape",
    "Vase",
    "VaseParameters",
    "anchor_on",
    "c1_form",
    "cut_list",
    "derive",
    "faces",
    "fair_curve",
    "find_matches",
    "flower",
    "follow_lines",
    "fretwork",
    "gardener",
    "gardener_spline",
    "graves",
    "library_grammar",
    "make_repeat",
    "make_saucer",
    "make_vase",
    "read_drawing",
    "read_grammar",
    "repeat",
    "scroll",
    "stakeout_plan",
    "stroked",
    "swing",
    "transition",
    "trigonometric_form",
    "write_cut_list",
    "write_drawing",
    "write_fretwork",
    "write_grammar",
    "write_mesh",
    "write_plan",
    "write_vase",
]
