import gzip
import io
import re
import subprocess
from math import pi

import numpy as np
import pytest
import svgelements
from drawings import box, labels_of, mutants, outcome
from PIL import Image
from scipy.spatial import cKDTree

from arabesque.geometry import GeometryError, Label
from arabesque.geometry.formats.svg.reader import parse_svg
from arabesque.geometry.planar.chaining import chains_of_drawing

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
SPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:i="http://www.inkscape.org/namespaces/inkscape"'
LINE = '<path d="M0 0H10"/>'


def text_of(body, page=PAGE):
    return f"<svg {SPACES} {page}>{body}</svg>"


def read(body, page=PAGE):
    return parse_svg(text_of(body, page).encode())


def samples(drawing):
    curves = [curve for chains in chains_of_drawing(drawing, drawing.paths) for curve in chains.curves()]
    return np.concatenate([curve.evaluate(np.linspace(*curve.domain, 4000)) for curve in curves])


SCENES = [
    '<path d="m10 10 20 5h10v20l-5-5c9 9 20 0 20 9s5 20-9 20q-9 0-9 9t-20 0 0-9zl5 60M80 9S99 9 90 30T80 60"/>',
    '<path d="M20 50a20 10 30 0030 0a20 10 30 1 1 9 9A5 9 0 1 0 9 80a1 2 45 01.5e2-.5 0 5 0 0 0 9 9"/>',
    '<g transform="translate(90,9)scale(-1 1)">'
    '<path transform="skewX(30) rotate(20 9 9)" d="M9 9a20 9 9 1 0 30 20"/></g>',
    '<rect x="9%" y="1cm" width="2in" height="40" ry="30"/><ellipse cx="70" cy="70" rx="20" ry="9"/>'
    '<circle r="9%" cx="30" cy="80"/>',
    '<polygon points="9,9 50,9 30-0 9 50"/><polyline points="60 60 90 60 90 90"/>'
    '<line x1="5" y1="95" x2="50" y2="70"/>',
    '<symbol id="s" viewBox="5 5 10 20" preserveAspectRatio="xMaxYMin" overflow="visible"><path d="M6 6h8v18"/>'
    "</symbol>"
    '<use href="#s" x="9" y="9" width="60" height="30"/>'
    '<use href="#s" width="9" height="80" transform="translate(70)"/>',
    '<svg x="20" y="9" width="60" height="30" viewBox="0 0 9 9" preserveAspectRatio="none">'
    '<circle cx="5" cy="5" r="3" stroke-width=".1"/></svg>',
    '<style>g > .a{display:none} #b{display:inline} @media print{path{display:none}} [k="1"]{visibility:hidden}</style>'
    '<g><path class="a" d="M9 9h50"/><path class="a" id="b" d="M9 30h50"/></g><path class="a" d="M9 50h50"/>'
    '<g k="1"><path d="M9 70h50"/><path visibility="visible" d="M9 90h30"/></g><path opacity="0" d="M80 9v50"/>',
    '<defs><path d="M9 9h50"/></defs><mask><path d="M9 20h50"/></mask><marker><path d="M9 30h50"/></marker>'
    '<switch><path systemLanguage="tlh" d="M9 40h50"/><path d="M9 50h50"/><path d="M9 60h50"/></switch>',
]


@pytest.mark.parametrize("body", SCENES)
def test_curves_lie_where_librsvg_draws_them(program, body):
    text = text_of(body, PAGE + ' fill="none" stroke="black" stroke-width="0.5"').encode()
    command = [program("rsvg-convert"), "-w", "500", "-h", "500", "-b", "white"]
    image = Image.open(io.BytesIO(subprocess.run(command, input=text, capture_output=True, check=True).stdout))
    ink = (np.argwhere(np.array(image.convert("L")) < 128)[:, ::-1] + 0.5) / 5 * [1, -1]
    ours = samples(parse_svg(text))
    assert cKDTree(ours).query(ink)[0].max() < 1
    assert cKDTree(ink).query(ours[(np.abs(ours - [50, -50]) < 49).all(axis=1)])[0].max() < 0.4


@pytest.mark.parametrize(
    "data",
    [
        "m10 10 20 5h10v20l-5-5c9 9 20 0 20 9s5 20-9 20q-9 0-9 9t-20 0 0-9zl5 60M80 9S99 9 90 30",
        "M20 50a20 10 30 0030 0a20 10 30 1 1 9 9A5 9 0 1 0 9 80a1 2 45 01.5e2-.5",
    ],
)
def test_path_is_as_long_as_svgelements_finds(data):
    assert read(f'<path d="{data}"/>').length() == pytest.approx(svgelements.Path(data).length(error=1e-8), rel=1e-6)


