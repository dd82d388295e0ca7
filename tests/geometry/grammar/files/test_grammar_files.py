import math
import random
import re

import numpy as np
import pytest

from arabesque.geometry import Drawing, GeometryError, Label, Shape, library_grammar, write_drawing
from arabesque.geometry.grammar import library
from arabesque.geometry.grammar.derivation import derive
from arabesque.geometry.grammar.files.reader import parse_grammar, read_grammar
from arabesque.geometry.grammar.files.writer import grammar_text
from arabesque.geometry.grammar.program import outline

RULE = '[[rule]]\nname = "Ring"\nleft = { circle = 1 }\nright = []\n'
PI = math.pi


def drawn(shape, more=""):
    return parse_grammar(f"start = {shape}\n{more}\n{RULE}").start


@pytest.mark.parametrize(
    ("shape", "length", "box"),
    [
        ('{ line = [[0, 0], [3, 4], "10 @ 90"] }', 5 + math.sqrt(45), [0, 0, 3, 10]),
        ('{ polygon = [[0, 0], ["2*2", 0], [0, "sqrt(3^2)"]] }', 12, [0, 0, 4, 3]),
        ("{ rectangle = [4, 2], turn = 90, at = [1, 0] }", 12, [0, -2, 2, 2]),
        ("{ regular = 6, radius = 2, skip = 3 }", 24, [-2, -math.sqrt(3), 2, math.sqrt(3)]),
        ("{ circle = 2, angles = [90, 0] }", PI, [0, 0, 2, 2]),
        ("{ ellipse = [1, 2], scale = [2, 1] }", 4 * PI, [-2, -2, 2, 2]),
        ("{ arc = [[1, 0], [0, -1], [0, 1]] }", 1.5 * PI, [-1, -1, 1, 1]),
        ("{ arc = [[1, 0], [0, 1], [-1, 0]] }", PI, [-1, 0, 1, 1]),
        ("{ bezier = [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [3, 2], [3, 3]] }", 6, [0, 0, 3, 3]),
        ('{ nurbs = [[1, 0], [1, 1], [0, 1]], degree = 2, weights = [1, "cos(45)", 1] }', PI / 2, [0, 0, 1, 1]),
        ("{ flower = [1, 0.3, 0.4] }", 8.4821418550, [-1, -1, 1, 1]),
        ("{ gardener = [[0, 0]], slack = 4 }", 4 * PI, [-2, -2, 2, 2]),
        ("{ circle = 1, at = [3, 1], mirror = true }", 4 * PI, [-4, 0, 4, 2]),
        ("{ circle = 1, at = [3, 0], around = 4, grid = [2, 1], spacing = 10 }", 16 * PI, [-9, -4, 9, 4]),
        ("{ shape = [{ circle = 1 }, { point = [5, 0] }], scale = 2 }", 4 * PI, [-2, -2, 10, 2]),
    ],
)
def test_a_figure_has_its_length_and_its_place(shape, length, box):
    drawing = drawn(shape)
    assert drawing.length() == pytest.approx(length)
    assert np.concatenate(drawing.bounds()) == pytest.approx(box, abs=1e-12)


def test_a_scroll_holds_the_published_transition():
    drawing = drawn("{ scroll = [[0, 0, 1], [3, 0, 1]], turns = 0 }")
    assert sum(curve.length() for curve in drawing.curves) == pytest.approx(4.1750336255)


def test_a_layer_brings_its_colour():
    drawing = drawn('[{ circle = 1, layer = "Gold" }, { circle = 2, color = "#F00" }]', '[layers]\nGold = "#c8962e"')
    assert [drawing.labels[k] for k in drawing.element_labels] == [Label("Gold", "#c8962e"), Label("", "#ff0000")]


