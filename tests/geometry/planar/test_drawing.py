import pickle

import numpy as np
import pytest

from arabesque.geometry import Drawing, GeometryError, Label, Shape, flower

SEGMENT = [[0, 0, 1, 0]]


def full():
    return Drawing.combined(
        [
            Drawing.from_curves([flower(1, 0.3, 0.6, 3)]),
            Drawing.from_arrays(SEGMENT, cubics=[[[0, 0], [1, 2], [2, -2], [3, 0]]], points=[[5, 5]]),
        ]
    )


@pytest.mark.parametrize(
    "make",
    [
        full,
        lambda: full().paths,
        lambda: full().transformed(np.eye(3)),
        lambda: full().labelled(Label("a")),
        lambda: pickle.loads(pickle.dumps(full())),
        lambda: Shape.from_drawing(full()).to_drawing(),
    ],
)
def test_no_array_of_a_drawing_can_be_written(make):
    arrays = [value for value in vars(make()).values() if isinstance(value, np.ndarray)]
    assert len(arrays) >= 4 and not any(array.flags.writeable for array in arrays)


@pytest.mark.parametrize("name", ["segments", "arcs", "cubics", "points", "point_labels"])
def test_no_array_of_a_shape_can_be_written(name):
    with pytest.raises(ValueError, match="read-only"):
        getattr(Shape.from_drawing(full()), name)[0] = 0


def test_a_drawing_leaves_the_callers_array_writable_and_does_not_follow_it():
    given = np.array(SEGMENT, float)
    drawing = Drawing.from_arrays(given)
    given[0, 2] = 7
    assert drawing.length() == 1


@pytest.mark.parametrize("cls", [Drawing, Shape])
def test_labels_may_be_empty_lists_or_whole_floats(cls):
    assert len(cls.from_arrays(SEGMENT, point_labels=[])) == 1
    assert len(cls.from_arrays(points=[[0, 0]], element_labels=[]).points) == 1
    made = cls.from_arrays(SEGMENT, labels=[Label("a"), Label("b")], element_labels=[1.0])
    assert made.labels[made.element_labels[0]] == Label("b")


@pytest.mark.parametrize("cls", [Drawing, Shape])
@pytest.mark.parametrize("numbers", [[], [0, 0], [[0]], 0.5, -1, 1, "red", np.nan, None])
def test_other_label_numbers_are_refused(cls, numbers):
    with pytest.raises(GeometryError, match="labels"):
        cls.from_arrays(SEGMENT, element_labels=numbers)
