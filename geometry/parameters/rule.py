"""The settings of a search for a shape, of a rule, of an instruction in a grammar, and of a grammar's run."""

from dataclasses import dataclass

from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, MAX_STEPS
from .fields import Parameters, setting
from .transforms import TRANSFORM_CLASSES

TRANSFORMS = {name: each.help for name, each in TRANSFORM_CLASSES.items()}
LABELS = {
    "all": "A labelled curve finds only curves with its layer and colour (its material); an unlabelled one finds any",
    "color": "Compare colours only",
    "layer": "Compare layers (the materials' names) only",
    "none": "Ignore layers, colours and materials",
}
WHERE = {
    "all": "At every match at once",
    "first": "At the first match: the largest, then by position",
    "disjoint": "At matches that share no stretch of line, from the largest down",
    "largest": "At the largest match, and all of its size",
    "smallest": "At the smallest match, and all of its size",
    "random": "At one match, drawn by the seed",
}
VARIANTS = {
    "one": "Place the right side in one of the ways that a symmetric left side fits",
    "random": "Let each match draw its own way, by the seed",
    "all": "Place the right side in every way at once",
}
MAX_SEED = 2**31 - 1


def seed_setting() -> int:
    """The seed, which a single rule shares with a grammar."""
    return setting(0, "Each seed makes other random choices", low=0, high=MAX_SEED, soft=(0, 100))


def tolerance_setting() -> float:
    """The tolerance, which a search shares with a grammar."""
    text = "How far curves may stray and still be the same, as a share of the design's size"
    return setting(2e-4, text, low=1e-9, high=0.05, soft=(1e-5, 1e-2))


@dataclass(frozen=True)
class SearchParameters(Parameters):
    """What a search or a rule needs when it stands alone, outside a grammar."""

    tolerance: float = tolerance_setting()
    seed: int = seed_setting()


@dataclass(frozen=True)
class MatchParameters(Parameters):
    """What counts as a match."""

    transforms: str = setting("similarity", "How a match may differ from the shape", label="Match", choices=TRANSFORMS)
    mirror: bool = setting(True, "Mirror images match too", label="Mirror Images")
    ends: bool = setting(
        False,
        "The shape's ends must lie on ends or crossings of the design; this pins down a lone segment, arc or corner",
        label="Pin Ends",
    )
    min_scale: float = setting(0.0, "Smallest match, as a multiple of the shape's size; 0 for any", low=0, soft=(0, 4))
    max_scale: float = setting(0.0, "Largest match, as a multiple of the shape's size; 0 for any", low=0, soft=(0, 4))
    labels: str = setting("all", "Which labels must agree", choices=LABELS)

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.max_scale < self.min_scale:
            raise GeometryError(f"Min scale ({self.min_scale:g}) is above max scale ({self.max_scale:g}): swap them")


@dataclass(frozen=True)
class RuleParameters(MatchParameters):
    """What counts as a match, and at which matches, and which way round, the right side goes."""

    where: str = setting("all", "Which matches to replace", choices=WHERE)
    chance: float = setting(1.0, "The probability that each of those is replaced", unit="factor", low=0, high=1)
    variants: str = setting("one", "Which way round the right side goes", choices=VARIANTS)
    variant: int = setting(0, "Which one of the ways round to use", low=0, high=10_000, soft=(0, 7))


@dataclass(frozen=True)
class FlowParameters(Parameters):
    """How often an instruction of a grammar runs."""

    enabled: bool = setting(True, "Run this; if not, it is skipped")
    repeat: int = setting(1, "How many times to run this", low=0, high=MAX_STEPS, soft=(1, 12))
    until_no_match: bool = setting(False, "Run this again and again, until it finds nothing more to change")
    weight: float = setting(1.0, "How likely a choice is to pick this, against the others in it", low=0, soft=(0, 10))


@dataclass(frozen=True)
class GrammarParameters(Parameters):
    """How a grammar is run."""

    steps: int = setting(3, "How many times a rule is applied, in all", low=0, high=MAX_STEPS, soft=(0, 30))
    seed: int = seed_setting()
    loop: bool = setting(True, "After the last rule, start again at the first until the steps are used up")
    tolerance: float = tolerance_setting()
    max_elements: int = setting(
        250_000, "Stop a rule that would add more lines and arcs than this", low=1, high=MAX_ELEMENTS
    )
