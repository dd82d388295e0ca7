"""The controls that a rule has both in Find and Replace and in a grammar."""

from typing import Any


def draw_match_options(layout: Any, owner: Any) -> None:
    """What counts as a match, beyond the class of transforms."""
    column = layout.column(align=True)
    row = column.row()
    row.active = owner.transforms != "TRANSLATION"
    row.prop(owner, "mirror")
    column.prop(owner, "ends")
    column = layout.column(align=True)
    column.active = owner.transforms in ("SIMILARITY", "AFFINE")
    column.prop(owner, "min_scale")
    column.prop(owner, "max_scale")
    layout.prop(owner, "labels")


def draw_placing_options(layout: Any, owner: Any) -> None:
    """How likely a match is to be replaced, and which way round."""
    layout.prop(owner, "chance")
    column = layout.column(align=True)
    column.prop(owner, "variants")
    if owner.variants == "ONE":
        column.prop(owner, "variant")
