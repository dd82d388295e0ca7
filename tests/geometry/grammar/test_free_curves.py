"""Patterns of any curve, found by their distance from the drawing. Copies are planted, so counts are known."""

import numpy as np
import pytest
from artwork import PETAL, WAVE, blob, chords, cubics, cut_up, drawn, points_on, scattered, stretch, xy
from figures import CLASSES, TAU, circle, conics, count, lines, random_map, square

from arabesque.geometry import Drawing, GeometryError, Label, NurbsCurve, Rule, Shape, find_matches, scroll
from arabesque.geometry.grammar.finding import curves

RED, BLUE = Label("", "#ff0000"), Label("", "#0000ff")


def mapped(matrix, z):
    x, y, w = np.tensordot(matrix, np.array([z.real, z.imag, np.ones(z.shape)]), 1)
    return (x + 1j * y) / w


@pytest.mark.parametrize("transforms", CLASSES)
@pytest.mark.parametrize("name", ["petal", "blob", "wave", "chain"])
def test_copies_are_found_with_their_maps_however_they_are_cut_up(name, transforms):
    rng = np.random.default_rng([CLASSES.index(transforms), len(name)])
    motif = {"petal": PETAL, "blob": blob(rng), "wave": WAVE, "chain": np.vstack([PETAL[:1], 5 + 1j * WAVE])}[name]
    matrices = [random_map(rng, transforms, 8) for _ in range(3)]
    clutter = rng.uniform(-9, 9, (12, 1, 2)) @ [1, 1j] + rng.uniform(-3, 3, (12, 4, 2)) @ [1, 1j]
    design = cubics(clutter, *(cut_up(mapped(matrix, motif), rng) for matrix in matrices))
    matches = find_matches(cubics(motif), design, transforms)
    found = matches.varied("all").matrices
    # Any cubic is an affine image of a stretch of one of four, so the clutter may hold a lone one too.
    assert len(matches) == 3 or (name, transforms) == ("wave", "affine")
    assert all(np.abs(found - matrix).max(axis=(1, 2)).min() < 1e-4 for matrix in matrices)
    assert all(matches.image(k) <= design for k in range(len(matches)))


@pytest.mark.parametrize("transforms", CLASSES[1:3])
def test_a_curve_is_found_as_part_of_a_longer_one(transforms):
    part = stretch(WAVE[0], 0.15, 0.8)[None]
    design = cubics(*(place(WAVE) for place in scattered(5, np.random.default_rng(1), mirror=True)))
    assert count(cubics(part), design, transforms) == 5


def test_a_petal_is_found_where_two_longer_curves_cross():
    longer = np.array([stretch(row, -0.2, 1.15) for row in PETAL])
    design = cubics(*(place(longer) for place in scattered(4, np.random.default_rng(2), scales=(0.5, 2))))
    assert [count(cubics(PETAL), design, transforms) for transforms in CLASSES[2:]] == [4, 4]


def test_a_polyline_is_the_curve_that_it_follows_and_the_other_way_round():
    fine, coarse = (points_on(PETAL, np.linspace(0, 1, n)) for n in (90, 6))
    designs = [drawn(segments=chords(z * 1j + 3)) for z in (fine, coarse)]
    assert [count(cubics(PETAL), design) for design in designs] == [1, 0]
    assert count(drawn(segments=chords(fine)), drawn(cubics=xy(PETAL * 2))) == 1
    rings = [lines(chords(np.exp(1j * np.linspace(0, TAU, n))), tolerance=2e-4) for n in (361, 25)]
    assert [count(conics(circle(5, 5, 3)), ring) for ring in rings] == [1, 0]
    assert count(rings[0], conics(circle(), circle(3, 0, 0.5))) == 2


def test_a_gap_or_a_notch_is_no_match():
    gapped = np.array([stretch(PETAL[0], 0, 0.41), stretch(PETAL[0], 0.42, 1), PETAL[1]])
    matches = find_matches(cubics(PETAL), cubics(gapped, PETAL + 9))
    assert (len(matches), len(matches.near)) == (1, 1)


