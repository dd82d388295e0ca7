"""The flags that say how drawings are read."""

import argparse
from contextlib import AbstractContextManager

from ..geometry.formats.units import units_for_all


def add_units(parser: argparse.ArgumentParser) -> None:
    """Add `--dpi` and `--unit`, which hold for every drawing that the command reads."""
    text = "The px in an inch, for an SVG that states no true size (default: as in the program that saved it, or 96)"
    parser.add_argument("--dpi", type=float, metavar="N", help=text)
    text = "The unit of a drawing's coordinates, whatever the file says: mm, cm, m, in, ft, pt or px"
    parser.add_argument("--unit", metavar="NAME", help=text)


def units_of(arguments: argparse.Namespace) -> AbstractContextManager[None]:
    """The block within which drawings are read as the flags ask."""
    return units_for_all(getattr(arguments, "dpi", None), getattr(arguments, "unit", None), by_flags=True)
