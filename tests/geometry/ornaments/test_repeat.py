from dataclasses import replace

import numpy as np
import pytest
import shapely
import spglib
from scipy.spatial import cKDTree

from arabesque.geometry import (
    Drawing,
    GeometryError,
    Label,
    Region,
    RepeatParameters,
    Shape,
    faces,
    find_matches,
    make_repeat,
    read_drawing,
    repeat,
)
from arabesque.geometry.base.notes import collected_notes
from arabesque.geometry.ornaments.repeat.motifs import polyline
from arabesque.geometry.parameters.repeat import FRIEZES, GROUPS, PRESETS
from arabesque.geometry.planar.chaining import chains_of_drawing

# The space group of each plane group when it is given a direction square to its plane (International Tables, A).
SPACE_GROUPS = dict(zip(GROUPS, (1, 3, 6, 7, 8, 25, 28, 32, 35, 75, 99, 100, 143, 156, 157, 168, 183), strict=True))
HOOK = Drawing.from_arrays([(1.1, 0.4, 2.9, 0.7), (2.9, 0.7, 2.6, 1.3)])
SQUARE = polyline([0, 100, 100 + 100j, 100j, 0])


def ring(radius, x=0, y=0):
    return Drawing.from_arrays(arcs=[(x, y, radius, radius, 0, 0, 2 * np.pi)])


def lines_of(drawing):
    curves = [curve for chains in chains_of_drawing(drawing, drawing.joined()) for curve in chains.curves()]
    return shapely.MultiLineString([curve.sample(1e-4) for curve in curves])


def space_group(drawing, sides):
    """Each segment is an atom at its middle, of an element that its length picks. The two lie at different heights."""
    middles = (drawing.segments[:, :2] + drawing.segments[:, 2:]) / 2
    long = np.hypot(*(drawing.segments[:, :2] - drawing.segments[:, 2:]).T) > 1
    atoms = np.column_stack([middles @ np.linalg.inv(sides) % 1, 0.1 + 0.23 * long])
    lattice = np.diag([0.0, 0, 37])
    lattice[:2, :2] = sides
    return spglib.get_symmetry_dataset((lattice, atoms, 1 + long), symprec=1e-6).number


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("group", GROUPS)
def test_spglib_names_each_wallpaper(group):
    sides = {"3": [(10, 0), (5, 75**0.5)], "6": [(10, 0), (5, 75**0.5)], "4": [(10, 0), (0, 10)]}
    sides = np.array(sides.get(group[1], [(10, 0), (0, 13)]), float)
    made = repeat(HOOK, group, np.linalg.norm(sides, axis=1), (2, 3))
    assert space_group(made, sides * [[2], [3]]) == SPACE_GROUPS[group]
    assert (
        np.isclose(made.segments[:, None], np.vstack([HOOK.segments, np.roll(HOOK.segments, 2, 1)])).all(2).sum() == 2
    )


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("name, number", list(zip(FRIEZES, (1, 7, 6, 6, 3, 28, 25), strict=True)))
def test_spglib_names_each_frieze(name, number):
    made = repeat(HOOK, name, 10, (3, 1))
    assert space_group(made, np.diag([30.0, 71])) == number
    # Of the two with one kind of mirror, only the jump has anything below its axis.
    assert (made.bounds()[0][1] < 0) == (name not in ("hop", "sidle"))


@pytest.mark.parametrize("name, count", [("c5", 5), ("d7", 14), ("D1", 2)])
def test_a_rosette_maps_onto_itself(name, count):
    points = repeat(HOOK, name).segments.reshape(-1, 2) @ [1, 1j]

    def holds(images):
        return np.abs(images[:, None] - points).min(axis=1).max() < 1e-9

    assert len(points) == 4 * count and holds(points * np.exp(2j * np.pi / int(name[1])))
    assert holds(points.conj()) == (name[0] != "c")


