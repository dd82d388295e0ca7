"""The folded panels under a live grammar."""

from typing import Any

import bpy

from ... import layouts
from ...live.ornament import ornament_of
from ...rules import controls
from ..subpanels import Subpanel


def active_grammar(context: Any) -> Any:
    """The settings of the active object, if it is a live grammar."""
    data: Any = getattr(context.active_object, "data", None)
    ornament = ornament_of(data)
    return data.arabesque.grammar if ornament and ornament.name == "grammar" else None


class _Subpanel(Subpanel):
    kinds = ("grammar",)


class ARABESQUE_PT_grammar_rule(_Subpanel, bpy.types.Panel):
    bl_label = "Rule Options"

    def fill(self, layout: Any, settings: Any) -> None:
        line = settings.rules[settings.active] if settings.active < len(settings.rules) else None
        if line is None or line.kind not in ("RULE", "IF"):
            layout.label(text="Choose a rule in the list")
            return
        controls.draw_match_options(layout, line)
        controls.draw_conditions(layouts.section(layout, "Conditions"), line)
        if line.kind == "RULE":
            controls.draw_placing_options(layouts.section(layout, "Placing"), line)


class ARABESQUE_PT_grammar_options(_Subpanel, bpy.types.Panel):
    bl_label = "Grammar Options"

    def fill(self, layout: Any, settings: Any) -> None:
        layouts.properties(layout, settings, "loop", "use_scale", "rounding")
        layouts.properties(layout, settings, "tolerance", "max_elements")


class ARABESQUE_PT_grammar_output(_Subpanel, bpy.types.Panel):
    bl_label = "Sheets and Files"

    def fill(self, layout: Any, settings: Any) -> None:
        column = layout.column(align=True)
        column.operator("arabesque.lay_out_derivation", icon="NEXT_KEYFRAME")
        column.operator("arabesque.lay_out_variations", icon="IMGDISPLAY")
        layout.operator("arabesque.export_grammar", text="Save as TOML…", icon="FILE_TICK")


CLASSES = (ARABESQUE_PT_grammar_rule, ARABESQUE_PT_grammar_options, ARABESQUE_PT_grammar_output)
