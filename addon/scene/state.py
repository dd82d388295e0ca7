"""The property group at `data.arabesque`, and the types by which the add-on speaks of Blender's data."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import bpy

Data = bpy.types.Curve | bpy.types.Mesh

if TYPE_CHECKING:

    class Settings(bpy.types.PropertyGroup):
        """A property group. Its properties are made at run time, so a type checker cannot know them."""

        def __getattr__(self, name: str) -> Any: ...

        def __setattr__(self, name: str, value: object) -> None: ...

    class SettingsList(Settings):
        """A list of property groups."""

        def __iter__(self) -> Iterator[Settings]: ...

        def __len__(self) -> int: ...

else:
    Settings, SettingsList = bpy.types.PropertyGroup, bpy.types.bpy_prop_collection

# The text properties that stand beside `version` and each kind's settings, with their labels and tooltips.
BOOKKEEPING = {
    "kind": ("Kind", "Which ornament this is; empty if it is not live"),
    "error": ("Error", "Why the last rebuild was refused; empty if all is well"),
    "fingerprint": ("Fingerprint", "Digest of what the last rebuild read, whether or not it was refused"),
    "figures": ("Figures", "What the last good build measured, as JSON"),
    "built": ("Built From", "Digest of what the geometry was built from"),
    "imprint": ("Imprint", "A summary of the geometry as it was written, by which later edits are noticed"),
    "placement": ("Placement", "The transforms that have been applied to the geometry, as JSON"),
    "slots": ("Slots", "Which label each spline has, and which material slot each label, as JSON"),
    "parked": ("Parked", "Pointers that are set aside during an undo, as JSON"),
}


def state_of(data: Data) -> Settings:
    """A curve's or a mesh's `arabesque`. Merely reading it adds it to the data."""
    return data.arabesque  # type: ignore[union-attr]


def settings_of_data(data: Data) -> Settings:
    """A live ornament's own settings, at `data.arabesque.<kind>`."""
    state = state_of(data)
    return getattr(state, state.kind)


def data_of(obj: bpy.types.ID | None) -> Data | None:
    """An object's curve or mesh; None for any other object or block."""
    data = getattr(obj, "data", None)
    return data if isinstance(data, Data) else None


def store(group: Settings, **values: object) -> None:
    """Set those properties that differ. Even an assignment that changes nothing makes Blender evaluate again."""
    for name, value in values.items():
        if getattr(group, name) != value:
            setattr(group, name, value)
