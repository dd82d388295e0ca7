from pathlib import Path

import pytest

PAGE = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="1mm" height="1mm" viewBox="0 0 1 1"><circle cx="30" r="9"/>{}</svg>'
)
GRAMMAR = 'start = "a.svg"\n[[rule]]\nleft = { circle = 1 }\nright = { circle = 2 }\n'


@pytest.mark.parametrize(
    "line",
    [
        "find a.svg a.svg",
        "apply g.toml -o o.svg",
        "apply g.toml a.svg -o o.svg",
        "gardener a.svg --slack 5",
        "vase --section a.svg --wall 0 -o o.stl",
    ],
)
def test_every_command_that_reads_a_drawing_says_once_what_it_left_out(cli, line):
    Path("a.svg").write_text(PAGE.format("<text>Hello</text>"))
    Path("g.toml").write_text(GRAMMAR)
    status, _, err = cli(*line.split())
    assert (status, err) == (0, "arabesque: a.svg: left out 1 text\n")


def test_an_empty_design_has_no_matches(cli):
    Path("a.svg").write_text(PAGE.format(""))
    Path("empty.svg").write_text("<svg/>")
    assert cli("find", "a.svg", "empty.svg", "--json")[:2] == (0, '{"count": 0, "near": 0, "matrices": []}\n')
