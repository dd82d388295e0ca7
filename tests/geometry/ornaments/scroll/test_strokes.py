from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from arabesque.geometry import Circles, GeometryError, scroll, transition
from arabesque.geometry.ornaments.scroll.layout import solve
from arabesque.geometry.ornaments.scroll.settling import settle_what_can_be
from arabesque.geometry.parameters.scroll import ScrollParameters


def random_tree(seed, loops=False, count=12):
    """Circles inside, across and clear of their parents, near and far, some mirrored and some with a start angle."""
    random = np.random.default_rng(seed)
    rows, parents = [(0, 0, 1)], [-1]
    for _ in range(count - 1):
        parents.append(int(random.integers(max(0, len(rows) - 3), len(rows))))
        x, y, outer = rows[parents[-1]]
        radius = outer * random.choice([1 / 1.01, 0.8, 0.3, 1.5, 3])
        near, far = abs(outer - radius), outer + radius
        distance = random.choice(
            [near / 2 if radius < outer else far, (near + far) / 2, far * 1.001, 1.4 * far, 9 * far]
        )
        step = distance * np.exp(2j * np.pi * random.random())
        rows.append((x + step.real, y + step.imag, radius))
    starts = [random.uniform(-4, 4) if random.random() < 0.3 else None for _ in rows]
    circles = Circles.from_arrays(rows, parents, mirrors=random.random(count) < 0.2, starts=starts)
    # Now and then an inner circle is placed inside its own child, which then has no transition.
    return circles.subset(np.isin(np.arange(count), settle_what_can_be(circles, ScrollParameters(loops=loops))[1]))


def random_scroll(seed):
    random = np.random.default_rng(seed)
    loops = random.random() < 0.3
    return scroll(
        random_tree(seed, loops),
        turns=random.choice([0, 0.1, 1.3, 3]),
        shrink=random.choice([0.1, 0.53, 0.55, 0.8]),
        volutes=random.choice(["tips", "ends", "all"]),
        lead=random.choice([0, 2]),
        symmetry=random.choice(["none", "x", "xy"]),
        loops=loops,
    )


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)


seeds = st.integers(0, 10**6)


@given(seeds)
def test_strokes_are_g2_at_every_joint(seed):
    made = random_scroll(seed)
    pieces = made.strokes.beziers()
    inner = np.diff(made.strokes.owners) == 0
    assert np.abs(pieces[1:, 0] - pieces[:-1, -1])[inner].max() < 1e-10 * np.abs(pieces).max()
    for curve in made.curves():
        joints = curve.breaks[1:-1]
        before, after = (unit(curve.derivative(joints, 1, side)) for side in ("left", "right"))
        assert before == pytest.approx(after, abs=1e-6)
        assert curve.curvature(joints, "left") == pytest.approx(curve.curvature(joints), rel=1e-4, abs=1e-6)


@given(seeds)
def test_curvature_is_monotone_on_every_piece(seed):
    for curve in random_scroll(seed).curves()[:12]:
        t = curve.breaks[:-1, None] + np.linspace(1e-9, 1 - 1e-9, 40)
        values = curve.curvature(t).reshape(t.shape)
        steps = np.diff(values) * np.sign(values[:, -1:] - values[:, :1])
        assert np.all(steps >= -1e-5 * np.abs(values).max(axis=1, keepdims=True))


@given(seeds)
def test_branches_leave_their_stems_with_the_same_circle_of_curvature(seed):
    strokes = random_scroll(seed).strokes
    branches = np.flatnonzero(strokes.stems >= 0)
    own, stem = strokes.at(branches, 0.0 * branches), strokes.at(strokes.stems[branches], strokes.forks[branches])
    assert own[0] == pytest.approx(stem[0], abs=1e-8)
    assert 1j * own[1] * own[2] == pytest.approx(1j * stem[1] * stem[2], rel=1e-5)


@given(seeds)
def test_every_circle_is_osculated_by_a_stroke(seed):
    made = random_scroll(seed)
    found = []
    for curve in made.curves():
        tangents, bends = unit(curve.derivative(curve.breaks)) @ [1, 1j], 1 / (curve.curvature(curve.breaks) + 1e-200)
        found.append(np.column_stack([curve.evaluate(curve.breaks) @ [1, 1j] + 1j * tangents * bends, np.abs(bends)]))
    placed = made.layout.circles
    wanted = np.column_stack([placed.centres, placed.radii])
    assert np.all(np.abs(wanted[:, None] - np.concatenate(found)).max(axis=2).min(axis=1) < 1e-5 * placed.radii)


@settings(max_examples=10)
@given(seeds)
def test_exact_arc_length_agrees_with_quadrature(seed):
    made = random_scroll(seed)
    strokes, curve = made.strokes, made.curves()[0]
    assert strokes.lengths == pytest.approx([each.length() for each in made.curves()], rel=1e-9)
    assert made.drawing().length() == pytest.approx(strokes.lengths.sum(), rel=1e-9)
    t = curve.domain[1] * np.array([0.13, 0.51, 0.97])
    points = strokes.at(np.zeros(3, int), np.array([curve.trimmed(0, end).length() for end in t]))[0]
    assert points == pytest.approx(curve.evaluate(t) @ [1, 1j], abs=1e-8)


@pytest.mark.parametrize("child", [(5, 1, 1), (2, 1, 1), (0.2, 0.3, 1)])
def test_a_bare_pair_is_its_transition(child):
    (curve,) = scroll([(0, 0, 2), child], turns=0).curves()
    assert curve.points == pytest.approx(transition((0, 0, 2), child).points)


