"""Draw a flower of elliptic petals."""

import argparse

from ...geometry.ornaments.flower import flower
from ...geometry.parameters.flower import PRESETS, FlowerParameters
from ...geometry.planar.drawing import Drawing
from ..flags import add_flags, choice_name, read_flags
from ..outputs import add_output, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--preset", type=choice_name, choices=list(PRESETS), help="Values to start from")
    add_flags(parser, FlowerParameters)
    add_output(parser, ".svg, .dxf, .pdf or .step")


def run(arguments: argparse.Namespace) -> None:
    given = read_flags(arguments, PRESETS.get(arguments.preset, FlowerParameters()))
    curve = flower(given.a, given.b, given.c, given.pairs)
    write_lines(arguments, Drawing.from_curves([curve]))
    print(f"{arguments.output}: length {curve.length():.6g} mm, area {curve.area():.6g} mm2")
