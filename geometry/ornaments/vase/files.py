"""Profiles and sections from files, and vases in files."""

from pathlib import Path

import numpy as np

from ... import formats
from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...base.notes import note
from ...curves.curve import NurbsCurve
from ...formats.files import FilePath
from ...formats.step import StepFile
from ...formats.tables import read_profile_table
from ...parameters.vase import SwungParameters
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing, Label
from ...planar.mending import joined_within, mended
from ...planar.shown import as_shown, filled_outlines
from .profiles import fitted_section, profile_through
from .vase import Vase


def load_profile(path: FilePath, parameters: SwungParameters) -> NurbsCurve:
    """A profile from a table of its control points, or from a drawing of it in which the axis is x = 0."""
    if Path(path).suffix.lower() in formats.READABLE:
        return _only_path(_in_paths(formats.read_drawing(path)), path, "profile")
    table = read_profile_table(path)
    return profile_through(table.points, parameters, table.weights)


def load_section(path: FilePath) -> NurbsCurve:
    """The one closed path of a drawing, or else the one outline of what it fills, as a `fitted_section`."""
    drawing = formats.read_drawing(path)
    lines = _in_paths(as_shown(drawing))
    if len(lines.joined()) > 1 and len((outline := filled_outlines(drawing, by_label=False)).joined()) == 1:
        note(f"{Path(path).name} has {len(lines.joined()):,} paths: the section is the outline of what they fill")
        lines = outline
    return fitted_section(_only_path(lines, path, "section"))


def write_vase(path: FilePath, vase: Vase) -> str:
    """Write STL, OBJ, 3MF or STEP, and say what the format leaves out, if anything."""
    if formats.checked_suffix(path, formats.MESHES + formats.STEP, "write a vase to") in formats.MESHES:
        formats.write_mesh(path, vase.mesh)
        return "A mesh leaves out the ornament that is laid on as curves: write STEP for those" * bool(
            vase.carving.curves
        )
    left_out = add_solid(file := StepFile(), Path(path).stem, vase)
    if vase.carving.curves:
        file.add_curves(f"{Path(path).stem} curves", vase.curves)
    file.write(path)
    return left_out


def add_solid(file: StepFile, name: str, vase: Vase, matrix: Floats | None = None) -> str:
    """Add the plain body under an affine 4 × 4 matrix, and say what that leaves out, if anything."""
    _add_body(file, name, vase, np.eye(4) if matrix is None else matrix)
    kinds = [f"the {kind}" for kind in vase.carving.kinds]
    listed = " and ".join(filter(None, [", ".join(kinds[:-1]), *kinds[-1:]]))
    return (
        listed
        and f"STEP holds the plain body of “{name}”, and leaves out {listed}: write STL, OBJ or 3MF for all of it"
    )


def _add_body(file: StepFile, name: str, vase: Vase, matrix: Floats) -> None:
    """Add surfaces of revolution if the vase is round and the matrix keeps it so, and else its tubes."""
    axes = matrix[:3, :3]
    scales = np.linalg.norm(axes, axis=0)
    outline = vase.meridian()
    if not outline or np.abs(axes.T @ axes / np.outer(*[scales[[0, 0, 2]]] * 2) - np.eye(3)).max() > 1e-6:
        file.add_solid(name, [tube.transformed(matrix) for tube in vase.tubes()], vase.open_ends)
        return
    frame, up = matrix.copy(), axes[:, 2] / scales[2]
    across = np.cross(np.cross(up, axes[:, 0]), up)
    across /= np.linalg.norm(across)
    frame[:3, :3] = np.column_stack([across, np.cross(up, across), up])
    file.add_revolved(name, [curve.with_points(curve.points * scales[[0, 2]]) for curve in outline], frame)


def _in_paths(drawing: Drawing) -> Drawing:
    return mended(joined_within(drawing.labelled(Label()), 1e-5 * drawing.size()))


def _only_path(drawing: Drawing, path: FilePath, role: str) -> NurbsCurve:
    paths = drawing.joined()
    if len(paths) != 1:
        raise GeometryError(f"A {role} is one path, and {path} has {len(paths)}: join or delete some")
    (chains,) = chains_of_drawing(drawing, paths)
    (curve,) = chains.curves()
    return curve.with_points(np.vstack([curve.points[:-1], curve.points[0]])) if chains.closed[0] else curve