def test_an_inner_spiral_continues_the_incoming_curve_unless_it_has_a_start_angle():
    rows = [(0, 0, 1), (4, 0, 1), (4, 0, 0.5)]
    assert scroll(rows, turns=0).strokes.lengths == pytest.approx(
        [transition(*rows[:2]).length() + 4.2732687508 / 2], abs=1e-9
    )
    (curve,) = scroll(Circles.from_arrays(rows, [-1, 0, 1], starts=[None, None, -2]), turns=0).curves()
    assert curve.evaluate(curve.breaks[-2:-1])[0] == pytest.approx([4 + np.cos(-2), np.sin(-2)])


def test_a_spiral_inside_the_root_is_where_the_stroke_comes_from():
    strokes = scroll([(0, 0, 1), (0, 0, 0.5), (4, 0, 1)], [-1, 0, 0], turns=0).strokes
    points, tangents, _ = strokes.at(np.arange(2), np.zeros(2))
    assert (points[0], tangents[0]) == pytest.approx((points[1], -tangents[1]))


@pytest.mark.parametrize(("turns", "shrink"), [(0.3, 0.4), (2, 0.25), (3.7, 0.7)])
def test_a_volute_winds_and_shrinks_as_asked_inside_its_circle(turns, shrink):
    (curve,) = scroll([(1, 2, 3)], turns=turns, shrink=shrink).curves()
    t = np.linspace(*curve.domain, 500)
    assert np.ptp(np.unwrap(np.angle(curve.derivative(t) @ [1, 1j]))) == pytest.approx(2 * np.pi * turns)
    assert 1 / curve.curvature(curve.domain) == pytest.approx([3, 3 * shrink**turns])
    assert np.linalg.norm(curve.evaluate(t) - [1, 2], axis=1).max() < 3 + 1e-12


def test_a_lead_in_follows_the_circle_before_the_volute():
    plain, led = (scroll([(0, 0, 1), (5, 0, 2)], lead=lead).strokes.lengths[0] for lead in (0, 1.5))
    assert led - plain == pytest.approx(2 * 1.5)


@pytest.mark.parametrize("spacing", [2.2, 3, 6, 20])
def test_a_row_of_circles_gives_a_wave_unless_loops_are_kept(spacing):
    rows = [(spacing * k, 0, 1) for k in range(5)]
    assert shapely.LineString(scroll(rows).curves()[0].sample(1e-3)).is_simple
    published = sum(transition(*pair).length() for pair in pairwise(rows))
    kept = scroll(rows, turns=0, loops=True).strokes
    assert kept.piece_lengths[~kept.circular].sum() == pytest.approx(published)


def test_round_a_bend_the_stroke_keeps_its_sense():
    rows = [(6 * np.cos(angle), 6 * np.sin(angle), 1) for angle in np.arange(5) * 1.2]
    made = scroll(rows)
    assert list(made.layout.senses[1:4]) == [1, 1, 1]
    assert shapely.LineString(made.curves()[0].sample(1e-3)).is_simple


def test_the_order_of_the_rows_does_not_matter():
    circles = replace(random_tree(3), mirrors=np.zeros(12, bool))
    backwards = Circles.from_arrays(
        np.column_stack([circles.centres.real, circles.centres.imag, circles.radii])[::-1],
        np.where(circles.parents < 0, -1, 11 - circles.parents)[::-1],
    )
    forwards = replace(circles, starts=np.full(12, np.nan))
    assert scroll(backwards).strokes.lengths.sum() == pytest.approx(scroll(forwards).strokes.lengths.sum())


def test_a_chain_of_ten_thousand_is_one_stroke():
    assert len(scroll([(3 * k, (-1) ** k, 1) for k in range(10_000)]).strokes) == 1


def test_no_circles_draw_nothing():
    made = scroll([], leaves="ivy", eye=1)
    assert (made.curves(), len(made.drawing()), len(made.outlines())) == ([], 0, 0)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parents": [-1, 0, 3, 2]}, "Circle c is its own ancestor"),
        ({"parents": [-1, 0, 2, 2]}, "Circle c is its own ancestor"),
        ({"parents": [-1, 0, 9, 2]}, "Circle c has a parent that is missing"),
        ({"third": (0, 4, 0)}, "Circle c has the radius 0"),
        ({"third": (0, 0, 1)}, "Circle c has no transition"),
        ({"third": (0, 1, 1), "kinds": "s"}, "Circle c has no transition"),
        ({"turns": [None, 1, 99, 1]}, "Circle c has 99 turns"),
        ({"tensions": [1, 1, 0.5, 1]}, "Circle c has the tension 0.5"),
    ],
)
def test_a_faulty_circle_is_named_and_the_other_branches_can_be_solved(changes, words):
    given = {"third": (0, 4, 1), "parents": [-1, 0, 0, 2]} | changes
    circles = Circles.from_arrays([(0, 0, 1), (4, 0, 1), given.pop("third"), (0, 8, 1)], names=list("abcd"), **given)
    with pytest.raises(GeometryError, match=words):
        solve(circles)
    _, kept, faults = settle_what_can_be(circles, ScrollParameters())
    assert list(kept) == [0, 1]
    assert faults[2].startswith(words)


@pytest.mark.parametrize(
    "given", [{"parents": [-1, 0.5]}, {"parents": [-1, 0, 1]}, {"starts": [0, np.nan]}, {"kinds": ["s", "z"]}]
)
def test_malformed_columns_are_refused(given):
    with pytest.raises(GeometryError):
        Circles.from_arrays([(0, 0, 1), (4, 0, 1)], **{"parents": [-1, 0]} | given)
