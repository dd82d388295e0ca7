from dataclasses import replace

import numpy as np
import pytest
import shapely

from arabesque.geometry import Drawing, GeometryError, flower, scroll
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.enclosure import Enclosure
from arabesque.geometry.ornaments.scroll.foliage.blades import blade, blade_mesh, eye_mesh
from arabesque.geometry.ornaments.scroll.growing.sowing import grow
from arabesque.geometry.ornaments.scroll.presets import preset_circles
from arabesque.geometry.parameters.scroll import GROWN, LEAVES, PRESETS, STYLES, GrowthParameters
from arabesque.geometry.planar.chaining import chains_of_drawing

PAIR = [(0, 0, 20), (70, 0, 12)]
FORMS = [name for name in LEAVES if name != "none"]


def curves_of(drawing):
    return [curve for chains in chains_of_drawing(drawing, drawing.joined()) for curve in chains.curves()]


def polygons_of(drawing):
    return [shapely.Polygon(curve.sample(2e-3)) for curve in curves_of(drawing)]


def preset(name, **changes):
    return Scroll.through(preset_circles(name), replace(STYLES[name], **changes))


def polygon(*corners):
    return Drawing.from_arrays(segments=np.hstack([corners, np.roll(corners, -1, axis=0)]))


def discs(*rows):
    return Drawing.from_arrays(arcs=[(x, y, r, r, 0, 0, 2 * np.pi) for x, y, r in rows])


def assert_no_crossing(made):
    """Strokes may meet only where a branch peels off, so each is tested from a little beyond its fork."""
    strokes, lines = made.strokes, []
    for k, curve in enumerate(made.curves()):
        points = curve.sample(2e-4, 0.05)
        reached = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
        start = min(0.45 / abs(curve.curvature([0])[0]), reached[-1] / 6) if strokes.stems[k] >= 0 else 0
        lines.append(shapely.LineString(points[reached >= start]))
    assert shapely.MultiLineString(lines).is_simple


def test_an_untapered_outline_has_the_area_of_a_bar_with_round_ends():
    made = scroll(PAIR, width=2, taper=0, turns=1)
    (outline,) = curves_of(made.outlines(1e-5, weld=False))
    assert outline.signed_area() == pytest.approx(2 * made.curves()[0].length() + np.pi, rel=1e-5)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_outlines_keep_within_the_tolerance(tolerance):
    made = scroll(PAIR, width=2, taper=0, turns=1)
    centre = shapely.LineString(made.curves()[0].sample(1e-6))
    (outline,) = curves_of(made.outlines(tolerance))
    gaps = shapely.distance(centre, shapely.points(outline.evaluate(np.linspace(*outline.domain, 300))))
    assert np.abs(gaps - 1).max() < tolerance


def test_a_stroke_tapers_from_its_width_to_its_tip_over_the_taper_length():
    made = scroll(PAIR, width=4, taper=0.75, taper_length=30)
    widths = made.taper.at(np.zeros(4, int), made.strokes.lengths[0] - np.array([100, 30, 10, 0]))
    assert widths == pytest.approx([4, 4, 1 + 3 * np.sin(np.pi / 6), 1])


def test_no_branch_is_wider_than_its_stem_at_the_fork():
    made = preset("branching_vine")
    branches = np.flatnonzero(made.strokes.stems >= 0)
    at_forks = made.taper.at(made.strokes.stems[branches], made.strokes.forks[branches])
    assert np.all(made.taper.at(branches, 0.0 * branches) < at_forks)


def test_leaves_are_evenly_spaced_on_alternate_sides():
    made = scroll(PAIR, leaves="ivy", leaf_spacing=7, leaf_size=5, leaf_taper=0, leaf_angle=0.5, leaf_fit=False)
    line, leaves = shapely.LineString(made.curves()[0].sample(1e-6)), made.leaves
    along = shapely.line_locate_point(line, shapely.points(leaves.points.real, leaves.points.imag))
    assert np.diff(along) == pytest.approx(7, abs=1e-3)
    ahead = shapely.get_coordinates(shapely.line_interpolate_point(line, along + 1e-3)) @ [1, 1j]
    turns = np.angle(leaves.axes / (ahead - leaves.points))
    assert turns * np.sign(turns[0]) == pytest.approx(0.5 * (-1) ** np.arange(len(leaves)), abs=1e-2)
    assert np.abs(leaves.axes) == pytest.approx(5)


@pytest.mark.parametrize("form", FORMS)
def test_fitted_leaves_do_not_touch_each_other(form):
    made = preset("branching_vine", leaves=form, leaf_spacing=4)
    leaves = polygons_of(made.leaves.drawing(blade(form)))
    assert len(leaves) > 20
    assert all(leaf.is_valid and leaf.exterior.is_ccw for leaf in leaves)
    assert shapely.union_all(leaves).area == pytest.approx(sum(leaf.area for leaf in leaves), rel=1e-4)


