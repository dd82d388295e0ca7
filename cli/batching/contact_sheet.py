"""A batch at a glance: one captioned card per variant."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.formats.text import one_line
from .pictures import INK, SIDE, Collage
from .records import Outcome
from .variants import Variant

# In millimetres: round a picture, between cards, round the sheet, for the title, and from one line to the next.
_PADDING, _GAP, _MARGIN, _HEAD, _LINE = 5.0, 4.0, 10.0, 17.0, 3.5
_WIDTH = SIDE + 2 * _PADDING
_PAPER, _GREY, _RED = "#f1ede4", "#6d7270", "#a8323e"
_LETTERS_PER_LINE, _MOST_LINES = 38, 5
# The grid has about this many times as many columns as rows.
_ASPECT = 1.6
# The width of a bold letter, as a share of the font's size.
_LETTER_WIDTH = 0.62


def contact_sheet(title: str, summary: str, cells: Sequence[tuple[Variant, Outcome]]) -> str:
    """The SVG text of the sheet."""
    captions = [_caption(variant) for variant, _ in cells]
    height = _WIDTH + _LINE * (2.8 + max(map(len, captions)))
    rows = math.ceil(len(cells) / max(4, math.ceil(math.sqrt(_ASPECT * len(cells)))))
    columns = math.ceil(len(cells) / rows)
    pitch = np.array([_WIDTH + _GAP, height + _GAP])
    width, depth = pitch * (max(columns, 2), rows) - _GAP
    sheet = Collage((-_MARGIN, -depth - _MARGIN), (width + _MARGIN, _HEAD + _MARGIN), title, _PAPER)
    sheet.text((0, 12), _shortened(title, int(width / 3.5)), 5.5, INK, font_weight="bold")
    sheet.text((0, 6), _shortened(summary, int(width / 1.7)), 3, _GREY)
    for index, ((variant, outcome), caption) in enumerate(zip(cells, captions, strict=True)):
        corner = pitch * (index % columns, -(index // columns))
        sheet.paste(f'<rect width="{_WIDTH:g}" height="{height:g}" rx="1.5" fill="#ffffff"/>', corner)
        _draw_card(sheet, corner + np.array([_WIDTH, -_WIDTH]) / 2, variant, outcome, caption)
    return sheet.svg()


def _draw_card(sheet: Collage, centre: Floats, variant: Variant, outcome: Outcome, caption: list[str]) -> None:
    x, y = centre
    sheet.paste(outcome.picture, centre)
    fault = textwrap.wrap(one_line(outcome.fault), _LETTERS_PER_LINE - 2, max_lines=12, placeholder="…")
    for number, line in enumerate(fault):
        sheet.text((x, y + _LINE * (len(fault) / 2 - number - 1)), line, 2.6, _RED, "middle")
    y -= SIDE / 2 + _PADDING + 1.5
    name = variant.title or (variant.files[0].name if variant.files else "Not made")
    size = float(np.clip(SIDE / (_LETTER_WIDTH * len(name)), 2.2, 3.4))
    sheet.text((x, y), _shortened(name, _LETTERS_PER_LINE), size, _RED if fault else INK, "middle", font_weight="bold")
    for number, line in enumerate([*caption, outcome.size or _shortened(variant.place, _LETTERS_PER_LINE)], 1):
        sheet.text((x, y - 0.5 - _LINE * number), line, 2.5, "#2b302f" if number <= len(caption) else _GREY, "middle")


def _caption(variant: Variant) -> list[str]:
    """The row's values, as many to a line as fit."""
    lines: list[str] = []
    for value in variant.values:
        if lines and len(lines[-1]) + len(value) + 3 <= _LETTERS_PER_LINE:
            lines[-1] += f" · {value}"
        else:
            lines.append(_shortened(value, _LETTERS_PER_LINE))
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


def _shortened(text: str, letters: int) -> str:
    """The text with its middle cut out if it is too long. The end is kept, since names in a series differ there."""
    return text if len(text) <= letters else f"{text[: letters // 2 - 1]}…{text[-(letters // 2) :]}"
