import datetime

import openpyxl
import pytest

from arabesque.geometry import GeometryError
from arabesque.geometry.base.notes import collected_notes
from arabesque.geometry.formats.tables import read_circles, read_pins, read_profile
from arabesque.geometry.ornaments.gardener.survey import read_survey

PINS = [[1.234, 2], [3000, 4.5]]


def saved(tmp_path, *sheets, style=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if style):
            cell.number_format = style
    book.save(tmp_path / "table.xlsx")
    return tmp_path / "table.xlsx"


@pytest.mark.parametrize(
    "sheets",
    [
        [PINS],
        [[["X", "Y"], *PINS, ["Total", 6.5]]],
        [[[], [None, "Stakes"], [None, "y", "x"], *([None, y, x] for x, y in PINS)]],
        [[["x", "y"], [1.234, "2"], ["3000", "4,5"]]],
        [[["x;y"], ["1,234;2"], ["3000;4,5"]]],
        [[["Read me first"]], [], [["x", "y"], *PINS], [[7, 8], [9, 10]]],
    ],
)
def test_a_sheet_reads_as_a_text_table_does(tmp_path, sheets):
    with collected_notes() as notes:
        assert read_pins(saved(tmp_path, *sheets)).tolist() == PINS
    assert len(notes) == (len(sheets) > 1)


@pytest.mark.parametrize(("style", "factor"), [('0.0" cm"', 10), ("#,##0.00\\ \\m", 1000), ("0.00", 1)])
def test_the_unit_that_a_cell_shows_counts(tmp_path, style, factor):
    assert read_profile(saved(tmp_path, [["r", "z"], [1, 2], [3, 4]], style=style))[1, 1] == 4 * factor


def test_parents_are_whole_numbers(tmp_path):
    rows = [["id", "x", "y", "r", "parent", "mirror"], [1, 0, 0, 5, None, False], [2, 9, 0, 3, 1.0, True]]
    table = read_circles(saved(tmp_path, rows))
    assert (table.parents.tolist(), table.mirrors.tolist()) == ([-1, 0], [False, True])


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (["=A2+1", "=B2+1"], "row 4 has the formula"),
        ([datetime.date(2026, 5, 1), 2], "line 4"),
        (["#DIV/0!", 2], "line 4"),
    ],
)
def test_cells_without_a_number_are_refused(tmp_path, last, cause):
    with pytest.raises(GeometryError, match=cause):
        read_pins(saved(tmp_path, [["x", "y"], *PINS, last]))


def test_a_workbook_that_is_cut_off_is_refused(tmp_path):
    path = saved(tmp_path, PINS)
    path.write_bytes(path.read_bytes()[:-99])
    with pytest.raises(GeometryError, match="damaged"):
        read_pins(path)


@pytest.mark.parametrize(("bed", "height"), [("Bed", "z"), ("Bed name", "Height (m)"), ("Flower bed", "Level")])
def test_a_survey_is_split_into_beds_and_drawn_from_above(tmp_path, bed, height):
    rows = [["Rose", 0, 0, 1], [None, 5, 0, 3], ["ROSE.", 0, 5, 0], [None, 5, 5, 9], ["Herb", 9, 9, 2]]
    with collected_notes() as notes:
        beds = read_survey(saved(tmp_path, [[bed, "x", "y", height], *rows]))
    assert {name: len(pins.points) for name, pins in beds.items()} == {"Rose": 4, "Herb": 1}
    assert "from above" in notes[0]