@pytest.mark.parametrize("mesh", [*map(blade_mesh, FORMS), eye_mesh()], ids=[*FORMS, "eye"])
def test_leaves_and_eyes_are_closed_solids(mesh):
    import trimesh

    assert trimesh.Trimesh(mesh.vertices, mesh.triangulated(), process=False).is_volume


@pytest.mark.parametrize("name", [name for name in PRESETS if name != "gate"])
def test_a_preset_has_no_crossing_and_welds_into_one_piece(name):
    made = preset(name)
    assert_no_crossing(made)
    union = shapely.union_all(polygons_of(made.outlines(weld=False)))
    areas = np.array([curve.signed_area() for curve in curves_of(made.outlines())])
    assert (areas > 0).sum() == 1
    assert areas.sum() == pytest.approx(union.area, rel=2e-3)


@pytest.mark.parametrize("side", [1, -1])
def test_a_circle_turns_towards_a_branch_that_would_otherwise_loop(side):
    rows = np.array([(0, 0, 20), (60, -5, 24), (112, 22, 16), (58, 55, 11)]) * [1, side, 1]
    assert_no_crossing(scroll(rows, [-1, 0, 1, 1]))


def test_a_symmetric_scroll_has_symmetric_leaves():
    points = preset("symmetric_flourish").leaves.points
    assert np.sort(np.round(-points.conj(), 6)) == pytest.approx(np.sort(np.round(points, 6)))


OUTLINES = {
    "panel": polygon((0, 0), (200, 0), (200, 130), (0, 130)),
    "frieze": polygon((0, 0), (400, 0), (400, 40), (0, 40)),
    "corner": polygon((0, 0), (200, 0), (200, 60), (60, 60), (60, 200), (0, 200)),
    "ring": discs((0, 0, 100), (0, 0, 40)),
    "islands": discs((0, 0, 80), (150, 0, 25)),
    "flower": Drawing.from_curves([flower(100, 30, 40)]),
}


@pytest.mark.parametrize(("seed", "name"), list(enumerate(OUTLINES)))
def test_a_grown_scroll_fills_its_outline_without_crossing(seed, name):
    region = Enclosure.inside(OUTLINES[name])
    inside = shapely.Polygon()
    for loop in polygons_of(OUTLINES[name]):
        inside ^= loop
    made = Scroll.through(*grow(region, GrowthParameters(seed)), region)
    assert_no_crossing(made)
    ink = shapely.union_all(polygons_of(made.outlines(weld=False))).simplify(0.05)
    assert inside.contains(ink)
    reach = ink.buffer(0.75 * made.layout.circles.radii.max())
    assert all(reach.intersection(part).area > 0.9 * part.area for part in shapely.get_parts(inside))


@pytest.mark.parametrize(("seed", "gap"), [(6, 0.7), (8, 0.28)])
def test_strokes_round_tiny_circles_do_not_cross_their_own_way_in(seed, gap):
    circles, _ = grow(Enclosure.inside(OUTLINES["corner"]), GrowthParameters(seed, smallest=0.15, gap=gap))
    assert_no_crossing(Scroll.through(circles, GROWN))


def test_a_seed_decides_what_grows():
    region = Enclosure.inside(discs((0, 0, 1)))
    first, again, other = (
        grow(region, GrowthParameters(seed, 0.4, 0.6), replace(GROWN, symmetry="x"))[0].centres for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert first.real.min() > 0


@pytest.mark.parametrize(
    ("outline", "parameters", "words"),
    [
        (Drawing.from_arrays(segments=[(0, 0, 1, 0), (1, 0, 1, 1)]), {}, "not closed"),
        (Drawing.from_arrays(), {}, "not closed"),
        (polygon((0, 0), (1, 1), (2, 2), (3, 3)), {}, "next to nothing"),
        (OUTLINES["panel"], {"largest": 0.01}, "make the circles larger"),
    ],
)
def test_what_cannot_be_filled_is_refused(outline, parameters, words):
    with pytest.raises(GeometryError, match=words):
        grow(Enclosure.inside(outline), GrowthParameters(**parameters))


def test_a_scroll_can_be_a_rules_right_side():
    from arabesque.geometry import Rule, Shape

    right = scroll([(0, 0, 1), (3, 0, 1)], turns=0).drawing()
    left = Shape.from_arrays(segments=[(0, 0, 3, 0), (0, 0, 0, 1), (3, 0, 0, 1)])
    result = Rule(left, Shape.from_drawing(right)).apply(
        Shape.from_arrays(segments=[(5, 5, 5, 11), (5, 5, 3, 5), (5, 11, 3, 5)])
    )
    assert result.length() == pytest.approx(2 * 4.1750336255)


def test_too_many_leaves_are_refused():
    with pytest.raises(GeometryError, match="space them further apart"):
        scroll(PAIR, leaves="laurel", leaf_spacing=1e-9).drawing()
