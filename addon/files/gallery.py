"""Choosing by picture. `scripts/thumbnails.py` renders the pictures, as `thumbnails/KIND-NAME.jpg`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import bpy.utils.previews
from bpy.types import OperatorProperties, UILayout

from ..live.properties import title

FOLDER = Path(__file__).with_name("thumbnails")
# A tile's side, in rows of a menu.
_SIDE = 5.0
# A column of a menu is as wide as its longest text, and this one makes room for a picture.
_BLANK = " " * 28
# A surface has the presets of a vase.
_PICTURED_AS = {"surface": "vase"}
_loaded: list[bpy.utils.previews.ImagePreviewCollection] = []


def picture_of(kind: str, name: str) -> Path:
    """The file that shows a preset."""
    return FOLDER / f"{_PICTURED_AS.get(kind, kind)}-{name}.jpg"


def draw_tiles(
    layout: UILayout, kind: str, names: Iterable[str], operator: str, choose: Callable[[OperatorProperties, str], None]
) -> None:
    """A picture and a caption for each preset. Both run the operator, whose properties are set by `choose`."""
    names = list(names)
    across = 6 if len(names) > 15 else 5 if len(names) > 8 else 3
    # A menu is laid out column by column, and anything that starts further to the right begins another.
    row = layout.row()
    for first in range(min(across, len(names))):
        column = row.column()
        for name in names[first::across]:
            # A picture cannot be clicked, so it is drawn over a tall button that is given next to no room.
            behind = column.column()
            behind.ui_units_y = 0.01
            button = behind.column()
            button.scale_y = _SIDE
            choose(button.operator(operator, text=_BLANK), name)
            column.template_icon(_icon(picture_of(kind, name)), scale=_SIDE)
            choose(column.operator(operator, text=title(name)), name)


def sets(choice: str, **others: object) -> Callable[[OperatorProperties, str], None]:
    """A `choose` that sets an operator's choice to the preset, and other properties to the values given."""

    def choose(properties: OperatorProperties, name: str) -> None:
        for key, value in {choice: name.upper(), **others}.items():
            setattr(properties, key, value)

    return choose


def _icon(path: Path) -> int:
    if not _loaded:
        _loaded.append(bpy.utils.previews.new())
    pictures = _loaded[0]
    return (pictures.get(path.name) or pictures.load(path.name, str(path), "IMAGE")).icon_id


def unload() -> None:
    """Free the pictures that have been shown."""
    if _loaded:
        bpy.utils.previews.remove(_loaded.pop())
