"""Make a printable vase: a flower, or any closed curve, swung along a profile, with ornament if wanted.

Each --ornament starts a band, and the flags of a band that follow it are its own. Loose pieces and thin webs are
counted on stderr.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.curves.curve import NurbsCurve
from ...geometry.ornaments.vase.design import make_vase
from ...geometry.ornaments.vase.files import load_profile, load_section, write_vase
from ...geometry.ornaments.vase.saucer import make_saucer
from ...geometry.parameters.band import TILES, BandParameters
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.vase import FOOT_SECTIONS, SECTIONS, STYLES, VaseParameters
from ...geometry.planar.drawing import Drawing
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output

_BAND_FLAGS = [name for name in settings_of(BandParameters) if name != "tile"]


class _StartBand(argparse.Action):
    """Sets the last band's flags aside. Those that come before the first --ornament are the first band's."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        if namespace.ornament is not None:
            namespace.earlier = [*namespace.earlier, _flags_of_band(namespace)]
            vars(namespace).update(dict.fromkeys(_BAND_FLAGS))
        namespace.ornament = value


def _flags_of_band(arguments: argparse.Namespace) -> argparse.Namespace:
    return argparse.Namespace(**{name: getattr(arguments, name) for name in ("ornament", *_BAND_FLAGS)})


def configure(parser: argparse.ArgumentParser) -> None:
    text = f"A whole design to start from: {', '.join(STYLES)}"
    parser.add_argument("--style", type=choice_name, choices=list(STYLES), metavar="NAME", help=text)
    text = "Instead of a preset: a table of control points x, z, or an SVG or DXF of one path beside the axis x = 0"
    parser.add_argument("--profile", type=Path, metavar="FILE", help=text)
    text = "round, flower, or an SVG or DXF of one closed path, which is centred and reaches out to the profile"
    parser.add_argument("--section", metavar="FILE", help=text)
    parser.add_argument("--foot", metavar="FILE", help="Another section at the foot: round, flower, or a file")
    add_flags(parser, VaseParameters, skip=("section_shape", "foot_shape"))
    parser.add_argument("--saucer", type=Path, metavar="FILE", help="Also write the matching saucer to this file")
    add_output(parser, "stl, obj, 3mf, step")
    add_units(parser)
    bands = parser.add_argument_group("a band of ornament")
    text = f"An SVG or DXF file with the tile, or one of: {', '.join(TILES)}. May be repeated"
    bands.add_argument("--ornament", action=_StartBand, metavar="FILE", help=text)
    add_flags(bands, BandParameters, skip=("tile",))
    parser.set_defaults(earlier=[])


def run(arguments: argparse.Namespace) -> None:
    for path in filter(None, (arguments.output, arguments.saucer)):
        formats.checked_suffix(path, formats.MESHES + formats.STEP, "write a vase to")
    if arguments.profile and arguments.preset:
        raise GeometryError("A vase has one profile: give --preset or --profile, not both")
    if arguments.saucer and arguments.saucer.resolve() == arguments.output.resolve():
        raise GeometryError("The saucer would replace the vase: give it a file of its own")
    style = STYLES.get(arguments.style, VaseParameters())
    # A style's height is that of its own profile.
    given = read_flags(arguments, replace(style, height=0.0) if arguments.profile else style)
    if arguments.fitting_size is not None and arguments.fitting is None:
        given = replace(given, fitting="custom")
    upper, section = _section(arguments.section, list(SECTIONS), given.section_shape)
    lower, foot = _section(arguments.foot, list(FOOT_SECTIONS), given.foot_shape)
    bands, ornaments = _bands(arguments, given.bands)
    given = replace(given, section_shape=upper, foot_shape=lower, bands=bands)
    profile = load_profile(arguments.profile, given) if arguments.profile else None
    made = {arguments.output: make_vase(given, profile, section, foot=foot, ornaments=ornaments)}
    if arguments.saucer:
        made[arguments.saucer] = make_saucer(given, profile, section, foot=foot)
    for path, vase in made.items():
        for text in filter(None, [write_vase(path, vase), vase.note, *vase.warnings()]):
            note(text)
        size = " x ".join(f"{length:.4g}" for length in vase.size())
        holes = f", {formats.counted({'holes': vase.carving.holes})}" * bool(vase.carving.holes)
        print(f"{path}: {size} mm, holds {vase.capacity / 1000:.4g} ml{holes}")


def _section(text: str | None, names: Sequence[str], usual: str) -> tuple[str, NurbsCurve | None]:
    """The built-in section's name, and the curve if a file is named."""
    if text and choice_name(text) in names:
        return choice_name(text), None
    if text and not Path(text).suffix:
        raise GeometryError(f"There is no section called {text!r}: use {', '.join(names)}, or an SVG or DXF file")
    return usual, load_section(text) if text else None


def _bands(
    arguments: argparse.Namespace, own: tuple[BandParameters, ...]
) -> tuple[tuple[BandParameters, ...], list[Drawing | None]]:
    """Ornaments replace a style's own bands. Without any, the flags change its first."""
    if arguments.ornament is None:
        for name in (name for name in _BAND_FLAGS if getattr(arguments, name) is not None and not own):
            raise GeometryError(f"--{name.replace('_', '-')} is for a band of ornament: add --ornament FILE")
        return (*(read_flags(arguments, band) for band in own[:1]), *own[1:]), []
    bands, drawings = [], list[Drawing | None]()
    for flags in (*arguments.earlier, _flags_of_band(arguments)):
        name, is_built_in = choice_name(flags.ornament), not Path(flags.ornament).suffix
        if is_built_in and name not in TILES:
            raise GeometryError(
                f"There is no tile called {flags.ornament!r}: name a file, or one of {', '.join(TILES)}"
            )
        bands.append(read_flags(flags, BandParameters(name) if is_built_in else BandParameters()))
        drawings.append(None if is_built_in else formats.read_drawing(flags.ornament, needed=True))
    return tuple(bands), drawings
