"""Fills, clips and sizes, against librsvg and against areas that can be worked out."""

import io
import subprocess
from math import pi

import numpy as np
import pytest
from PIL import Image, ImageColor

from arabesque.geometry import GeometryError, Region
from arabesque.geometry.base.notes import collected_notes
from arabesque.geometry.formats.svg.colors import hex_color
from arabesque.geometry.formats.svg.reader import parse_svg
from arabesque.geometry.formats.units import chosen_units
from arabesque.geometry.planar.shown import as_shown, filled_outlines

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
INKSCAPE = 'xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:version='
ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 27.0 -->"


def text_of(body, page=PAGE):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>'.encode()


def read(body, page=PAGE, **units):
    with collected_notes() as notes:
        return parse_svg(text_of(body, page), chosen_units(**units)), " ".join(notes)


def random_shape(random):
    def numbers(count, low=10, high=90):
        return " ".join(map(str, random.integers(low, high, count)))

    x, y, a, b = *random.integers(35, 65, 2), *random.integers(8, 30, 2)
    rule = random.choice(["nonzero", "evenodd"])
    kinds = [
        f'circle cx="{x}" cy="{y}" r="{a}"',
        f'ellipse cx="{x}" cy="{y}" rx="{a}" ry="{b}" transform="rotate({a * b} {x} {y})"',
        f'rect x="{x - a}" y="{y - b}" width="{2 * a}" height="{2 * b}"',
        f'path d="M{numbers(12)}zM{numbers(6)}"',
        f'path d="M{numbers(2)}C{numbers(18)}"',
    ]
    return f'{kinds[random.integers(5)]} fill-rule="{rule}" clip-rule="{rule}"'


def random_scene(seed):
    random = np.random.default_rng(seed)
    # librsvg does not unite several shapes in one clip path.
    clips = [f"<{random_shape(random)}/>" for _ in range(2)]
    body = f'<defs><{random_shape(random)} id="u"/></defs><clipPath id="a">{clips[0]}</clipPath>'
    body += f'<clipPath id="b" transform="translate(3 -4)">{clips[1]}</clipPath><{random_shape(random)}/>'
    for fill in random.choice(["black", "white", "navy"], 3):
        shape = random_shape(random) if random.random() < 0.7 else 'use href="#u" x="5"'
        outer, inner = random.choice(["none", "url(#a)", "url(#b)"], 2)
        body += f'<g clip-path="{outer}"><{shape} fill="{fill}" clip-path="{inner}"/></g>'
    return body


@pytest.mark.parametrize("seed", range(12))
def test_the_area_is_what_librsvg_inks(program, seed):
    text = text_of(random_scene(seed))
    command = [program("rsvg-convert"), "-w", "800", "-h", "800", "-b", "white"]
    image = Image.open(io.BytesIO(subprocess.run(command, input=text, capture_output=True, check=True).stdout))
    inked = (1 - np.array(image.convert("RGB"))[..., 0] / 255).sum() / 64
    drawing = parse_svg(text)
    assert Region.from_drawing(drawing).area() == pytest.approx(inked, rel=3e-3, abs=3)
    assert Region.from_drawing(as_shown(drawing)).area() == pytest.approx(inked, rel=3e-3, abs=3)
    assert Region.from_drawing(filled_outlines(drawing, False), "evenodd").area() == pytest.approx(
        inked, rel=3e-3, abs=3
    )


LINE = 'fill="none" stroke="red" clip-path="url(#c)"'
HALF = '<clipPath id="c"><rect x="50" width="50" height="100"/></clipPath>'