def test_lines_join_across_cells_and_feed_rules_and_faces():
    corner = Drawing.from_arrays([(0, 0, 1, 0), (0, 0, 0, 1)])
    lattice = repeat(corner, "p1", 1, (5, 5))
    assert len(lattice) == 10 and lattice.length() == pytest.approx(50) and len(faces(lattice)) == 16
    square = Shape.from_drawing(polyline([0, 1, 1 + 1j, 1j, 0]))
    assert len(find_matches(square, Shape.from_drawing(lattice))) == 16 + 9 + 4 + 1


def test_lines_that_meet_in_a_cusp_stay_apart():
    quarter = Drawing.from_arrays(arcs=[(0, 0, 5, 5, 0, 0, np.pi / 2)])
    assert len(repeat(quarter, "sidle", 10, (4, 1)).joined()) == 5
    astroid = repeat(quarter, "pmm", 10).joined()
    assert len(astroid) == 4 and not astroid.closed.any()


def test_what_lies_on_a_mirror_is_drawn_once_and_arcs_stay_arcs():
    made = repeat(Drawing.combined([ring(1, 5, 5), ring(0.5)]), "p4m", 10, (3, 2))
    assert made.counts == (0, 3 * 2 + 4 * 3, 0, 0)
    eighth = Drawing.from_arrays(arcs=[(5, 5, 2, 2, 0, 0, np.pi / 4)], labels=[Label("Gold")])
    made = repeat(eighth, "p4m", 10, (3, 2))
    assert np.abs(made.arcs[:, 6]) == pytest.approx([2 * np.pi] * 6) and made.joined().closed.all()
    assert {made.labels[k].layer for k in made.element_labels} == {"Gold"}


@pytest.mark.parametrize("group", ["p1", "pgg", "p4g", "p31m"])
def test_an_outline_clips_as_shapely_does_or_keeps_whole_motifs(group):
    outline = Drawing.combined([ring(27, 3, -4), ring(9, 5, 2)])
    inside = shapely.Point(3, -4).buffer(27, 256) - shapely.Point(5, 2).buffer(9, 256)
    step = -6 * np.array([10, 0]) - 6 * np.array([0, 75**0.5 if group == "p31m" else 10])
    everywhere = lines_of(repeat(HOOK, group, 10, (13, 13)).transformed([[1, 0, step[0]], [0, 1, step[1]], [0, 0, 1]]))
    assert repeat(HOOK, group, 10, outline=outline).length() == pytest.approx((everywhere & inside).length, rel=1e-4)
    whole = repeat(HOOK, group, 10, outline=outline, edge="whole")
    assert len(whole) == 2 * sum(inside.contains(line) for line in everywhere.geoms)


def test_filled_shapes_stay_closed_when_they_are_clipped(tmp_path):
    (tmp_path / "a.svg").write_text(
        '<svg width="10mm" height="10mm" viewBox="0 0 10 10"><circle cx="5" cy="5" r="3"/></svg>'
    )
    made = repeat(read_drawing(tmp_path / "a.svg"), "p1", 10, outline=polyline([0, 25, 25 + 20j, 20j, 0]))
    assert made.joined().closed.all() and Region.from_drawing(made).area() == pytest.approx(5 * 9 * np.pi)


def test_a_frieze_closes_at_an_even_pitch_along_the_true_length():
    oval = Drawing.from_arrays(arcs=[(0, 0, 60, 25, 0, 0, 2 * np.pi)])
    dot = Drawing.from_arrays(points=[(5, 0)])
    edge = lines_of(oval).geoms[0]
    for placing in ("rigid", "bent"):
        points = repeat(dot, "hop", 10, path=oval, placing=placing).points
        along = np.sort(shapely.line_locate_point(edge, shapely.points(points)))
        assert len(along) == round(edge.length / 10)
        assert np.diff(along, append=along[0] + edge.length) == pytest.approx(edge.length / len(along), abs=2e-3)


