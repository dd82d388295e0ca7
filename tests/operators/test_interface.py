"""The wheel opens no window, so panels are drawn into a layout that checks each call against Blender's own RNA."""

import ast
import inspect

import pytest
from blender import add, bpy

from arabesque.addon.live.ornament import ORNAMENTS

LAYOUT = bpy.types.UILayout.bl_rna
ICONS = {item.identifier for item in LAYOUT.functions["label"].parameters["icon"].enum_items}


def ours(base):
    found = [getattr(bpy.types, name) for name in dir(bpy.types) if name.startswith("ARABESQUE_")]
    return [cls for cls in found if issubclass(cls, base)]


def operator_rna(idname):
    group, name = idname.split(".")
    return getattr(getattr(bpy.ops, group), name).get_rna_type()


def check_value(described, value):
    if described.type == "ENUM" and len(described.enum_items):
        assert value in described.enum_items, (described.identifier, value)


class Properties:
    """Stands in for an operator's properties, and checks each value that is set."""

    def __init__(self, rna):
        vars(self)["rna"] = rna

    def __setattr__(self, name, value):
        check_value(self.rna.properties[name], value)


class Layout(Properties):
    """Stands in for `UILayout`, and records in `named` each property and operator that is drawn."""

    def __init__(self, named):
        vars(self).update(rna=LAYOUT, named=named)

    def __getattr__(self, name):
        parameters = {p.identifier: p for p in LAYOUT.functions[name].parameters if not p.is_output}

        def call(*positional, **keywords):
            given = dict(zip(parameters, positional, strict=False)) | keywords
            for key, value in given.items():
                check_value(parameters[key], value)
            return self.follow(name, given)

        return call

    def follow(self, name, given):
        for owner, key in (("data", "property"), ("dataptr", "propname"), ("active_dataptr", "active_propname")):
            if key in given and owner in given:
                rna = getattr(given[owner], "properties", given[owner]).bl_rna
                self.named.add((rna.identifier, rna.properties[given[key]].identifier))
        if "menu" in given:
            assert hasattr(bpy.types, given["menu"])
        if name == "template_list":
            for item in getattr(given["dataptr"], given["propname"]):
                row = getattr(bpy.types, given["listtype_name"])
                arguments = bpy.context, self, given["dataptr"], item, 0, given["active_dataptr"], "", 0, 0
                count = len(inspect.signature(row.draw_item).parameters) - 1
                row.draw_item(Drawn(row, self), *arguments[:count])
        if "operator" in given:
            self.named.add(given["operator"])
            return Properties(operator_rna(given["operator"]))
        return self


class Drawn:
    """What a panel, menu or list sees as `self`."""

    def __init__(self, cls, layout):
        self.cls, self.layout, self.layout_type = cls, layout, "DEFAULT"

    def __getattr__(self, name):
        return inspect.getattr_static(self.cls, name).__get__(self)


def draw_everything(named):
    for cls in ours(bpy.types.Panel) + ours(bpy.types.Menu):
        if not hasattr(cls, "poll") or cls.poll(bpy.context):
            cls.draw(Drawn(cls, Layout(named)), bpy.context)


@pytest.mark.parametrize("kind", ORNAMENTS)
def test_panels_name_only_what_exists_and_show_every_setting(kind):
    from arabesque.addon import live

    named = set()
    draw_everything(named)
    obj = add(kind, **({"preset": "PARTERRE", "steps": 1} if kind == "grammar" else {}))
    settings = getattr(obj.data.arabesque, kind)
    shown = [p for p in settings.bl_rna.properties if not p.is_hidden and p.identifier not in ("rna_type", "name")]
    draw_everything(named)
    # Some settings show only once another gives them a meaning.
    if kind == "gardener":
        outlines = bpy.data.collections.new("Outlines")
        bpy.context.scene.collection.children.link(outlines)
        outlines.objects.link(add("flower"))
        settings.rings, settings.collection_use, settings.collection = 2, "OUTLINE", outlines
        bpy.context.view_layer.objects.active = obj
    if kind == "vase":
        settings.drains = 1
        bpy.ops.arabesque.add_band(mode="CURVES")
        bpy.ops.arabesque.add_saucer()
        bpy.context.view_layer.objects.active = obj
    with live.paused():
        for name in (p.identifier for p in settings.bl_rna.properties if p.identifier.startswith("own_")):
            setattr(settings, name, True)
        switches = [p for p in settings.bl_rna.properties if p.identifier.endswith("_as_collection")]
        for described in (p for p in (shown + switches) * 2 if p.type in ("ENUM", "BOOLEAN")):
            for value in described.enum_items.keys() if described.type == "ENUM" else (False, True, False):
                setattr(settings, described.identifier, value)
                draw_everything(named)
        if kind == "repeat":
            settings.kind, settings.group, settings.guide_as_collection = "WALLPAPER", "P1", True
    for other in bpy.context.view_layer.objects:
        bpy.context.view_layer.objects.active = other
        draw_everything(named)
    assert {f"arabesque.add_{name}" for name in ORNAMENTS} <= named
    missing = {p.identifier for p in shown if (settings.bl_rna.identifier, p.identifier) not in named}
    # A scroll's circles are edited as objects, each with a panel of its own. A fretwork's lists show row by row.
    assert missing == {"scroll": {"circles"}, "fretwork": {"lines", "widths"}}.get(kind, set())


def test_every_icon_and_operator_in_the_source_exists(root):
    checked = 0
    for path in (*root.glob("addon/**/*.py"), *root.glob("operators/**/*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.keyword) and node.arg == "icon":
                choices = [node.value.body, node.value.orelse] if isinstance(node.value, ast.IfExp) else [node.value]
                assert {c.value for c in choices if isinstance(c, ast.Constant)} <= ICONS, path
            elif isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "operator":
                checked += isinstance(node.args[0], ast.Constant) and bool(operator_rna(node.args[0].value))
    assert checked > 20 and {ornament.icon for ornament in ORNAMENTS.values()} <= ICONS


def test_every_operator_and_property_has_a_tooltip():
    def undescribed(rna, seen):
        for described in rna.properties:
            if described.is_runtime and not described.is_hidden and not described.description:
                yield f"{rna.identifier}.{described.identifier}"
            inner = getattr(described, "fixed_type", None)
            if inner and inner.identifier.startswith("Arabesque") and inner.identifier not in seen:
                yield from undescribed(inner, seen | {inner.identifier})

    operators = [operator_rna(f"arabesque.{name}") for name in dir(bpy.ops.arabesque)]
    assert all(rna.description for rna in operators)
    groups = [bpy.types.Curve.bl_rna.properties["arabesque"].fixed_type, *operators]
    assert [name for rna in groups for name in undescribed(rna, set())] == []
