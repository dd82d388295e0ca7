"""Lines that are drawn over a result, such as round its loose pieces. They are saved among its figures, as text."""

import base64

import numpy as np

from ...geometry.base.arrays import Floats

# More lines than this would show nothing new.
_MOST_LINES = 12_000


def packed_marks(**layers: Floats) -> dict[str, str]:
    """Each kind's lines, (n, 2, 3) in the data's space, as text. Only the first `_MOST_LINES` of each are kept."""
    return {
        name: base64.b64encode(rows[:_MOST_LINES].astype("<f4").tobytes()).decode() for name, rows in layers.items()
    }


def unpacked_marks(text: str) -> Floats:
    """The ends of one kind's lines, (2n, 3)."""
    return np.frombuffer(base64.b64decode(text), "<f4").reshape(-1, 3)
