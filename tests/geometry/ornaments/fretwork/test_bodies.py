from functools import cache

import numpy as np
import pytest
import trimesh
from areas import circle, grid, polyline

from arabesque.geometry import Drawing, FretworkParameters, derive, fretwork, library_grammar, write_fretwork
from arabesque.geometry.grammar import library
from arabesque.geometry.ornaments.fretwork.bodies import bodies_of, weave_of
from arabesque.geometry.ornaments.fretwork.cuts import SCORE, cuts_of
from arabesque.geometry.parameters.finishes import FINISHES
from arabesque.geometry.parameters.fretwork import EDGES, PRESETS


@cache
def finished(name):
    parameters, _, shares = FINISHES[name]
    widths = {label: share * parameters.width for label, share in shares.items()}
    return fretwork(derive(library_grammar(name)).design, parameters, widths=widths)


def welded(mesh):
    """As a program sees it that reads STL."""
    return trimesh.Trimesh(mesh.vertices.astype(np.float32), mesh.triangulated())


@pytest.mark.parametrize("name", library.names())
def test_each_library_grammar_has_a_finish_of_closed_bodies(name):
    bodies = bodies_of(finished(name))
    assert bodies and not finished(name).warnings()
    assert all(welded(mesh).is_volume for _, mesh in bodies)


def test_the_gothic_window_is_one_solid_with_coloured_panes():
    (_, stone), *panes = bodies_of(finished("gothic_tracery"))
    assert welded(stone).body_count == 1
    assert len({label.color for label, _ in panes}) > 4
    assert sum(welded(mesh).body_count for _, mesh in panes) == finished("gothic_tracery").opening_count


@pytest.mark.parametrize("edge", EDGES)
def test_an_edge_takes_its_profile_from_a_ring(edge):
    """By Pappus, a ring loses its length times the area that both edges take from its section."""
    given = FretworkParameters(4, thickness=5, edge=edge, edge_size=0.5, tolerance=1e-4)
    ((_, mesh),) = bodies_of(fretwork(circle(0, 0, 20), given))
    least, most = {"square": (0, 0), "bevel": (0.5, 0.5), "round": (1 - np.pi / 4, 0.26), "moulded": (0.8, 1.3)}[edge]
    lost = (20 - welded(mesh).volume / (2 * np.pi * 20)) / 2
    assert welded(mesh).is_volume and least - 5e-3 <= lost <= most + 5e-3


@pytest.mark.parametrize("lines", [[circle(0, 0, 10), circle(22, 0, 10)], [circle(0, 0, 20), circle(0, 8, 10)]])
@pytest.mark.parametrize("edge", ["square", "round"])
def test_bars_that_just_touch_still_make_closed_bodies(lines, edge):
    made = fretwork(Drawing.combined(lines), FretworkParameters(2, edge=edge, glazed=True, smallest=0))
    assert all(welded(mesh).is_volume for _, mesh in bodies_of(made))


@pytest.mark.parametrize("name", PRESETS)
def test_each_preset_makes_closed_bodies(name):
    lines = Drawing.combined([grid(3, 30), circle(45, 45, 33)])
    assert all(welded(mesh).is_volume for _, mesh in bodies_of(fretwork(lines, PRESETS[name])))


def test_a_celtic_knot_alternates():
    made = finished("celtic_knot")
    weave, _ = weave_of(made)
    assert weave.strands.closed.all() and len(weave.edges) == 2 * (made.opening_count - 1)
    assert (np.bincount(weave.crossings, weave.levels) == 0).all()
    ((_, mesh),) = bodies_of(made)
    ribbons = welded(mesh).split()
    for strand in range(len(weave.strands)):
        passes = np.flatnonzero(weave.strands.owners[weave.edges] == strand)
        assert (weave.levels[passes] == -np.roll(weave.levels[passes], 1)).all()
    # From above, the mesh shows at each crossing the ribbon that should be on top.
    tops = weave.levels == 1
    tangents = weave.strands.edges.tangents[0, weave.edges[tops]]
    for direction, is_higher in ((1, True), (1j, False)):
        spots = weave.points[tops] + 0.6 * made.parameters.width * tangents * direction
        origins = np.column_stack([spots.real, spots.imag, np.full(len(spots), 99)])
        hits, rays, _ = welded(mesh).ray.intersects_location(origins, [(0, 0, -1)] * len(spots), multiple_hits=False)
        assert len(rays) == len(spots) and ((hits[:, 2] > 0.7 * made.parameters.thickness) == is_higher).all()
    assert len(ribbons) == len(weave.strands)


def test_a_flat_weave_is_scored_on_both_sides_of_the_upper_ribbon():
    cross = Drawing.combined([polyline([(-9, 0), (9, 0)]), polyline([(0, -9), (0, 9)])])
    cuts = cuts_of(fretwork(cross, FretworkParameters(2, form="woven")))
    scores = cuts.segments[cuts.element_labels[: len(cuts.segments)] == cuts.labels.index(SCORE)]
    assert np.abs(scores) == pytest.approx(np.ones((2, 4)), abs=0.02)


def test_step_is_a_solid_of_true_planes_and_cylinders(tmp_path):
    from cascade import Step

    made = fretwork(grid(3), FretworkParameters(2, radius=1, thickness=5))
    write_fretwork(tmp_path / "plate.step", made)
    step, area = Step(tmp_path / "plate.step"), 32**2 - (4 - np.pi) - 9 * (64 - (4 - np.pi))
    assert step.is_one_valid_solid() and step.volume() == pytest.approx(5 * area, rel=1e-9)
    text = (tmp_path / "plate.step").read_text()
    assert (text.count("=CYLINDRICAL_SURFACE"), text.count("=PLANE"), text.count("B_SPLINE")) == (40, 42, 0)


def test_step_holds_each_pane_and_each_ring_as_a_solid(tmp_path):
    from cascade import Step, part_names

    lines = Drawing.combined([circle(0, 0, 10), circle(0, 0, 20), circle(50, 0, 10)])
    write_fretwork(tmp_path / "rings.step", fretwork(lines, FretworkParameters(2, thickness=5, glazed=True)))
    step, bars, glass = Step(tmp_path / "rings.step"), 2 * np.pi * 40 * 2, np.pi * (2 * 81 + 19**2 - 11**2)
    assert step.is_valid() and len(step.parts("SOLID")) == 6
    assert step.volume() == pytest.approx(5 * bars + glass, rel=1e-9)
    assert {"rings", "Sapphire Pane", "Amber Pane"} <= set(part_names(tmp_path / "rings.step"))


@pytest.mark.once
def test_the_gothic_window_is_valid_in_step(tmp_path):
    from cascade import Step

    made = finished("gothic_tracery")
    write_fretwork(tmp_path / "piece.step", made)
    glass = 0.2 * made.panes.area()
    step = Step(tmp_path / "piece.step")
    assert step.volume() == pytest.approx(made.parameters.thickness * (made.plate.area() + glass), rel=1e-5)
    assert step.is_valid()


def test_3mf_has_a_coloured_part_for_each_kind_of_pane(tmp_path):
    from printing import parts_in_3mf

    lines = Drawing.combined([grid(2), polyline([(0, 0), (10, 10)])])
    write_fretwork(tmp_path / "glass.3mf", fretwork(lines, FretworkParameters(1, glazed=True)))
    assert parts_in_3mf(tmp_path / "glass.3mf") == ["Bars", "Sapphire Pane", "Amber Pane"]
