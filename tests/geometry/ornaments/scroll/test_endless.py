from dataclasses import replace

import numpy as np
import pytest

from arabesque.geometry import GeometryError, Region, repeat, scroll
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.presets import preset_circles
from arabesque.geometry.parameters.scroll import STYLES


def border(bays):
    return Scroll.through(preset_circles("running_border", bays, True), replace(STYLES["running_border"], endless=True))


@pytest.mark.parametrize("made", [border(2), border(6), scroll([(0, 0, 10), (-30, 9, 12)], endless=True)])
def test_the_stem_ends_as_it_starts_one_pitch_on(made):
    ends = np.array([0, made.strokes.lengths[0]])
    points, tangents, curvatures = made.strokes.at(np.zeros(2, int), ends)
    assert abs(points[1] - points[0]) == pytest.approx(made.pitch) and points[1].imag == pytest.approx(points[0].imag)
    assert tangents[1] == pytest.approx(tangents[0]) and curvatures[1] == pytest.approx(curvatures[0], abs=1e-9)
    assert np.ptp(made.taper.at(np.zeros(2, int), ends)) == 0


def test_copies_make_one_piece_in_which_every_bay_is_alike():
    two, six = border(2), border(6)
    assert two.pitch == pytest.approx(2 * 1.22 * 48 * np.cos(np.radians(2))) and len(six.leaves) == 3 * len(two.leaves)
    strip = two.strip()
    assert np.ptp(strip.bounds(), axis=0)[0] == pytest.approx(two.pitch)
    assert Region.from_drawing(six.strip()).area() == pytest.approx(3 * Region.from_drawing(strip).area(), rel=1e-3)
    assert Region.from_drawing(repeat(two.tile().drawing, "hop", two.pitch, (3, 1))).part_count == 1


def test_an_odd_number_of_bays_is_refused():
    with pytest.raises(GeometryError, match="add or remove one bay"):
        border(3).drawing()
