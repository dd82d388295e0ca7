"""What commands say on stderr about work that succeeded."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from ..geometry.formats import counted

if TYPE_CHECKING:
    from ..geometry.drawing import Drawing


def report_left_out(drawing: "Drawing", path: Path | None = None) -> None:
    """Count what a reader left out. Call it last, so that a refusal stays the only message."""
    if drawing.skipped:
        source = f"{path}: " if path else ""
        print(f"arabesque: {source}left out {counted(drawing.skipped)}", file=sys.stderr)