@pytest.mark.parametrize(
    ("body", "counts", "length"),
    [
        (f'{HALF}<circle cx="50" cy="50" r="9" {LINE}/>', (0, 1, 0, 0), 9 * pi),
        (f'{HALF}<circle cx="50" cy="50" r="9" clip-path="url(#c)"/>', (1, 1, 0, 0), 9 * pi + 18),
        (f'{HALF}<circle cx="70" cy="50" r="9" {LINE}/><circle cx="9" cy="9" r="9" {LINE}/>', (0, 1, 0, 0), 18 * pi),
        (f'{HALF}<path d="M0 9H80" stroke="red" clip-path="url(#c)"/>', (1, 0, 0, 0), 30),
        (
            '<clipPath id="c"><path d="M10 0H30V20H10z"/><path d="M20 0V20H40V0z"/></clipPath>'
            f'<path d="M0 9H80" {LINE}/>',
            (1, 0, 0, 0),
            30,
        ),
        (f'<clipPath id="c"/><path d="M0 9H80" {LINE}/>', (0, 0, 0, 0), 0),
        (f'<path d="M0 9H80" {LINE}/>', (1, 0, 0, 0), 80),
        (
            '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".25" height="1"/></clipPath>'
            '<rect x="10" y="10" width="80" height="30" clip-path="url(#c)"/>',
            (4, 0, 0, 0),
            100,
        ),
        (
            f'{HALF}<path id="p" d="M0 9H80" {LINE}/><use href="#p" transform="translate(0 30) scale(.5)"/>',
            (2, 0, 0, 0),
            45,
        ),
    ],
)
def test_clipped_lines_have_their_length(body, counts, length):
    drawing, _ = read(body)
    assert (drawing.counts, drawing.length()) == (counts, pytest.approx(length))
    assert len(drawing.joined()) <= max(counts)


@pytest.mark.parametrize("shape", ['ellipse cx="50" cy="50" rx="30" ry="9"', 'path d="M20 9C20 70 80 70 80 9"'])
def test_half_of_a_symmetric_curve_is_one_such_curve_of_half_the_length(shape):
    whole, half = (read(f"{clip}<{shape} {LINE}/>")[0] for clip in ("", HALF))
    assert half.counts == whole.counts
    assert half.length() == pytest.approx(whole.length() / 2, rel=1e-5)


def test_a_clip_that_refers_to_itself_is_applied_once():
    body = '<clipPath id="c" clip-path="url(#c)"><rect width="50" height="50" clip-path="url(#c)"/></clipPath>'
    assert read(f'{body}<path d="M0 9H80" {LINE}/>')[0].length() == pytest.approx(50)


@pytest.mark.parametrize(
    ("body", "area"),
    [
        (
            '<g fill="#fff" stroke="#000"><rect width="60" height="40"/><rect x="9" y="9" width="20" height="20"/></g>',
            2000,
        ),
        ('<rect width="60" height="40"/><rect x="9" y="9" width="20" height="20" fill="none" stroke="red"/>', 2000),
        ('<rect width="60" height="40"/><rect width="60" height="40" fill="none" stroke="red"/>', 2400),
        ('<rect width="60" height="40" fill="white"/>', 2400),
        ('<g fill="none" stroke="red"><path d="M0 0H40M30 0H60V40H0V0"/></g>', 2400),
        ('<g fill="none"><path stroke="red" d="M0 0H60V40"/><path stroke="blue" d="M0 0V40H60"/></g>', 2400),
        ('<path fill="none" stroke="red" d="M0 0H60V40H0V0H60V40H0Z"/>', 2400),
        ('<path fill="none" stroke="red" d="M0 0H30V40H0ZM30 0H60V40H30Z"/>', 2400),
        ('<path fill="none" stroke="red" d="M0 0H60V40H0ZM.001 0h60V40h-60Z"/>', 2400),
        ('<path fill="none" stroke="red" d="M0 0H60V40H0V.5"/>', 0),
    ],
)
def test_unfilled_outlines_nest_and_count_once(body, area):
    assert Region.from_drawing(read(body)[0]).area() == pytest.approx(area)


@pytest.mark.parametrize(
    ("first", "paths"),
    [
        ('<rect width="100%" height="100%" fill="white"/>', 1),
        ('<path d="M0 0H100V100H0" fill="#fefefe"/><rect width="9" height="9" fill="#fff"/>', 1),
        ('<rect width="100" height="100" fill="white" stroke="red"/>', 2),
        ('<rect width="50" height="100" fill="white"/>', 2),
        ('<rect width="100" height="100" fill="hsla(0 0% 0% / 0)"/><rect width="9" height="9" fill="#0000"/>', 1),
        ('<rect width="9" height="9" style="fill:none;stroke:red;stroke-width:0mm"/>', 1),
    ],
)
def test_paper_and_what_is_transparent_are_not_cut(first, paths):
    assert len(read(f'{first}<circle r="9"/>')[0].joined()) == paths


