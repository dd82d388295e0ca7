import numpy as np
import pytest
import shapely
from areas import as_shapely, circle, grid, polyline, rectangle

from arabesque.geometry import Drawing, FretworkParameters, GeometryError, Label, fretwork
from arabesque.geometry.ornaments.fretwork.cuts import cuts_of
from arabesque.geometry.planar.chaining import chains_of_drawing


def made(lines, width=2, outline=None, widths=None, **parameters):
    return fretwork(lines, FretworkParameters(width, **parameters), outline, widths)


def test_a_grid_has_the_figures_that_arithmetic_gives():
    screen = made(grid(4), join="miter", kerf=0.2)
    assert screen.size() == pytest.approx([42, 42]) and screen.opening_count == 16
    assert screen.open_share == pytest.approx(16 * 64 / 42**2)
    assert cuts_of(screen).length() == pytest.approx(4 * 42.2 + 16 * 4 * 7.8)


def test_a_router_bit_rounds_the_inner_corners_alone():
    screen = made(grid(2), join="miter", radius=1.5)
    assert screen.plate.area() == pytest.approx(22**2 - 4 * (64 - (4 - np.pi) * 1.5**2))
    assert screen.plate.to_drawing().arcs[:, 2] == pytest.approx([1.5] * 16)


def test_each_label_can_have_a_width_or_be_left_out():
    lines = Drawing.combined(
        [circle(0, 0, r).labelled(Label(*label)) for r, label in ((10, ("A",)), (20, ("", "#ff0000")), (30, ("C",)))]
    )
    assert made(lines, widths={"A": 4, "#ff0000": 1, "C": 0}).plate.area() == pytest.approx(2 * np.pi * (40 + 20))


def test_an_outline_clips_and_its_frame_lies_inside_it():
    screen = made(grid(10), outline=circle(50, 50, 33), frame=3, smallest=0)
    bars = shapely.MultiLineString(grid(10).segments.reshape(-1, 2, 2).tolist()).buffer(1)
    disc, inner = (shapely.Point(50, 50).buffer(radius, 512) for radius in (33, 30))
    assert screen.plate.area() == pytest.approx(((bars & disc) | (disc - inner)).area, rel=1e-5)
    assert screen.size() == pytest.approx([66, 66])


def test_small_openings_are_filled_and_counted():
    lines = Drawing.combined([grid(2), polyline([(3, 0), (3, 10)])])
    assert made(lines, smallest=0).opening_count == 5
    assert (tidy := made(lines, smallest=9)).opening_count == 4 and tidy.remarks() == [
        "Filled 1 opening too small to cut"
    ]


def test_an_opening_that_is_narrower_than_the_beam_is_reported():
    assert (
        "1 opening would be lost"
        in made(Drawing.combined([grid(1), polyline([(2.3, 0), (2.3, 10)])]), kerf=0.4).warnings()[0]
    )


def test_closed_paths_can_be_solid():
    assert made(circle(0, 0, 10), fill=True).plate.area() == pytest.approx(np.pi * 121)


def test_loose_pieces_are_counted_bridged_or_dropped():
    lines = Drawing.combined([circle(0, 0, radius) for radius in (30, 20, 10)])
    assert "2 loose pieces" in made(lines).warnings()[0]
    assert made(lines, loose="drop").plate.area() == pytest.approx(2 * np.pi * 60)
    bridged = made(lines, loose="bridge")
    shape = as_shapely(bridged.plate, 1e-3)
    assert shape.geom_type == "Polygon" and not bridged.warnings()
    assert np.abs(shape.centroid.coords[0]).max() < 1e-3, "the bridges must keep the symmetry"