def test_splines_and_scrolls_are_patterns():
    spline = NurbsCurve(xy(np.array([0, 2j, 2 + 3j, 4, 5 + 2j, 7 - 1j])), degree=4)
    volutes = Drawing.from_curves(scroll([(0, 0, 10), (30, 0, 8)]).curves())
    for motif in (Drawing.from_curves([spline]), volutes):
        copies = [motif.transformed(random_map(np.random.default_rng(k), "similarity", 300)) for k in range(3)]
        assert count(Shape.from_drawing(motif), Shape.from_drawing(Drawing.combined(copies))) == 3


def test_labels_points_and_mirrors_count_for_free_curves():
    design = cubics(PETAL).labelled(RED) + cubics(PETAL.conj() + 9).labelled(BLUE) + Shape.from_arrays(points=[[2, 0]])
    assert [count(cubics(PETAL).labelled(label), design) for label in (Label(), RED, Label("x"))] == [2, 1, 0]
    assert count(cubics(PETAL), design, mirror=False) == count(cubics(PETAL, points=[[2, 0]]), design) == 1
    assert count(cubics(PETAL), design, scale=(1.1, None)) == 0


def test_a_symmetric_free_curve_has_its_variants_and_each_image_counts_once():
    flower = cubics(*(PETAL * np.exp(1j * TAU * k / 5) for k in range(5)))
    lens = cubics(PETAL[:1], PETAL[:1].conj())
    assert [(len(m), len(m.symmetries)) for m in (find_matches(s, s) for s in (flower, lens))] == [(1, 5), (1, 2)]


def test_a_rule_erases_just_the_stretch_that_it_found_and_keeps_its_colour():
    rng, part = np.random.default_rng(3), stretch(WAVE[0], 0.15, 0.8)[None]
    chord = lines(chords(part[:, ::3]))
    crossing = lines([[1.5, -3, 1.6, 3]])
    design = cubics(cut_up(WAVE, rng)).labelled(RED) + crossing
    tails = cubics(stretch(WAVE[0], 0, 0.15)[None], stretch(WAVE[0], 0.8, 1)[None])
    assert Rule(cubics(part), chord).apply(design) == (tails + chord).labelled(RED) + crossing


def test_what_both_sides_share_stays_as_it_was_drawn():
    design = cubics(cut_up(PETAL * 3j, np.random.default_rng(4)))
    result = Rule(cubics(PETAL), cubics(PETAL) + lines([[0.8, 0, 5, 0]])).apply(design)
    assert np.array_equal(result.cubics, design.cubics)
    assert result.segments == pytest.approx(np.array([[0, 2.4, 0, 15]]), abs=1e-6)


def test_matches_that_share_a_curve_are_not_disjoint():
    design = cubics(PETAL, (5.8 - PETAL[1:]), 5.8 - PETAL[:1], PETAL + 9)
    assert len(find_matches(cubics(PETAL[:1], PETAL[1:]), design).chosen("disjoint")) == 3
    fan = cubics(*(0.8 + (PETAL[:1] - 0.8) * 1j**k for k in range(4)))
    pairs = find_matches(cubics(PETAL[:1], 0.8 + (PETAL[:1] - 0.8) * 1j), fan)
    assert (len(pairs), len(pairs.chosen("disjoint"))) == (4, 2)


def test_the_algebra_sees_through_the_cutting_of_free_curves():
    whole, parts = cubics(PETAL), cubics(cut_up(PETAL, np.random.default_rng(5)))
    half = cubics(stretch(PETAL[0], 0, 0.5)[None])
    assert whole == parts
    assert half < parts and parts & half == half
    assert (parts - half).length() == pytest.approx(whole.length() - half.length())
    assert whole - lines(square()) == whole


def test_a_search_past_its_limit_says_what_to_narrow(monkeypatch):
    monkeypatch.setattr(curves, "MAX_MEASURES", 300)
    with pytest.raises(GeometryError, match="more than 300 distances: use a narrower class"):
        find_matches(cubics(PETAL), cubics(*(PETAL + 9 * k for k in range(30))))