@pytest.mark.parametrize(
    ("head", "page", "units", "scale", "said"),
    [
        (ILLUSTRATOR, 'width="72px" height="72px" viewBox="0 0 72 72"', {}, 25.4 / 72, "Illustrator"),
        (ILLUSTRATOR, 'viewBox="0 0 72 72"', {"dpi": 96}, 25.4 / 96, ""),
        (ILLUSTRATOR, PAGE, {}, 1, ""),
        ("", 'id="Layer_1" data-name="Layer 1" viewBox="0 0 72 72"', {}, 25.4 / 72, "Illustrator"),
        (ILLUSTRATOR, f'{INKSCAPE}"1.2" width="72"', {}, 25.4 / 96, "Inkscape"),
        ("", f'{INKSCAPE}"0.91 r13725" width="210mm" height="297mm"', {}, 25.4 / 90, "before 0.92"),
        ("", f'{INKSCAPE}"0.91 r13725" {PAGE}', {}, 1, ""),
        ("", 'width="100%" viewBox="0 0 9 9"', {}, 25.4 / 96, "no size"),
        ("", 'width="100%" viewBox="0 0 9 9"', {"dpi": 300}, 25.4 / 300, ""),
        ("", 'viewBox="0 0 9 9"', {"unit": "in"}, 25.4, ""),
        ("", PAGE, {"unit": "cm"}, 10, "as asked"),
        ("", PAGE, {"dpi": 72}, 1, "does nothing"),
        ("", f'{PAGE} style="width:500px;height:auto"', {}, 1, ""),
        ("<style>svg{width:100vw;height:calc(9em + 1px)}</style>", PAGE, {}, 1, ""),
        ("", 'viewBox="0 0 100 100" style="width:20cm"', {}, 2, ""),
    ],
)
def test_size_goes_by_the_program_and_a_guess_is_told(head, page, units, scale, said):
    drawing, notes = read(f'{head}<path d="M0 0H10"/>', page, **units)
    assert drawing.length() == pytest.approx(10 * scale)
    assert said in notes and bool(said) == bool(notes)


@pytest.mark.parametrize("units", [{"dpi": 0}, {"dpi": float("nan")}, {"unit": "cubit"}])
def test_senseless_units_are_refused(units):
    with pytest.raises(GeometryError, match="use "):
        chosen_units(**units)


@pytest.mark.parametrize(
    "body",
    [
        '<rect width="9" height="9" transform="null" x="undefined" rx="null"/>',
        '<g transform="scale(2) rotate(1 2)"><rect width="9" height="9"/></g>',
        '<svg viewBox="0 0 9" x="?"><rect width="9" height="9"/></svg><path d="undefined"/>',
    ],
)
def test_what_a_browser_passes_over_is_passed_over_and_told(body):
    drawing, notes = read(body)
    assert (drawing.length(), "passed over" in notes) == (pytest.approx(36), True)


def test_a_style_may_give_the_path_and_illustrator_may_wrap_its_layers():
    drawing, _ = read(
        """<style>#p{d:path("M0 0H7")}</style><switch><foreignObject requiredExtensions="x"/>
        <g><g id="Cut"><path id="p" d="M0 0H1"/></g></g></switch>"""
    )
    assert (drawing.length(), drawing.labels[0].layer) == (7, "Cut")


def test_pattern_fills_are_counted():
    body = '<pattern id="Dots"><circle r="1"/></pattern><rect width="9" height="9" fill="url(#Dots)"/>'
    assert read(body)[0].skipped == {"pattern fills": 1}


def test_colours_are_those_that_pillow_finds():
    for text in [*ImageColor.colormap, "#AbC", "#12345678", "rgb(1, 2, 3)", "rgb(20%,40%,100%)", "hsl(200,60%,40%)"]:
        assert hex_color(text) == "#{:02x}{:02x}{:02x}".format(*ImageColor.getrgb(text)), text
