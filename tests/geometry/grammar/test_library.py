import math
from functools import cache

import numpy as np
import pytest
from figures import grid

from arabesque.geometry import Drawing, library_grammar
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


@pytest.mark.parametrize("corners", [3, 5, 12])
def test_the_ice_ray_window_parts_any_convex_outline_into_small_convex_panes(corners):
    shapely = pytest.importorskip("shapely")
    angles = 2 * np.pi * (np.arange(corners) + np.random.default_rng(corners).uniform(0, 0.5, corners)) / corners
    outline = np.column_stack([60 * np.cos(angles), 40 * np.sin(angles)])
    start = Drawing.from_arrays(np.hstack([outline, np.roll(outline, -1, axis=0)]))
    segments = derive(library_grammar("ice_ray_window").but(start=start)).design.segments
    panes = shapely.get_parts(
        shapely.Polygon(outline)
        - shapely.union_all(shapely.buffer(shapely.linestrings(segments.reshape(-1, 2, 2)), 0.01))
    )
    assert 50 < shapely.area(panes).max() < 630
    assert shapely.area(shapely.convex_hull(panes)) == pytest.approx(shapely.area(panes), rel=1e-3)


def test_stars_in_contact_leave_the_middles_of_any_tiling_at_their_angle():
    start = Drawing.from_arrays(10 * grid(3))
    segments = derive(library_grammar("contact_stars").but(start=start)).design.segments
    x, y = np.abs(segments[:, 2:] - segments[:, :2]).T
    assert np.degrees(np.arctan2(np.maximum(x, y), np.minimum(x, y))) == pytest.approx(66)
    # By the law of sines, in the triangle of a square's centre, the middle of a side and the end of a line.
    assert np.hypot(x, y).sum() == pytest.approx(9 * 8 * 5 * math.sin(math.pi / 4) / math.sin(math.radians(111)))
    assert joined(result("contact_stars")).paths.closed.all()


def test_every_leaf_of_the_wreath_gets_its_midrib():
    steps = derive(library_grammar("leaf_wreath")).steps
    assert [len(step.matrices) for step in steps] == [24, 3 * 24 + 7, 7]
