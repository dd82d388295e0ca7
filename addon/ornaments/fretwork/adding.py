"""Setting up a new fretwork: lines to start from, a size that suits them, and the library's finishes."""

from dataclasses import replace

import numpy as np
from bpy.types import Context, Object
from mathutils import Matrix

from ....geometry.parameters.finishes import Finish
from ....geometry.parameters.fretwork import FretworkParameters
from ....geometry.planar.drawing import Drawing, Label
from ... import live
from ...live.moment import carry
from ...live.ornament import ORNAMENTS
from ...live.properties import write_parameters
from ...scene import objects
from ...scene.materials import material_for
from ...scene.narrowing import mesh_of, sure
from ...scene.spline_writing import write_drawing
from ...scene.state import settings_of_data


def roundel() -> Drawing:
    """Six circles of radius ½ round a seventh, and a ring through their outer crossings."""
    circles = [(0j, np.sqrt(0.75)), (0j, 0.5), *((np.exp(1j * np.pi * (k + 0.5) / 3) / 2, 0.5) for k in range(6))]
    return Drawing.from_arrays(arcs=[(z.real, z.imag, r, r, 0, 0, 2 * np.pi) for z, r in circles])


def suited_to(lines: Drawing, width: float | None = None) -> FretworkParameters:
    """The defaults, at the scale of a width. Without one, bars leave most of the lines' box open."""
    across, height = np.ptp(lines.bounds(), axis=0).tolist()
    size = max(across, height)
    if width is None:
        cell = 2 * max(across * height, size**2 / 20) / lines.length()
        width = float(f"{min(size / 40, cell / 7):.2g}")
    usual = FretworkParameters()
    return replace(usual.scaled(width / usual.width), across=across or size, height=height or size)


def new_lines(context: Context, owner: Object, drawing: Drawing) -> Object:
    """A curve that the fretwork carries."""
    obj: Object = objects.new_object(context, "Fretwork Lines", "CURVE", np.eye(4))
    write_drawing(obj.data, drawing)
    carry(owner, obj)
    return obj


def step_back(lines: Object) -> None:
    """Show an object as wire and leave it out of renders, since its own fill or bevel would poke through the bars."""
    if not lines.library:
        lines.display_type, lines.hide_render = "WIRE", True


def add_finish(context: Context, lines: Object, finish: Finish, scale: float) -> Object:
    """A fretwork that carries a library grammar, with the finish's millimetres multiplied by the scale."""
    with live.paused():
        obj: Object = live.new_ornament(context, ORNAMENTS["fretwork"], lines.matrix_world)
        mesh = mesh_of(obj)
        obj.name = mesh.name = f"{lines.name} Fretwork"
        settings = settings_of_data(mesh)
        write_parameters(settings, finish.parameters.scaled(scale))
        settings.lines.add().object = lines
        for name, share in finish.widths.items():
            item = settings.widths.add()
            item.name, item.width = name, share * settings.width
        mesh.materials.append(material_for(Label(*finish.material)))
        carry(obj, lines)
        lines.matrix_basis = Matrix()
        sure(context.view_layer).update()
        step_back(lines)
    live.refresh(mesh)
    return obj
