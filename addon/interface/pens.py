"""Drawing lines of an even width, flat shapes and text over the 3D viewport."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, cast

import blf
import gpu
import numpy as np
from bpy.types import Context, SpaceView3D
from gpu_extras.batch import batch_for_shader

from ...geometry.base.arrays import Complexes, Floats, to_points
from ..scene.narrowing import sure

Color = tuple[float, float, float, float]

WHITE, RIM = (1.0, 1.0, 1.0, 1.0), (0.03, 0.03, 0.05, 0.9)


class Style(NamedTuple):
    """How lines look."""

    color: Color
    width: float


def _line_shader() -> gpu.types.GPUShader:
    return cast(gpu.types.GPUShader, gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR"))


def line_batch(ends: Floats) -> gpu.types.GPUBatch:
    """Lines for a `pen`, from their ends: (2n, 3)."""
    return batch_for_shader(_line_shader(), "LINES", {"pos": _buffer(ends)})


def _buffer(points: Floats) -> Sequence[float]:
    return cast(Sequence[float], np.ascontiguousarray(points, np.float32))


@contextmanager
def pen(context: Context) -> Iterator[Callable[[gpu.types.GPUBatch, Style], None]]:
    """Gives a function that draws a batch of lines, unless the viewport's overlays are off."""
    shader, region = _line_shader(), sure(context.region)

    def draw(batch: gpu.types.GPUBatch, style: Style) -> None:
        if cast(SpaceView3D, context.space_data).overlay.show_overlays:
            shader.uniform_float("color", style.color)
            shader.uniform_float("lineWidth", style.width * sure(context.preferences).system.pixel_size)
            batch.draw(shader)

    shader.bind()
    shader.uniform_float("viewportSize", (region.width, region.height))
    gpu.state.blend_set("ALPHA")
    try:
        yield draw
    finally:
        gpu.state.blend_set("NONE")


def fill(triangles: Complexes, color: Color) -> None:
    """Fill triangles that are given in pixels."""
    shader = cast(gpu.types.GPUShader, gpu.shader.from_builtin("UNIFORM_COLOR"))
    shader.bind()
    shader.uniform_float("color", color)
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, "TRIS", {"pos": _buffer(to_points(triangles.ravel()))}).draw(shader)
    gpu.state.blend_set("NONE")


def write(context: Context, text: str, foot: complex, color: Color = WHITE) -> None:
    """A line of text on a dark ground, centred above a place that is given in pixels."""
    if not np.isfinite(foot):
        return
    size = 12 * sure(context.preferences).system.ui_scale
    blf.size(0, size)
    half = cast(Sequence[float], blf.dimensions(0, text))[0] / 2
    corners = foot + (half + size / 3) * np.array([-1, 1, 1, -1]) + 1.5j * size * np.array([0, 0, 1, 1])
    fill(corners[[0, 1, 2, 0, 2, 3]], (*RIM[:3], 0.7))
    blf.color(0, *color)
    blf.position(0, round(foot.real - half), round(foot.imag + 0.4 * size), 0)
    blf.draw(0, text)
