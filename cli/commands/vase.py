"""Make a printable vase: a flower, or any closed curve, swung along a profile."""

import argparse
from dataclasses import replace
from pathlib import Path

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.formats.step import StepFile
from ...geometry.ornaments.vase.body import make_vase
from ...geometry.ornaments.vase.files import add_solid, load_profile, load_section
from ...geometry.parameters.vase import PRESETS, VaseParameters
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--style",
        type=choice_name,
        choices=list(PRESETS),
        metavar="NAME",
        help=f"A whole design to start from: {', '.join(PRESETS)}",
    )
    parser.add_argument(
        "--profile",
        type=Path,
        metavar="FILE",
        help="Instead of a preset: a table of control points x, z, or an SVG or DXF of one path beside the axis x = 0",
    )
    parser.add_argument(
        "--section",
        type=Path,
        metavar="FILE",
        help="Instead of the flower: an SVG or DXF of one closed path, which is centred and reaches out to the profile",
    )
    add_flags(parser, VaseParameters)
    add_output(parser, "stl, obj, 3mf, step")
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    suffix = formats.checked_suffix(arguments.output, formats.MESHES + formats.STEP, "write a vase to")
    if arguments.profile and arguments.preset:
        raise GeometryError("A vase has one profile: give --preset or --profile, not both")
    style = PRESETS.get(arguments.style, VaseParameters())
    # A style's height is that of its own profile.
    given = read_flags(arguments, replace(style, height=0.0) if arguments.profile else style)
    profile = load_profile(arguments.profile, given) if arguments.profile else None
    vase = make_vase(given, profile, load_section(arguments.section) if arguments.section else None)
    if suffix in formats.STEP:
        add_solid(file := StepFile(), arguments.output.stem, vase)
        file.write(arguments.output)
    else:
        formats.write_mesh(arguments.output, vase.mesh)
    if vase.note:
        note(vase.note)
    size = " x ".join(f"{length:.4g}" for length in vase.size())
    print(f"{arguments.output}: {size} mm, holds {vase.capacity / 1000:.4g} ml")