@pytest.mark.parametrize(
    ("page", "millimetres"),
    [
        ("", 25.4 / 96),
        ('width="100%" height="100%" viewBox="0 0 50 50"', 25.4 / 96),
        ('width="2in" viewBox="0,0,50,20"', 1.016),
        ('height="72pt" viewBox="-9 -9 50 20"', 1.27),
        ('width="10cm" height="1cm" viewBox="0 0 50 20"', 0.5),
        ('width="10cm" height="1cm" viewBox="0 0 50 20" preserveAspectRatio="xMinYMin slice"', 2),
        ('width="210mm" height="297mm"', 25.4 / 96),
    ],
)
def test_page_gives_the_size(page, millimetres):
    assert read(LINE, page).length() == pytest.approx(10 * millimetres, rel=1e-15)


@pytest.mark.parametrize(
    ("style", "corners"),
    [
        ("transform:rotate(0.25turn);transform-origin:center", [70, -20, 80, -10]),
        ("transform:scale(2);transform-origin:bottom left", [20, 40, 40, 60]),
        ("transform:scale(3);transform-box:fill-box;transform-origin:50% 50%", [0, -40, 30, -10]),
        ("transform:translate(50%,5px) scaleX(-1)", [30, -35, 40, -25]),
    ],
)
def test_css_transforms_turn_about_their_origin(style, corners):
    assert box(read(f'<rect x="10" y="20" width="10" height="10" style="{style}"/>')) == pytest.approx(corners)


def test_lengths_follow_the_font_size():
    drawing = read('<circle font-size="50%" cx="1rem" r="3em"/>', PAGE + ' font-size="8"')
    assert box(drawing) == pytest.approx([-4, -12, 20, 12])


def test_missing_radius_takes_the_other():
    assert read('<ellipse ry="5"/>').length() == pytest.approx(10 * pi)


def test_two_half_arcs_are_one_exact_circle():
    drawing = read('<path d="M.1 .7a.3 .3 0 1 0 .6 0a.3 .3 0 1 0-.6 0z"/>')
    assert drawing.counts == (0, 1, 0, 0)
    assert np.abs(drawing.arcs[0, [0, 1, 2, 3, 6]]) == pytest.approx([0.4, 0.7, 0.3, 0.3, 2 * pi], abs=1e-15)


def test_paths_stay_as_drawn():
    paths = read('<path d="M0 0h9v9zM9 9h5"/><path d="M14 9v5h5"/>').paths
    assert (np.diff(paths.offsets).tolist(), paths.closed.tolist()) == ([3, 1, 2], [True, False, False])


def test_layers_and_colours_become_labels():
    drawing = read(
        '<style>.k{stroke:rgb(0 128 255)!important}</style><g i:groupmode="layer" i:label="Cut" color="lime">'
        '<path class="k" style="stroke:red" d="M0 0H1"/><path fill="currentColor" id="p" d="M0 0H2"/></g>'
        '<path stroke="black" fill="red" d="M0 0H3"/><use href="#p" stroke="#F80"/>'
    )
    assert labels_of(drawing) == [Label("Cut", "#0080ff"), Label("Cut", "#00ff00"), Label(), Label("", "#ff8800")]


def test_illustrators_outer_groups_are_layers():
    drawing = read(f'<g id="Cut_x20_1"><g id="inner">{LINE}</g></g><g id="g12">{LINE}</g>')
    assert labels_of(drawing) == [Label("Cut 1"), Label()]


def test_what_is_left_out_is_counted():
    drawing = read(
        f'<g id="t" clip-path="circle(50%)"><text>A</text>{LINE}</g><use href="#t"/><image href="a.png"/>'
        '<use href="#gone"/><rect width="9" height="9" fill="none"/><circle r="0"/><g display="none"/>'
    )
    once = ["images", "references to nothing", "shapes with neither stroke nor fill", "shapes with no size"]
    assert drawing.skipped == {"texts": 2, "clippings": 2, "hidden elements": 1} | dict.fromkeys(once, 1)


def test_drawing_with_no_paint_at_all_is_still_read():
    assert read(f'<g fill="none">{LINE}</g>').length() == 10


