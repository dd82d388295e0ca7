from dataclasses import replace

import numpy as np
import pytest
import shapely
from ironwork import centre_lines, shaky_line

from arabesque.geometry import Circles, GeometryError, NurbsCurve, anchor_on, follow_lines, scroll
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.presets import preset_circles
from arabesque.geometry.ornaments.scroll.settling import settle_what_can_be
from arabesque.geometry.parameters.scroll import STYLES, ScrollParameters


@pytest.mark.parametrize("seed", range(12))
def test_a_stroke_starts_passes_and_ends_at_its_anchors_and_stays_g2(seed):
    random = np.random.default_rng(seed)
    rows = np.column_stack([70 * np.arange(5), random.uniform(-25, 25, 5), [0, 15, 0, 20, 0]])
    turned = random.uniform(-0.8, 0.8, 3)
    directions, curvatures = [turned[0], None, turned[1], None, turned[2]], [0, None, 0.02, None, None]
    (curve,) = scroll(
        Circles.from_arrays(rows, np.arange(5) - 1, directions=directions, curvatures=curvatures)
    ).curves()
    joints = curve.breaks
    places = [joints[np.linalg.norm(curve.evaluate(joints) - row[:2], axis=1).argmin()] for row in rows[::2]]
    assert curve.evaluate(np.array(places)) == pytest.approx(rows[::2, :2], abs=1e-8)
    assert [places[0], places[2]] == list(curve.domain)
    assert np.angle(curve.derivative(np.array(places)) @ [1, 1j]) == pytest.approx(turned, abs=1e-8)
    assert curve.curvature(np.array(places[:2])) == pytest.approx([0, 0.02], abs=1e-8)
    assert curve.curvature(joints[1:-1], "left") == pytest.approx(curve.curvature(joints[1:-1]), abs=1e-6)


def test_an_anchor_rides_on_its_parents_stroke():
    rows = [(0, 0, 0), (100, 0, 0), (0, 0, 0), (70, 50, 10)]
    riding = {"angles": [None, None, 0.5, None], "alongs": [None, None, 0.3, None]}
    made = scroll(Circles.from_arrays(rows, [-1, 0, 1, 2], directions=[0, 0, None, None], **riding))
    branch = made.curves()[1]
    assert branch.ends[0] == pytest.approx([30, 0], abs=1e-7)
    assert np.angle(branch.derivative(0.0) @ [1, 1j]) == pytest.approx(0.5)
    assert made.strokes.root_distances == pytest.approx([0, 30])


def test_an_anchor_on_a_curve_is_measured_by_length():
    quarter = NurbsCurve([(10, 0), (10, 10), (0, 10)], 2, weights=[1, 0.5**0.5, 1])
    assert anchor_on(quarter, 1 / 3, 0.1) == pytest.approx((10 * np.cos(np.pi / 6), 5, np.pi * 2 / 3 + 0.1), abs=1e-4)
    with pytest.raises(GeometryError, match="from 0 to 1"):
        anchor_on(quarter, 2)


def test_anchors_that_coincide_are_named_and_the_other_branches_stay():
    rows, names = [(0, 0, 0), (0, 0, 0), (30, -30, 5), (60, 20, 10)], ["foot", "twin", "child", "sound"]
    circles = Circles.from_arrays(rows, [-1, 0, 1, 0], directions=[0, 1, None, None], names=names)
    with pytest.raises(GeometryError, match="Anchor twin coincides with its parent foot"):
        scroll(circles)
    assert settle_what_can_be(circles, ScrollParameters())[1].tolist() == [0, 3]


def test_a_roots_volute_has_its_lead_in():
    pair = [(0, 0, 20), (70, 0, 10)]
    plain, led = (scroll(pair, volutes="ends", lead=lead).strokes.lengths[0] for lead in (0, 1.2))
    assert led - plain == pytest.approx(1.2 * (20 + 10))


@pytest.mark.parametrize(("symmetry", "copies"), [("radial", 5), ("kaleidoscope", 10)])
def test_radial_symmetry_turns_the_strokes(symmetry, copies):
    lines = centre_lines(scroll([(40, 10, 10), (90, 20, 15)], symmetry=symmetry, sectors=5), 0.01)
    whole = shapely.MultiLineString(lines)
    assert len(lines) == copies
    assert shapely.affinity.rotate(whole, 72, (0, 0)).hausdorff_distance(whole) < 0.03


def test_growth_runs_from_the_root_at_one_speed_and_the_leaves_unfold():
    def vine(growth):
        return Scroll.through(preset_circles("branching_vine"), replace(STYLES["branching_vine"], growth=growth))

    stages = [vine(growth) for growth in (0, 0.3, 0.6, 0.999999, 1)]
    farthest = [max(each.strokes.root_distances + each.strokes.lengths, default=0) for each in stages]
    assert np.divide(farthest, farthest[-1]) == pytest.approx([0, 0.3, 0.6, 1, 1], abs=1e-5)
    whole = shapely.MultiLineString(centre_lines(stages[-1])).buffer(0.01)
    assert all(whole.contains(line) for line in centre_lines(stages[2]))
    sizes = [np.abs(each.leaves.axes).sum() for each in stages]
    assert sizes[0] == 0 < sizes[1] < sizes[2] < sizes[3] == pytest.approx(sizes[4], rel=1e-3)
    assert not len(stages[0].outlines())


@pytest.mark.parametrize(
    ("curvature", "circles"),
    [
        (lambda s: 0.22 * (2 * s - 1) ** 3 + 0.02 * (2 * s - 1), 2),
        (lambda s: 0.03 * np.sin(14 * s), 0),
        (lambda s: -0.004 - 0.09 * s**3, 1),
        (lambda s: 0 * s, 0),
    ],
)
def test_a_drawn_line_becomes_a_few_circles_and_anchors_that_follow_it(curvature, circles):
    drawn = shaky_line(curvature, 500)
    made = follow_lines([drawn])
    assert len(made.layout.circles) <= 9
    assert np.count_nonzero(made.layout.circles.radii) == circles
    (line,) = centre_lines(made, 0.05)
    assert line.hausdorff_distance(shapely.LineString(drawn)) < (0.04 if circles else 0.013) * np.hypot(
        *np.ptp(drawn, axis=0)
    )


@pytest.mark.parametrize("way", [1, -1])
def test_a_line_that_starts_on_a_stem_is_its_branch(way):
    twig = shaky_line(lambda s: 0.01 + 0.2 * s**2, 160, 150 + 2j, 0.2)[::way]
    made = follow_lines([twig, [(0, 0), (400, 0)], [(0, 200), (100, 200)]])
    assert sorted(made.strokes.stems.tolist()) == [-1, -1, 0]
    branch = made.curves()[int(np.argmax(made.strokes.stems))]
    assert branch.ends[0] == pytest.approx([150, 0], abs=1.5)
    assert [branch.ends[0, 1], branch.derivative(0.0)[0, 1]] == pytest.approx([0, 0], abs=1e-6)


@pytest.mark.parametrize("lines", [[], [[(1, 1)]], [[(1, 1), (1, 1)]]])
def test_a_line_without_length_is_refused(lines):
    with pytest.raises(GeometryError, match="no line to follow"):
        follow_lines(lines)
