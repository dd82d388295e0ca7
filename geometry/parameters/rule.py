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
FAMILIES = {
    "refuse": "Refuse a shape that can slide, grow or turn in the design, since it has infinitely many matches",
    "largest": "Take the largest of those matches, or the middle one if all are of one size",
    "steps": "Take some at even steps, from the smallest to the largest or from end to end",
    "random": "Take some at random, by the seed",
}
ADJUSTED = {
    "new": "What both sides have stays as it is. If the right side adds nothing, a copy of it is adjusted",
    "all": "The whole right side is adjusted, and takes the place of the match",
}
VARY = {
    "none": "Size, turn and chance are the same at every match",
    "step": "They run to their end values over the steps of a grammar",
    "distance": "They run to their end values with the distance from the attractor",
}
MAX_MEMBERS = 1_000
MAX_SEED = 2**31 - 1


def seed_setting() -> int:
    """The seed, which a single rule shares with a grammar."""
    return setting(0, "Each seed makes other random choices", low=0, high=MAX_SEED, soft=(0, 100))


def tolerance_setting() -> float:
    """The tolerance, which a search shares with a grammar."""
    text = "How far curves may stray and still be the same, as a share of the design's size"
    return setting(2e-4, text, low=1e-9, high=0.05, soft=(1e-5, 1e-2))


def rounding_setting(default: bool) -> bool:
    """Whether the drawing's rounding counts, which a search shares with a grammar."""
    text = "Where the drawing's numbers were rounded, also allow for as much as that explains"
    return setting(default, text, label="Allow for Rounding")


@dataclass(frozen=True)
class SearchParameters(Parameters):
    """What a search or a rule needs when it stands alone, outside a grammar."""

    tolerance: float = tolerance_setting()
    seed: int = seed_setting()
    rounding: bool = rounding_setting(True)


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
    min_scale: float = setting(
        0.0, "Smallest match, as a multiple of the shape's size; 0 for any", low=0, soft=(0, 4), manual=0.1
    )
    max_scale: float = setting(
        0.0, "Largest match, as a multiple of the shape's size; 0 for any", low=0, soft=(0, 4), manual=1
    )
    labels: str = setting("all", "Which labels must agree", choices=LABELS)
    near: bool = setting(False, "What is off by up to 2% of its size matches too", label="Take In Near Misses")
    face: bool = setting(False, "Nothing may cross a match, or lie inside it", label="Faces Only")
    min_area: float = setting(0.0, "Least area that a match encloses; 0 for any", unit="area", low=0, manual=100)
    max_area: float = setting(
        0.0, "Greatest area that a match encloses; 0 for any", unit="area", low=0, manual=1000000.0
    )
    relations: bool = setting(
        True,
        "A parametric match keeps the shape's parallels, right angles and equal lengths; if not, a regular hexagon "
        "finds any convex one",
        label="Keep Relations",
    )
    family: str = setting("refuse", "What to do where there are infinitely many matches", choices=FAMILIES)
    members: int = setting(3, "How many of each such family to take", low=1, high=MAX_MEMBERS, soft=(1, 24))

    def __post_init__(self) -> None:
        super().__post_init__()
        if 0 < self.max_scale < self.min_scale:
            raise GeometryError(f"Min scale ({self.min_scale:g}) is above max scale ({self.max_scale:g}): swap them")
        if 0 < self.max_area < self.min_area:
            raise GeometryError(f"Min area ({self.min_area:g}) is above max area ({self.max_area:g}): swap them")


@dataclass(frozen=True)
class RuleParameters(MatchParameters):
    """What counts as a match, and at which matches, and which way round, the right side goes."""

    where: str = setting("all", "Which matches to replace", choices=WHERE)
    chance: float = setting(1.0, "The probability that each of those is replaced", unit="factor", low=0, high=1)
    variants: str = setting("one", "Which way round the right side goes", choices=VARIANTS)
    variant: int = setting(0, "Which one of the ways round to use", low=0, high=10_000, soft=(0, 7))
    offset: float = setting(0.0, "Grow the right side's faces by this length; below 0 insets them", unit="length")
    size: float = setting(1.0, "Scale the right side about its origin", low=0, soft=(0, 2))
    turn: float = setting(0.0, "Turn the right side about its origin", unit="angle")
    adjust: str = setting("new", "What the offset, the size and the turn act on", choices=ADJUSTED)
    vary: str = setting("none", "What the size, the turn and the chance vary with", label="Vary With", choices=VARY)
    end_size: float = setting(1.0, "The size at the far end", low=0, soft=(0, 2))
    end_turn: float = setting(0.0, "The turn at the far end", unit="angle")
    end_chance: float = setting(1.0, "The chance at the far end", unit="factor", low=0, high=1)
    end_step: int = setting(4, "After how many steps the end values hold", low=1, high=MAX_STEPS, soft=(1, 30))
    reach: float = setting(
        0.0,
        "From what distance the end values hold; 0 for that of the farthest match",
        unit="length",
        low=0,
        manual=1000,
    )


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
    # Off, as it is in stored grammars that have no such setting. New grammars are made with it on.
    rounding: bool = rounding_setting(False)
