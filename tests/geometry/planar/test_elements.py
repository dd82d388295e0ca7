"""What holds for every kind of element. A new kind needs a row here."""

import numpy as np
import pytest

from arabesque.geometry.planar.elements import ALL, KINDS, Arcs, Points, Segments
from arabesque.geometry.planar.overlaps import without
from arabesque.geometry.planar.reduction import maximal
from arabesque.geometry.planar.tolerance import Tolerance

ROWS = {
    Segments: [[0, 0, 3, 4], [9, 1, 5, 1]],
    Arcs: [[0, 0, 2, 2, 0, 1, 2], [7, 3, 3, 1, 0.4, 5, -4]],
    Points: [[1, 2], [8, 3]],
}
TOLERANCE = Tolerance.within(1e-6, np.array([[-3, -3], [11, 7.0]]))


@pytest.fixture(params=KINDS)
def elements(request):
    return request.param(np.array(ROWS[request.param], float))


def test_a_sample_projects_onto_its_element_at_its_own_parameter(elements):
    foot = elements.feet(ALL, elements.samples())
    assert foot.t == pytest.approx(elements.SHARES[:, None] * elements.spans, abs=1e-12)
    assert foot.across == pytest.approx(0, abs=1e-12)


def test_an_image_passes_through_the_images_of_the_points(elements):
    z = elements.samples()
    expected = (2 * z.real + z.imag + 5) + 1j * (0.5 * z.real - z.imag)
    assert elements.placed(np.array([[[2, 1, 5], [0.5, -1, 0], [0, 0, 1]]])).samples() == pytest.approx(expected)


def test_overlapping_parts_reduce_to_the_whole(elements):
    which, spans = np.arange(2), elements.spans
    pieces = elements.parts(which, 0 * spans, 0.7 * spans).plus(elements.parts(which, 0.4 * spans, spans))
    whole = maximal(pieces, TOLERANCE)
    assert np.sort(whole.middles) == pytest.approx(np.sort(elements.middles))
    assert np.sort(whole.spans) == pytest.approx(np.sort(spans))


def test_taking_one_away_leaves_the_other(elements):
    left, owners = without(elements, elements.take([0]), np.equal, TOLERANCE)
    assert owners.tolist() == [1] and left.samples() == pytest.approx(elements.samples([1]))
