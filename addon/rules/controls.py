"""The controls that a rule has both in Find and Replace and in a grammar."""

from bpy.types import UILayout

from ...geometry.parameters.transforms import TRANSFORM_CLASSES
from .. import layouts
from ..scene.state import Settings
from . import slots


def draw_match_options(layout: UILayout, owner: Settings) -> None:
    """What counts as a match, beyond the class of transforms."""
    transforms, column = TRANSFORM_CLASSES[owner.transforms.lower()], layout.column(align=True)
    if transforms.moves_corners:
        column.prop(owner, "relations")
    row = column.row()
    row.active = transforms.turns
    row.prop(owner, "mirror")
    layouts.properties(column, owner, "ends", "near")
    layouts.properties(layout, owner, "min_scale", "max_scale").active = transforms.scales
    layout.prop(owner, "labels")
    layouts.properties(layout, owner, "family", *["members"] * (owner.family in ("STEPS", "RANDOM")))


def draw_conditions(layout: UILayout, owner: Settings) -> None:
    """What a match must meet."""
    layout.prop(owner, "face")
    layouts.properties(layout, owner, "min_area", "max_area")
    slots.draw_slot(layout, owner, "inside")


def draw_placing_options(layout: UILayout, owner: Settings) -> None:
    """Which way round the right side goes, how it is adjusted, and how likely it is."""
    layouts.properties(layout, owner, "variants", *["variant"] * (owner.variants == "ONE"))
    layouts.properties(layout, owner, "offset", "size", "turn", "chance")
    layouts.properties(layout, owner, "adjust", "vary")
    if owner.vary == "DISTANCE":
        slots.draw_slot(layout, owner, "attractor")
    if owner.vary != "NONE":
        layouts.properties(layout, owner, "reach" if owner.vary == "DISTANCE" else "end_step")
        layouts.properties(layout, owner, "end_size", "end_turn", "end_chance")