def test_other_files_are_never_opened(tmp_path):
    other = tmp_path / "other.svg"
    other.write_text(text_of('<path id="p" d="M0 0H99"/>'))
    drawing = read(f'{LINE}<use href="{other.as_uri()}#p"/>')
    assert (drawing.length(), drawing.skipped) == (10, {"references outside the file": 1})
    with pytest.raises(GeometryError, match="never opened"):
        parse_svg(f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{other.as_uri()}">]>{text_of("&e;")}'.encode())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("declared", ["", '\n<?xml version="1.0" encoding="UTF-8"?>'])
def test_any_encoding_gives_the_same_drawing(encoding, declared):
    data = (declared + text_of('<g id="Été"><path d="M0 0\r\nH10"/></g>')).encode(encoding)
    for drawing in map(parse_svg, (data, gzip.compress(data))):
        assert (drawing.length(), labels_of(drawing)) == (10, [Label("Été")])


def test_illustrators_entities_are_expanded():
    assert parse_svg(('<!DOCTYPE svg [<!ENTITY d "M0 0H10">]>' + text_of('<path d="&d;"/>')).encode()).length() == 10


def tower(levels, width):
    """Groups that each use the one before `width` times."""
    uses = ["".join(f'<use href="#g{k}" x="{n}"/>' for n in range(width)) for k in range(levels)]
    groups = "".join(f'<g id="g{k + 1}">{row}</g>' for k, row in enumerate(uses))
    return f'<defs><g id="g0">{LINE}</g>{groups}</defs><use href="#g{levels}"/>'


def test_references_expand_up_to_the_limits():
    assert box(read(tower(4, 10))) == [0, 0, 46, 0]
    assert read(tower(63, 1)).length() == 10


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<g id="a"><use href="#b"/></g><g id="b"><use href="#a"/></g>', "loop"),
        ('<use id="a" href="#a"/>', "loop"),
        (tower(30, 10), "limit is 2,000,000"),
        (tower(64, 1), "limit of 64"),
        ("<g>" * 5000 + "</g>" * 5000, "nested deeper"),
        ('<path id="leaf" d="M0 0L5 5 L7"/>', "'leaf'.*takes 2 numbers"),
        ('<path d="M0 0L5 5 X 1 1"/>', "'X 1 1'"),
        ('<path d="M0 0A5 5 0 2 0 1 1"/>', "flags"),
        ('<path d="L5 5"/>', "start it with M"),
        ('<circle r="NaN"/>', "finite"),
        ('<path d="M0 0L1e999 0"/>', "too large"),
        ('<polygon points="0 0 1 1 2"/>', "pairs"),
        ('<g transform="rotate3d(1,1,0,9deg)"/>', "not a transform"),
        ('<g transform="translate(NaN,0)"/>', "finite"),
        ('<g transform="scale(1e50)">' * 9 + LINE + "</g>" * 9, "finite"),
    ],
    ids=lambda value: value[:24],
)
def test_faults_are_refused_with_their_cause(body, cause):
    with pytest.raises(GeometryError, match=cause):
        read(body)


def test_references_that_differ_in_style_cannot_expand_for_ever():
    body = re.sub(r'"#g(\d+)" x="(\d)"', r'"#g\1" font-size="1.\1\2em"', tower(30, 10)).replace(LINE, "")
    with pytest.raises(GeometryError, match="expand past the limit"):
        read(body)


def test_entities_that_expand_past_the_limit_are_refused():
    entities = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(10))
    with pytest.raises(GeometryError, match="expand past the limit"):
        parse_svg(f'<!DOCTYPE svg [<!ENTITY e0 "leaf">{entities}]>{text_of("<text>&e10;</text>")}'.encode())


def test_file_cut_off_anywhere_is_refused():
    data = text_of(SCENES[5]).encode()
    for end in range(1, len(data), 7):
        with pytest.raises(GeometryError, match="cut off"):
            parse_svg(data[:end])


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_a_drawing_or_a_refusal():
    words = [*'-.,e%#(){}[]:;>" 0zAM²', "1e59", "1e-300", "nan", '" transform="scale(1e-200)', '" style="fill:rgb(']
    texts = [text_of(body) for seed, scene in enumerate(SCENES) for body in mutants(scene, words, 120, seed)]
    texts += [text_of(LINE, page) for page in mutants(PAGE, words, 200)]
    drawings = [outcome(parse_svg, text.encode()) for text in texts]
    assert 100 < drawings.count(None) < len(drawings) - 100
    assert all(np.isfinite(box(drawing)).all() for drawing in drawings if drawing is not None)