def test_a_bent_line_becomes_the_paths_mitred_offset():
    rail = Drawing.from_arrays([(0, 3, 11, 3)])
    path = polyline([0, 100, 120 + 60j, 60 + 35j, 80j, 0])
    made = repeat(rail, "hop", 11, path=path)
    expected = shapely.Polygon(lines_of(path).geoms[0]).buffer(-3, join_style="mitre").exterior
    assert made.counts == (5, 0, 0, 0) and shapely.hausdorff_distance(lines_of(made), expected) < 1e-6
    round_ = repeat(rail, "hop", 11, path=ring(40), flipped=True)
    assert round_.counts == (0, 1, 0, 0) and round_.arcs[0, 2] == pytest.approx(43, abs=1e-3)


def test_a_key_runs_round_a_frame_as_one_line_that_never_crosses():
    made = make_repeat(PRESETS["greek_key_frame"]).drawing
    assert made.joined().closed.tolist() == [True] * 3 and lines_of(made).is_simple


def test_rigid_motifs_are_congruent_and_keep_clear_at_corners():
    box = polyline([0.2 - 4j, 9.8 - 4j, 9.8 + 4j, 0.2 + 4j, 0.2 - 4j])
    boxes = [shapely.Polygon(line) for line in lines_of(repeat(box, "hop", 10, path=SQUARE, placing="rigid")).geoms]
    assert shapely.area(boxes) == pytest.approx(9.6 * 8)
    assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum(), rel=2e-3)
    centres = shapely.get_coordinates(shapely.centroid(boxes))
    assert cKDTree(centres).query([(0, 0), (100, 0), (100, 100), (0, 100)])[0].max() < 1e-9


def test_a_motif_that_folds_is_reported():
    with collected_notes() as notes:
        repeat(Drawing.from_arrays([(0, 0, 5, 12)]), "hop", 10, path=ring(10))
    assert "folds" in notes[0]


@pytest.mark.parametrize("group, mirrors, centres", [("p1", 0, 0), ("pmm", 6, 9), ("p4m", 8, 9), ("p3", 0, 6)])
def test_the_guides_are_those_of_the_tables(group, mirrors, centres):
    guides = make_repeat(RepeatParameters(group=group)).guides()
    assert len(guides.mirror) == mirrors and len(guides.centre) == centres * (3 if group == "p3" else 4)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_can_be_any_group(name):
    for group in ("pg", "p6"):
        assert make_repeat(replace(PRESETS[name], group=group, frieze="spinning_sidle")).drawing.length() > 0


@pytest.mark.parametrize(
    "arguments, keywords, words",
    [
        ((HOOK, "p5", 1), {}, "no group called 'p5'"),
        ((HOOK, "p4", (1, 2)), {}, "equal sides"),
        ((HOOK, "p1", 0), {}, "above zero"),
        ((HOOK, "p1", np.nan), {}, "finite"),
        ((HOOK, "p1", 1, (0, 2)), {}, "at least 1"),
        ((HOOK, "p6m", 1, (1000, 1000)), {}, "limit is 2,000,000"),
        ((HOOK, "p1", 1e-4), {"outline": SQUARE}, "limit is 2,000,000"),
        ((HOOK, "hop", 1e-5), {"path": SQUARE}, "limit is 2,000,000"),
        ((HOOK, "p1", 10), {"outline": HOOK}, "not closed"),
        ((HOOK, "p1", 10), {"outline": ring(0.3), "edge": "whole"}, "No motif fits"),
        ((HOOK, "p4", 10), {"path": SQUARE}, "follows a path"),
        ((Drawing.from_arrays(), "p1"), {}, "empty"),
        (("motif.svg", "p1"), {}, "is a Drawing"),
    ],
)
def test_an_impossible_repeat_is_refused_with_the_cause(arguments, keywords, words):
    with pytest.raises(GeometryError, match=words):
        repeat(*arguments, **keywords)