def test_sides_in_files_are_found_beside_the_grammar_and_keep_the_designs_colour(tmp_path):
    def rings(name, radii, label):
        write_drawing(
            tmp_path / name, Drawing.from_arrays(arcs=[[5, 5, r, r, 0, 0, 2 * PI] for r in radii], labels=[label])
        )

    rings("design.svg", [40], Label("Cut", "#0000ff"))
    rings("left.svg", [4], Label("Layer 1", "#000000"))
    rings("right.dxf", [4, 1], Label("Sketch"))
    (tmp_path / "g.toml").write_text('start = "design.svg"\n[[rule]]\nleft = "left.svg"\nright.file = "right.dxf"')
    design = derive(read_grammar(tmp_path / "g.toml")).design
    assert design.labels == (Label("Cut", "#0000ff"),)
    assert sorted(design.arcs[:, 2]) == pytest.approx([10, 40])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RULE + "where = all", "line 5: .*not valid TOML.*needs quotes"),
        (RULE + "where = “all”", "line 5: .*straight quotes"),
        (RULE + 'were = "all"', 'line 5, rule "Ring": .*Did you mean "where"'),
        (RULE + 'where = "top"', 'line 5, rule "Ring", where: Where must be one of all, first'),
        (RULE + "repeat = 1.5", "line 5, .*whole number"),
        (RULE + "chance = nan", "line 5, .*finite"),
        (RULE + 'mirror = "no"', "line 5, .*true or false"),
        (RULE + "min_scale = 2\nmax_scale = 1", "line 5, .*swap them"),
        (RULE + "steps = 3", "line 5, .*Move steps to the top"),
        (RULE + RULE, "line 6, rule 2: Another rule"),
        (RULE + "[[rule]]\nleft = []\nright = []", 'line 6, rule "Rule 2", left: The left side is empty'),
        (RULE + "[[rule]]\nleft.circle = 1", 'line 5, rule "Rule 2": It has no right side'),
        ("format = 3\nnovelty = 1\n" + RULE, "line 1, format: .*update it"),
        ("seed = 1", "has no rule"),
        ('run = ["Rign"]\n' + RULE, 'line 1, run: No rule is called "Rign". Did you mean "Ring"'),
        ('start = "sqare"\n[shapes]\nsquare = []\n' + RULE, 'line 1, start: .*Did you mean "square"'),
        ('[shapes]\na = "b"\nb = ["a"]\n' + RULE, 'line 3, shape "b": .*made of itself'),
        ("[shapes]\nsteps = 3\n" + RULE, "line 2: Move steps to the top"),
        ("start = [{ circle = 1 }, { cirle = 1 }]\n" + RULE, 'line 1, start: part 2: .*Did you mean "circle"'),
        ("start = { circle = [0, 0, 1] }\n" + RULE, "place it with at"),
        ("start = { circle = \"__import__('os')\" }\n" + RULE, "is not a number"),
        ('start = { circle = "9^9^9" }\n' + RULE, "is not a number"),
        ("start = { flower = [1, 3, 1] }\n" + RULE, "line 1, start: flower: Petals overlap"),
        ('start = "missing.svg"\n' + RULE, "line 1, start: Cannot read .*missing.svg"),
        ("start = { regular = 9999, radius = 1, around = 9999 }\n" + RULE, "limit is 2,000,000"),
        ("start = " + "[" * 70 + "]" * 70 + "\n" + RULE, "more than 64 deep"),
        ("start = " + "[" * 9000, "nested too deeply"),
        ("<svg/>", "a drawing, not a grammar"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_wrong_file_is_refused_with_its_line_and_rule(text, message):
    with pytest.raises(GeometryError, match=message):
        parse_grammar(text)


def test_references_that_double_sixty_times_are_refused_before_they_fill_memory():
    shapes = "".join(f's{k + 1} = ["s{k}", "s{k}"]\n' for k in range(60))
    with pytest.raises(GeometryError, match="limit is 2,000,000"):
        parse_grammar("[shapes]\ns0 = { regular = 1000, radius = 1 }\n" + shapes + RULE)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_is_read(tmp_path, encoding):
    (tmp_path / "g.toml").write_bytes(('name = "Rosé"\n' + RULE).replace("\n", "\r\n").encode(encoding))
    assert read_grammar(tmp_path / "g.toml").name == "Rosé"


@pytest.mark.parametrize("name", library.names())
def test_a_written_grammar_reads_back_the_same(name):
    first = library_grammar(name)
    second = parse_grammar(grammar_text(first))
    assert (second.name, second.steps, second.seed, second.loop) == (first.name, first.steps, first.seed, first.loop)
    pairs = [(first.start, second.start)]
    for (depth, one), (other_depth, other) in zip(
        outline(first.instructions), outline(second.instructions), strict=True
    ):
        assert (depth, one.kind, one.name, one.settings, one.flow) == (
            other_depth,
            other.kind,
            other.name,
            other.settings,
            other.flow,
        )
        pairs += [(one.left, other.left), (one.right, other.right)]
    assert all(Shape.from_drawing(a, 1e-8) == Shape.from_drawing(b, 1e-8) for a, b in pairs)


def test_any_name_is_written_as_text():
    name = 'a"]\n[[rule]] \\ \x7f\t😀'
    grammar = parse_grammar("start = { point = [0, 0] }\n" + RULE)
    again = parse_grammar(grammar_text(grammar.but(name=name, start=grammar.start.labelled(Label(name)))))
    assert (again.name, again.start.labels[0].layer, again.start.points.tolist()) == (name, name, [[0, 0]])


ODD = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "true",
    '""',
    '"x"',
    "[]",
    "[[]]",
    "{}",
    "[{}]",
    "1979-05-27",
    "07:32:00",
]
ODD += ['"1/0"', '"(-1)^0.5"', '"a@b"', '"\\u0000.svg"', "9" * 400, "[0, 0]", '"sqrt(1, 2)"', "{ do = {} }", "2.5"]


def mutated(text, chance):
    tokens = [m.span() for m in re.finditer(r'"[^"\n]*"|-?[\d.]+|\w+|\[[^][\n]*\]|\{[^{}\n]*\}', text)]
    (start, end), (first, last) = chance.sample(tokens, 2)
    return text[:start] + chance.choice([chance.choice(ODD)] * 3 + [text[first:last]] * 2 + [""]) + text[end:]


def test_a_mutated_file_is_read_or_refused_and_never_crashes():
    chance, outcomes = random.Random(5), []
    texts = [library.path_of(name).read_text("utf-8") for name in library.names()]
    for _ in range(200):
        try:
            grammar = parse_grammar(mutated(chance.choice(texts), chance))
        except GeometryError as error:
            assert re.match("line |There is no setting", str(error)) and len(str(error)) < 600
            outcomes.append("refused")
        else:
            assert np.isfinite(grammar.start.bounds()).all()
            outcomes.append("read")
    assert min(outcomes.count("read"), outcomes.count("refused")) > 20


def test_the_manuals_grammar_and_figures_work(root):
    manual = (root / "docs" / "grammar-files.md").read_text("utf-8")
    example = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)[0]
    assert derive(parse_grammar(example)).design.length() == pytest.approx(sum(400 / 2 ** (k / 2) for k in range(5)))
    figures = re.findall(r"`(\{ (?!shape|file)\w+ = [^`]*\})`", manual)
    assert len(figures) == 12
    assert all(len(drawing) + len(drawing.points) for drawing in map(drawn, figures))
