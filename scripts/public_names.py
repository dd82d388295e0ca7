"""List all that users' programs may rely on: names, arguments, operators, properties, choices and flags.

At a release, save the list as `tests/released/VERSION.txt`. The tests hold every later version to it.
"""

import argparse
import dataclasses
import inspect
import json
import typing
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module

import bpy

import arabesque
from arabesque import geometry
from arabesque.cli.main import build_parser

Facts = dict[str, object]
Entries = Iterator[tuple[str, Facts]]

SUBMODULES = ("grammar.conics", "grammar.intersections", "grammar.registration", "formats.step", "formats.tables")
# Public objects hold these, but the manual does not show them, and their members may change.
_INTERNAL_CLASSES = {"Arcs", "Elements", "Enclosure", "FreeCurves", "Pile", "Points", "Segments", "Tolerance"}
# These are made by functions, or by their `from_…` methods.
_NOT_CALLED = {"Shape", "Matches"}
_SPECIAL_METHODS = ("len", "getitem", "iter", "add", "sub", "and", "or", "le", "lt")


def listing() -> dict[str, Facts]:
    """Each entry's facts, such as its default, by a key that says what and where it is. The extension must be on."""
    return dict(sorted([*_python(), *_blender(), *_flags()], key=lambda entry: entry[0]))


def parsed(text: str) -> dict[str, Facts]:
    """A listing from the text that this script prints."""
    return {key: json.loads(facts) for key, _, facts in (line.partition("\t") for line in text.splitlines())}


def _python() -> Entries:
    named = {name: getattr(geometry, name) for name in geometry.__all__}
    for path in SUBMODULES:
        module = import_module(f"arabesque.geometry.{path}")
        own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
        names = (name for name in getattr(module, "__all__", own) if not name.startswith("_"))
        named |= {f"{path}.{name}": getattr(module, name) for name in names}
    seen: set[type] = set()
    for name, value in named.items():
        yield f"name {name}", {}
        if callable(value) and name not in _NOT_CALLED and not _is_exception(value):
            yield from _arguments(name, value)
        for cls in _classes_in(value if inspect.isclass(value) else _hints(value).get("return")):
            yield from _members(cls, seen)


def _is_exception(value: object) -> bool:
    return inspect.isclass(value) and issubclass(value, Exception)


def _arguments(name: str, function: typing.Callable[..., object]) -> Entries:
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        facts: Facts = {} if parameter.kind is parameter.KEYWORD_ONLY else {"position": position}
        if parameter.kind is parameter.VAR_KEYWORD:
            facts["gathers"] = True
        if parameter.default is not parameter.empty:
            facts["default"] = getattr(parameter.default, "__qualname__", None) or repr(parameter.default)
        elif parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            facts["required"] = True
        if parameter.name != "self":
            yield f"argument {name} {parameter.name}", facts


def _hints(value: object) -> dict[str, object]:
    try:
        return typing.get_type_hints(value)
    except (NameError, TypeError):
        return {}


def _classes_in(hint: object) -> Iterator[type]:
    if inspect.isclass(hint) and hint.__module__.startswith("arabesque") and hint.__name__ not in _INTERNAL_CLASSES:
        yield hint
    for inner in typing.get_args(hint):
        yield from _classes_in(inner)


def _members(cls: type, seen: set[type]) -> Entries:
    """A class's methods and fields, and those of the classes that they give."""
    if cls in seen or _is_exception(cls):
        return
    seen.add(cls)
    fields = {field.name for field in dataclasses.fields(cls)} if dataclasses.is_dataclass(cls) else set()
    special = {f"__{name}__" for name in _SPECIAL_METHODS}
    own = {name for base in cls.__mro__ if base.__module__.startswith("arabesque") for name in vars(base)}
    for name in sorted(name for name in fields | own if not name.startswith("_") or name in special):
        yield f"member {cls.__name__}.{name}", {}
        member = getattr(cls, name, None)
        if name in fields:
            gives = _hints(cls).get(name)
        elif isinstance(member, property | cached_property):
            gives = _hints(member.fget if isinstance(member, property) else member.func).get("return")
        else:
            gives = _hints(member).get("return")
            if inspect.isroutine(member) and name not in special:
                yield from _arguments(f"{cls.__name__}.{name}", member)
        for inner in _classes_in(gives):
            yield from _members(inner, seen)


def _blender() -> Entries:
    for name in dir(bpy.ops.arabesque):
        yield f"operator {name}", {}
        for described in getattr(bpy.ops.arabesque, name).get_rna_type().properties:
            yield from _properties(f"ops.{name}", described)
    for owner in (bpy.types.Curve, bpy.types.Mesh, bpy.types.Object, bpy.types.Scene, bpy.types.WindowManager):
        for described in owner.bl_rna.properties:
            if described.identifier.startswith("arabesque"):
                entries = list(_properties(owner.__name__, described))
                # A mesh holds the same group as a curve.
                yield from entries[:1] if owner is bpy.types.Mesh else entries


def _properties(owner: str, described: bpy.types.Property) -> Entries:
    if not described.is_runtime:
        return
    path, facts = f"{owner}.{described.identifier}", {"type": described.type}
    if described.type in ("INT", "FLOAT"):
        facts |= {"low": float(f"{described.hard_min:.6g}"), "high": float(f"{described.hard_max:.6g}")}
    # Choices that are listed only when asked for have no default, and Blender prints a warning if it is read.
    has_no_default = described.type == "ENUM" and not described.enum_items
    if not has_no_default and hasattr(described, "default") and not getattr(described, "is_array", False):
        facts["default"] = float(f"{described.default:.6g}") if described.type == "FLOAT" else described.default
    yield f"property {path}", facts
    for item in described.enum_items if described.type == "ENUM" else ():
        # A file stores a choice by its number; an operator's choices are not stored.
        yield f"choice {path} {item.identifier}", {} if owner.startswith("ops.") else {"number": item.value}
    group = getattr(described, "fixed_type", None)
    if group and group.base and group.base.identifier == "PropertyGroup":
        for inner in group.properties:
            yield from _properties(path, inner)


def _flags() -> Entries:
    commands = next(action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        yield f"command {command}", {}
        positionals = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            facts: Facts = {"values": action.nargs} | ({"required": True} if action.required else {})
            if action.default not in (None, argparse.SUPPRESS):
                facts["default"] = str(action.default)
            for flag in action.option_strings or [f"#{positionals.index(action) + 1}"]:
                yield f"flag {command} {flag}", facts
                yield from ((f"choice {command} {flag} {choice}", {}) for choice in action.choices or ())


if __name__ == "__main__":
    arabesque.register()
    print(*(f"{key}\t{json.dumps(facts, ensure_ascii=False)}" for key, facts in listing().items()), sep="\n")
