"""PDF files, as poppler renders them."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

PIXELS_PER_MM = 5


@pytest.fixture
def pages(program):
    def render(name):
        subprocess.run([program("pdftoppm"), "-r", str(25.4 * PIXELS_PER_MM), name, Path(name).stem], check=True)
        return [np.array(Image.open(path)) for path in sorted(Path().glob(f"{Path(name).stem}-*.ppm"))]

    return render


def text_of(program, name):
    return subprocess.run([program("pdftotext"), name, "-"], capture_output=True, check=True).stdout.decode()


def extent(mask):
    """The width and the height of what is marked, in millimetres."""
    return [(np.ptp(np.flatnonzero(mask.any(axis=axis))) + 1) / PIXELS_PER_MM for axis in (0, 1)]


def test_the_tiled_gate_measures_true_when_its_pages_are_trimmed_and_joined(cli, pages, program):
    assert cli("scroll", "--preset", "gate", "--outlines", "--pages", "a4", "-o", "tiles.pdf")[0] == 0
    assert cli("scroll", "--preset", "gate", "--outlines", "-o", "whole.pdf")[0] == 0
    sheets, (letter, rows) = (
        pages("tiles.pdf"),
        re.search(r"A1 of ([A-Z])(\d+)", text_of(program, "tiles.pdf")).groups(),
    )
    across = ord(letter) - ord("A") + 1
    assert len(sheets) == across * int(rows)
    assert sorted(sheets[0].shape[:2]) == pytest.approx([210 * PIXELS_PER_MM, 297 * PIXELS_PER_MM], abs=1)
    # The dashes of an inner page show where every page is trimmed.
    blue = np.diff(sheets[across + 1][..., [0, 2]].astype(int))[..., 0] > 40
    blue[-19 * PIXELS_PER_MM :] = False
    (left, right), (top, bottom) = (np.flatnonzero(blue.mean(axis=axis) > 0.25)[[0, -1]] for axis in (0, 1))
    trimmed = [sheet[top:bottom, left:right, 0] < 128 for sheet in sheets]
    joined = np.block([trimmed[start : start + across] for start in range(0, len(sheets), across)])
    joined, whole = ndimage.binary_opening(joined, np.ones((4, 4))), pages("whole.pdf")[0][..., 0] < 128
    assert extent(joined) == pytest.approx([900, 1500], abs=0.45)
    assert extent(whole) == pytest.approx([900, 1500], abs=0.45)
    assert joined.sum() == pytest.approx(whole.sum(), rel=0.005)
    foot = np.diff(sheets[0][-12 * PIXELS_PER_MM :, : 120 * PIXELS_PER_MM, [0, 2]].astype(int))[..., 0] > 40
    assert extent(foot)[0] == pytest.approx(100, abs=0.45)


def test_the_cut_list_stands_on_its_drawing(cli, program):
    assert cli("scroll", "--preset", "gate", "--cut-list", "list.csv", "--cut-list", "list.pdf")[0] == 0
    text = text_of(program, "list.pdf")
    for number, length, *_ in (line.split(",") for line in Path("list.csv").read_text().splitlines()[1:]):
        assert re.search(rf"\b{number}:\s+{float(length):,.1f} mm of flat 12 × 25", text)
        assert re.search(rf"^{number}$", text, re.MULTILINE)


def test_any_drawing_becomes_a_page_of_its_own_size(cli, pages):
    Path("a.svg").write_text(
        '<svg width="80mm" height="50mm" viewBox="0 0 80 50"><ellipse cx="40" cy="25" rx="30" ry="20"/></svg>'
    )
    assert cli("convert", "a.svg", "-o", "a.pdf")[0] == 0
    assert extent(pages("a.pdf")[0][..., 0] < 200) == pytest.approx([60.2, 40.2], abs=0.3)


def test_the_garden_plan_is_a_pdf_page_whose_names_stay_text(cli, pages, program):
    Path("pins.csv").write_text("name,x,y\n)Tj(é,0,0\nB\\,4000,0\nC,1500,2500\n", encoding="utf-8")
    assert cli("gardener", "pins.csv", "--slack", 500, "--plan", "plan.pdf")[0] == 0
    assert sorted(pages("plan.pdf")[0].shape[:2]) == pytest.approx([210 * PIXELS_PER_MM, 297 * PIXELS_PER_MM], abs=1)
    assert ")Tj(é" in text_of(program, "plan.pdf")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--pages", "a4", "-o", "a.svg"], "use a .pdf file"),
        (["--pages", "a4", "--page-overlap", 500, "-o", "a.pdf"], "overlap"),
    ],
)
def test_pages_that_cannot_be_made_are_refused(cli, flags, words):
    status, _, error = cli("scroll", "--preset", "volute", *flags)
    assert status and words in error
    assert not list(Path().iterdir())
