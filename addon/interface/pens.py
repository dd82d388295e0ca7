"""Drawing lines of an even width over the 3D viewport."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, cast

import gpu
from bpy.types import Context, SpaceView3D

from ..scene.narrowing import sure


class Style(NamedTuple):
    """How lines look."""

    color: tuple[float, float, float, float]
    width: float


def line_shader() -> gpu.types.GPUShader:
    """The shader for which batches of lines are made."""
    return cast(gpu.types.GPUShader, gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR"))


@contextmanager
def pen(context: Context) -> Iterator[Callable[[gpu.types.GPUBatch, Style], None]]:
    """Gives a function that draws a batch of lines, unless the viewport's overlays are off."""
    shader, region = line_shader(), sure(context.region)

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
