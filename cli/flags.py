"""Flags that follow from an ornament's parameters."""

import argparse
import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any, TypeVar

from ..geometry.parameters.fields import Parameters, Setting, settings_of

P = TypeVar("P", bound=Parameters)

_METAVARS = {"length": "MM", "area": "MM2", "angle": "DEGREES"}
# An upper bound this large stands for none.
_INT32_MAX = 2**31 - 1


def add_flags(parser: argparse._ActionsContainer, parameters: type[Parameters], skip: Collection[str] = ()) -> None:
    """Add a flag for each parameter; one that is not given is None in the parsed arguments."""
    for name, setting in settings_of(parameters).items():
        if name in skip:
            continue
        options: dict[str, Any] = {}
        default = math.degrees(setting.default) if setting.unit == "angle" else setting.default
        if isinstance(default, bool):
            options["action"] = argparse.BooleanOptionalAction
        elif setting.choices:
            options.update(type=choice_name, choices=list(setting.choices))
        else:
            options.update(type=type(default), metavar=_METAVARS.get(setting.unit, "TEXT" if default == "" else "N"))
        shown = f"{default:g}" if isinstance(default, float) else default
        text = setting.help if shown == "" else f"{setting.help} ({_range(setting)}default: {shown})"
        parser.add_argument("--" + name.replace("_", "-"), default=None, help=text.replace("%", "%%"), **options)


def _range(setting: Setting) -> str:
    """Such as "0 to 180; ", where both ends are bounded."""
    if setting.low is None or setting.high is None or setting.high >= _INT32_MAX:
        return ""
    low, high = (math.degrees(end) if setting.unit == "angle" else end for end in (setting.low, setting.high))
    return f"{low:g} to {high:g}; "


def read_flags(arguments: argparse.Namespace, defaults: P) -> P:
    """`defaults` with the values of the flags that were given."""
    given = {}
    for name, setting in settings_of(defaults).items():
        value = getattr(arguments, name, None)
        if value is not None:
            given[name] = math.radians(value) if setting.unit == "angle" else value
    return replace(defaults, **given)


def choice_name(text: str) -> str:
    """A choice as its parameter spells it, however it was typed: "Bud Vase" and "bud-vase" are "bud_vase"."""
    return text.strip().lower().replace("-", "_").replace(" ", "_")
