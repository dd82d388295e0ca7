"""The flower's parameters."""

from dataclasses import dataclass
from typing import Any

from .fields import Parameters, setting

A_HELP = "Distance from the centre to the tip of a main petal"
B_HELP = "Semi-minor axis of the main petals' ellipse"
C_HELP = "How far the petals between the main ones reach beyond their valleys"


def pairs_setting() -> Any:
    """The number of pairs of petals, which the flower shares with what is swung from it."""
    return setting(4, "Number of pairs of petals", low=2, high=1000, soft=(2, 24))


@dataclass(frozen=True)
class FlowerParameters(Parameters):
    """A flower curve."""

    a: float = setting(50.0, A_HELP, label="Length a", unit="length", positive=True, scene_default=1.0)
    b: float = setting(15.0, B_HELP, label="Width b", unit="length", positive=True, scene_default=0.3)
    c: float = setting(20.0, C_HELP, label="Reach c", unit="length", positive=True, scene_default=0.4)
    pairs: int = pairs_setting()


PRESETS = {
    "classic": FlowerParameters(),
    "quatrefoil": FlowerParameters(50, 21, 9, 4),
    "lily": FlowerParameters(50, 17, 25, 3),
    "lotus": FlowerParameters(50, 9, 20, 6),
    "daisy": FlowerParameters(50, 4.6, 25, 10),
    "compass": FlowerParameters(50, 6.5, 14, 8),
}
