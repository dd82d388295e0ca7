"""The size of a vase or a surface, and what a vase holds."""

from bpy.types import Context, Object, Scene, UILayout

from ... import layouts
from ...live import figures
from ...scene.narrowing import sure
from ...scene.state import data_of
from ...scene.units import length_text, millimetres_per_unit


def printed_size(obj: Object, scene: Scene) -> tuple[list[float], float | None]:
    """The object's size in millimetres along its own axes, and its capacity in millilitres. A surface has none."""
    measured, unit, matrix = figures(sure(data_of(obj))), millimetres_per_unit(scene), obj.matrix_world
    size = [abs(length * scale) * unit for length, scale in zip(measured["size"], matrix.to_scale()[:], strict=True)]
    return size, measured["capacity"] * abs(matrix.determinant()) * unit**3 / 1000 if "capacity" in measured else None


def draw_readings(layout: UILayout, context: Context, obj: Object) -> None:
    if "size" not in figures(sure(data_of(obj))):
        return
    scene = sure(context.scene)
    size, capacity = printed_size(obj, scene)
    rows = {"Size": length_text(scene, *(round(length, 1) / millimetres_per_unit(scene) for length in size))}
    if capacity is not None:
        rows["Holds"] = f"{capacity:,.0f} ml" if capacity >= 10 else f"{capacity:.2g} ml"
    layouts.length_unit(layouts.readings(layout, **rows), context)