def test_thin_webs_are_counted_widened_or_cut():
    lines = Drawing.combined([rectangle(0, 0, 20, 10), polyline([(10, 0), (10, 10)]).labelled(Label("Hair"))])
    thin = {"widths": {"Hair": 0.3}, "join": "miter", "least_web": 1}
    (place,) = made(lines, **thin).thin_places
    assert place.real == pytest.approx(10, abs=0.01)
    holes = as_shapely(made(lines, **thin, webs="bridge").plate).interiors
    assert len(holes) == 2 and 1 <= holes[0].distance(holes[1]) < 1.05
    assert (cut := made(lines, **thin, webs="drop")).opening_count == 1 and not cut.warnings()


def test_holes_are_cut_before_what_lies_round_them_with_little_travel():
    cuts = cuts_of(made(Drawing.combined([grid(12), circle(5, 5, 2.5)]), join="miter"))
    curves = {
        i: c
        for chains in chains_of_drawing(cuts, cuts.joined())
        for i, c in zip(chains.ids, chains.curves(), strict=True)
    }
    loops = [shapely.Polygon(curves[k].sample(0.01)) for k in sorted(curves)]
    outer, inner = shapely.STRtree(loops).query(loops, "contains_properly")
    assert len(loops) == 147 and (inner < outer).all()
    steps = np.diff(shapely.get_coordinates(shapely.centroid(loops[2:-1])), axis=0)
    assert np.linalg.norm(steps, axis=1).sum() < 1.25 * 143 * 10


def test_congruent_panes_share_a_colour_and_others_do_not():
    lines = Drawing.combined(
        [
            rectangle(0, 0, 30, 10),
            *(
                polyline(ends)
                for ends in ([(10, 0), (10, 10)], [(20, 0), (20, 10)], [(0, 0), (10, 10)], [(30, 0), (20, 10)])
            ),
        ]
    )
    groups = made(lines, 0.5, form="panes").panes_by_color()
    assert [panes.part_count for _, panes in groups] == [4, 1] and groups[0][0] != groups[1][0]


def test_a_circle_that_was_saved_as_cubics_is_cut_as_a_circle():
    quarter = 10 * np.array([1, 1 + 0.5523j, 0.5523 + 1j, 1j]) * 1j ** np.arange(4)[:, None]
    cuts = cuts_of(made(Drawing.from_arrays(cubics=np.stack([quarter.real, quarter.imag], axis=-1))))
    assert cuts.counts == (0, 2, 0, 0) and sorted(cuts.arcs[:, 2]) == pytest.approx([9, 11])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"width": 10}, "close every opening: use a smaller width"),
        ({"outline": polyline([(0, 0), (30, 0), (30, 30)])}, "not closed.*join its ends"),
        ({"outline": circle(500, 0, 20)}, "No line lies inside the outline"),
        ({"outline": circle(5, 5, 3), "frame": 1, "form": "woven"}, "No line lies inside the outline"),
        ({"least_web": 5, "webs": "drop", "lines": circle(0, 0, 9)}, "too thin: use a larger width"),
        ({"shape": "arch", "across": 30, "height": 10}, "at least 15 high"),
        ({"kerf": -1}, "at least 0"),
        ({"lines": Drawing.from_arrays()}, "no lines"),
        ({"lines": grid(6000)}, "crossings.*fewer"),
    ],
)
def test_impossible_fretwork_is_refused_with_the_cause(changes, words):
    with pytest.raises(GeometryError, match=words):
        made(**{"lines": grid(3)} | changes)


@pytest.mark.parametrize("outline", [None, circle(150, 150, 120)])
def test_the_quick_look_for_openings_refuses_only_where_there_are_none(outline):
    """Crowded lines round a square of 40, which bars of just under 40 leave open."""
    rows = grid(60, 5).segments
    rows = rows[~((rows[:, :2] > 130) & (rows[:, :2] < 170)).any(axis=1)]
    lines = Drawing.from_arrays(rows)
    assert made(lines, 39.5, outline, smallest=0).opening_count == 1
    for width in (40.5, 4000):
        with pytest.raises(GeometryError, match="close every opening"):
            made(lines, width, outline)
