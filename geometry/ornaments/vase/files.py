"""Profiles and sections from files."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ... import formats
from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...formats.files import FilePath
from ...formats.tables import read_profile_table
from ...parameters.vase import SwungParameters
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Label
from .profiles import fitted_section, profile_through


def load_profile(path: FilePath, parameters: SwungParameters) -> NurbsCurve:
    """A profile from a table of its control points, or from a drawing of it in which the axis is x = 0."""
    if Path(path).suffix.lower() in formats.READABLE:
        return _only_path(path, "profile")
    table = read_profile_table(path)
    return profile_through(table.points, parameters, table.weights)


def load_section(path: FilePath) -> NurbsCurve:
    """The one closed path of a drawing, as a `fitted_section`."""
    return fitted_section(_only_path(path, "section"))


def _only_path(path: FilePath, role: str) -> NurbsCurve:
    drawing = replace(formats.read_drawing(path).labelled(Label()), paths=None)
    paths = drawing.joined(1e-5 * drawing.size())
    if len(paths) != 1:
        raise GeometryError(f"A {role} is one path, and {path} has {len(paths)}: join or delete some")
    (chains,) = chains_of_drawing(drawing, paths)
    (curve,) = chains.curves()
    return curve.with_points(np.vstack([curve.points[:-1], curve.points[0]])) if chains.closed[0] else curve
