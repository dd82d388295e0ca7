"""Settings in which 0 means "automatic". The panels show a switch, and the value that is in use.

The switch, `own_NAME`, is worked out from the setting and is not stored. An ornament's write lists the values that it
chose in its figure `in_use`, by their paths from its settings.
"""

import json

import bpy
from bpy.props import BoolProperty

from .state import Data, Settings, state_of
from .units import millimetres_per_unit


def switch_for(name: str, label: str, manual: float, power: int = 0) -> object:
    """The switch of a setting. Turning it on takes the value in use, or else `manual`, in millimetres to a power."""

    def is_on(owner: Settings) -> bool:
        return getattr(owner, name) != 0

    def turn(owner: Settings, on: bool) -> None:
        if on != is_on(owner):
            value = value_in_use(owner, name) or manual / millimetres_per_unit(bpy.context.scene) ** power
            setattr(owner, name, type(getattr(owner, name))(value * on))

    text = "Set this yourself. While it is off, the stored value is 0"
    return BoolProperty(name=label, description=text, get=is_on, set=turn, options={"HIDDEN", "SKIP_SAVE"})


def value_in_use(owner: Settings, name: str) -> float | None:
    """What the last build chose for a setting of a live ornament; None if that is not known."""
    if not isinstance(data := getattr(owner, "id_data", None), Data):
        return None
    path = owner.path_from_id(name).split(".", 2)[2]
    return json.loads(state_of(data).figures or "{}").get("in_use", {}).get(path)
