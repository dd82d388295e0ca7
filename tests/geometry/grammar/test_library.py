import math
from functools import cache

import numpy as np
import pytest

from arabesque.geometry import library_grammar
from arabesque.geometry.grammar import library
from arabesque.geometry.grammar.derivation import derive
from arabesque.geometry.grammar.rewriting import joined


@cache
def result(name):
    return derive(library_grammar(name)).design


def layer(name, wanted):
    drawing = result(name).to_drawing()
    return np.array([drawing.labels[k].layer == wanted for k in drawing.element_labels])


@pytest.mark.parametrize("name", library.names())
def test_a_grammar_leaves_no_construction_behind_and_is_in_the_manual(name, root):
    design = result(name)
    assert not len(design.points)
    assert not {label.layer for label in design.labels} & {"", "Guide", "Mark", "Bud", "Plot", "Bed"}
    assert f"images/grammar-{name.replace('_', '-')}.jpg" in (root / "docs" / "grammars.md").read_text("utf-8")


def test_kochs_snowflakes_have_the_known_length_and_bulge_outwards():
    radii = np.array([100, 49, 24, 11.5])
    assert result("koch").length() == pytest.approx(3 * math.sqrt(3) * radii.sum() * (4 / 3) ** 4)
    x0, y0, x1, y1 = result("koch").segments.T
    growth = 1 + sum((4 / 9) ** k for k in range(4)) / 3
    assert (x0 * y1 - x1 * y0).sum() / 2 == pytest.approx(0.75 * math.sqrt(3) * (radii**2).sum() * growth)


def test_sierpinskis_gasket_has_a_circle_in_each_hole():
    assert layer("sierpinski", "Gold").sum() == (3**5 - 1) // 2


def test_the_flower_of_life_has_its_ninety_petals():
    assert layer("flower_of_life", "Gold").sum() == 2 + 84 + 2 * 90


def test_the_rosettes_ellipses_fill_a_quarter_pi_of_the_sixteen_gon():
    arcs = result("elliptic_rosette").arcs[layer("elliptic_rosette", "Indigo")]
    assert len(arcs) == 16 * 7
    assert (math.pi * arcs[:, 2] * arcs[:, 3]).sum() == pytest.approx(math.pi / 4 * 8 * 100**2 * math.sin(math.pi / 8))


def test_truchets_bands_end_only_at_the_frame():
    paths = joined(result("truchet")).paths
    assert (~paths.closed).sum() == 3 * 40 // 2


def test_the_islamic_stars_straps_are_closed():
    assert joined(result("islamic_star")).paths.closed.all()


def test_the_ice_rays_cracks_part_the_window_into_small_convex_panes():
    shapely = pytest.importorskip("shapely")
    segments = result("ice_ray").segments[layer("ice_ray", "Lattice")[: len(result("ice_ray").segments)]]
    walls = shapely.union_all(shapely.buffer(shapely.linestrings(segments.reshape(-1, 2, 2)), 0.01))
    panes = shapely.get_parts(shapely.box(-96, -96, 96, 96) - walls)
    assert len(panes) > 50 and shapely.area(panes).max() < 192**2 / 20
    assert shapely.area(shapely.convex_hull(panes)) == pytest.approx(shapely.area(panes), rel=1e-3)
