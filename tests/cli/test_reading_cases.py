"""Files as other programs save them, through the commands."""

import json
from pathlib import Path

import pytest

SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">{}</svg>'
OBLONG, INNER = "M0 0H60V40H0Z", "M10 10H30V30H10Z"


def test_each_public_case_has_its_values(cli, shared):
    for name, expected in json.loads((shared / "cases/reading/expected.json").read_text()).items():
        status, out, notes = cli("info", shared / "cases/reading" / name, "--json")
        facts = json.loads(out) | {"note": bool(notes)}
        assert status == 0, name
        for key in expected.keys() - {"why"}:
            assert facts[key] == (expected[key] if key == "layers" else pytest.approx(expected[key], rel=1e-5)), name


def test_dpi_holds_for_the_drawings_that_a_grammar_names(cli):
    Path("a.svg").write_text('<svg><path d="M0 0H300"/></svg>')
    Path("g.toml").write_text('start = "a.svg"')
    assert "--dpi" in cli("apply", "g.toml", "-o", "o.svg")[2]
    assert cli("apply", "g.toml", "--dpi", 300, "-o", "o.svg")[0] == 0
    assert json.loads(cli("info", "o.svg", "--json")[1])["length"] == pytest.approx(25.4)


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0H60V40H0"/>',
        f'<path d="{OBLONG}{INNER}"/>',
        '<path d="M0 0H40V40H0Z"/><path d="M30 0H60V40H30Z"/>',
        f'<rect width="99" height="99" fill="#fff"/><path fill="none" stroke="red" d="{OBLONG}{OBLONG}"/>',
    ],
)
def test_sections_outlines_and_fills_are_the_oblong_that_the_file_shows(cli, body):
    def results(name):
        lines = (
            f"vase --section {name} --wall 0 -o v.stl",
            f"fretwork grid.svg --outline {name} --frame 3 -o f.dxf",
            f"convert {name} --filled -o c.dxf",
            "info c.dxf",
        )
        return [cli(*line.split())[:2] for line in lines]

    Path("grid.svg").write_text(SVG.format('<path d="M20 0V40M0 20H60" stroke="red" fill="none"/>'))
    Path("plain.svg").write_text(SVG.format(f'<path d="{OBLONG}"/>'))
    Path("odd.svg").write_text(SVG.format(body))
    odd, plain = results("odd.svg"), results("plain.svg")
    assert odd[:3] == plain[:3] and not any(status for status, _ in odd)
    assert "Area     2400 mm2" in odd[3][1]


def test_fretwork_fills_what_the_file_fills(cli):
    Path("a.svg").write_text(SVG.format(f'<path d="{OBLONG}M40 9h9v9h-9z"/><path fill="#fff" d="{INNER}"/>'))
    facts = json.loads(cli("fretwork", "a.svg", "--fill", "--width", 2, "--join", "miter", "-o", "f.dxf", "--json")[1])
    assert facts["area"] == pytest.approx(62 * 42 - 18 * 18)
