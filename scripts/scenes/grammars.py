"""Each grammar of the library, as one click adds it, and a derivation laid out."""

from collections.abc import Callable
from functools import partial

import bpy
import studio

from arabesque.geometry.grammar import library


def grammar(name: str) -> None:
    bpy.ops.arabesque.add_grammar(preset=name.upper(), finish=True)
    studio.set_stage(size=(440, 440))


def derivation() -> None:
    bpy.ops.arabesque.add_grammar(preset="GOTHIC_TRACERY")
    bpy.context.active_object.hide_render = True
    bpy.context.active_object.data.bevel_depth = 0.012
    bpy.ops.arabesque.lay_out_derivation(columns=4)
    studio.set_stage(size=(720, 500))


SCENES: dict[str, Callable[[], None]] = {
    f"grammar-{name.replace('_', '-')}": partial(grammar, name) for name in library.names()
}
SCENES["grammar-derivation"] = derivation
