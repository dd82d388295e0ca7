"""Choosing by picture. `scripts/thumbnails.py` renders the pictures, as `thumbnails/KIND-NAME.jpg`."""

from collections.abc import Callable, Iterable
from pathlib import Path

import bpy.utils.previews
from bpy.types import OperatorProperties, UILayout

from ..live.properties import title

FOLDER = Path(__file__).with_name("thumbnails")
# A tile's side, in rows of a menu.
_SIDE = 5.0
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
    grid = layout.grid_flow(row_major=True, columns=across, even_columns=True, even_rows=True)
    for name in names:
        tile = grid.column(align=True)
        tile.ui_units_x = _SIDE + 1.8
        # A picture cannot be clicked, so it is drawn over a tall button that is given next to no room.
        behind = tile.column()
        behind.ui_units_y = 0.01
        button = behind.row()
        button.scale_y = _SIDE
        choose(button.operator(operator, text=" ", emboss=False), name)
        tile.template_icon(_icon(picture_of(kind, name)), scale=_SIDE)
        caption = tile.row()
        caption.alignment = "CENTER"
        choose(caption.operator(operator, text=title(name)), name)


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
