"""Editing a live grammar's list of rules."""

from typing import Any

from bpy.props import EnumProperty

from ..addon import live
from ..addon.deferred import boards
from ..addon.ornaments.grammar.ornament import KINDS
from ..addon.ornaments.grammar.panels import active_grammar
from ..addon.scene.animation import move_item, remove_item
from .grammar import GrammarOperator


class _ListOperator(GrammarOperator):
    bl_options = {"UNDO"}

    def edit(self, context: Any, settings: Any) -> None:
        """Change the list."""
        raise NotImplementedError

    def run(self, context: Any) -> None:
        settings = active_grammar(context)
        with live.paused():
            settings.active = max(min(settings.active, len(settings.rules) - 1), 0)
            self.edit(context, settings)
        context.view_layer.update()
        live.refresh(settings.id_data)


class ARABESQUE_OT_add_rule(_ListOperator):
    """Add a line to the end of the list. A rule comes with two curves to edit"""

    bl_idname = "arabesque.add_rule"
    bl_label = "Add Rule"

    kind: EnumProperty(name="Kind", description="What the new line does", items=KINDS)

    def edit(self, context: Any, settings: Any) -> None:
        sides = (
            boards.new_sides(context, context.active_object, self.kind == "RULE") if self.kind in ("RULE", "IF") else []
        )
        last = settings.rules[-1] if settings.rules else None
        depth = last.depth + (last.kind != "RULE") if last else 0
        if self.kind == "ELSE":
            depth = next((line.depth for line in reversed(settings.rules) if line.kind == "IF"), 0)
        row = settings.rules.add()
        row.kind, row.depth = self.kind, depth
        label = next(label for kind, label, *_ in KINDS if kind == self.kind)
        row.name = f"{label} {sum(line.kind == self.kind for line in settings.rules)}"
        for name, side in zip(("left", "right"), sides, strict=False):
            setattr(row, name, side)
        settings.active = len(settings.rules) - 1


class ARABESQUE_OT_remove_rule(_ListOperator):
    """Take the line out of the list; its curves stay in the scene"""

    bl_idname = "arabesque.remove_rule"
    bl_label = "Remove Rule"

    def edit(self, context: Any, settings: Any) -> None:
        if settings.rules:
            remove_item(settings.rules, settings.active)
            settings.active = max(min(settings.active, len(settings.rules) - 1), 0)


class ARABESQUE_OT_move_rule(_ListOperator):
    """Move the line up or down the list, or into or out of the group, choice or if above it"""

    bl_idname = "arabesque.move_rule"
    bl_label = "Move Rule"

    direction: EnumProperty(
        name="Direction",
        description="Which way to move the line",
        items=[
            ("UP", "Up", "Run it earlier"),
            ("DOWN", "Down", "Run it later"),
            ("IN", "In", "Indent it under the group, choice or if above"),
            ("OUT", "Out", "Take it out of its group, choice or if"),
        ],
    )

    def edit(self, context: Any, settings: Any) -> None:
        rules, place = settings.rules, settings.active
        target = place + {"UP": -1, "DOWN": 1}.get(self.direction, 0)
        if 0 <= target < len(rules):
            move_item(rules, place, target)
            rules[target].depth += {"IN": 1, "OUT": -1}.get(self.direction, 0)
            settings.active, deepest = target, 0
            for line in rules:
                line.depth = min(line.depth, deepest)
                deepest = line.depth + (line.kind != "RULE")


CLASSES = (ARABESQUE_OT_add_rule, ARABESQUE_OT_remove_rule, ARABESQUE_OT_move_rule)
