"""At which matches a right side goes, which way round, and at what size and turn."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats, to_complex
from ..base.errors import GeometryError
from ..base.grouping import blocks
from ..parameters.rule import RuleParameters
from ..planar.drawing import Drawing
from ..planar.lines import nearest_on
from ..planar.tracks.tracks import Tracks
from .finding.matches import Matches


class Situation(NamedTuple):
    """What a size, a turn and a chance can vary with: the number of steps that are done, and an attractor."""

    step: int = 0
    attractor: Drawing | None = None


class Placing(NamedTuple):
    """Matches, and each one's size and turn if those vary."""

    matches: Matches
    sizes: Floats | None = None
    turns: Floats | None = None


def placing_of(
    matches: Matches,
    settings: RuleParameters,
    random: np.random.Generator,
    only: int | None,
    situation: Situation,
) -> Placing:
    """Where and how the settings put the right side. `only` names the one match to use."""
    chosen = matches.chosen(settings.where if only is None else only, random)
    shares = _shares(matches, chosen, settings, situation)
    chances = settings.chance + shares * (settings.end_chance - settings.chance)
    if only is None and (chances < 1).any():
        lucky = random.random(len(chosen)) < chances
        chosen, shares = chosen[lucky], shares[lucky]
    varied = chosen.varied(settings.variant if settings.variants == "one" else settings.variants, random)
    if settings.vary == "none" or (settings.size, settings.turn) == (settings.end_size, settings.end_turn):
        return Placing(varied)
    shares = np.repeat(shares, len(varied) // max(len(chosen), 1))
    sizes = settings.size + shares * (settings.end_size - settings.size)
    return Placing(varied, sizes, settings.turn + shares * (settings.end_turn - settings.turn))


def is_random(settings: RuleParameters) -> bool:
    """Whether a rule with these settings may do something else when it is tried again."""
    chances = {settings.chance, settings.chance if settings.vary == "none" else settings.end_chance}
    return "random" in (settings.where, settings.variants, settings.family) or chances not in ({0}, {1})


def centres_of(matches: Matches) -> Complexes:
    """Where each match puts the middle of the pattern's box."""
    return matches.placement.points(to_complex(np.mean(matches.pattern.bounds(), axis=0))[None])[:, 0]


def _shares(every: Matches, chosen: Matches, settings: RuleParameters, situation: Situation) -> Floats:
    """How far each chosen match is on the way from the first values to the end values."""
    if settings.vary != "distance":
        return np.full(len(chosen), min(situation.step / settings.end_step, 1.0) * (settings.vary == "step"))
    attractor = situation.attractor
    if attractor is None or not len(attractor) + len(attractor.points):
        raise GeometryError("The rule varies with distance, but has no attractor: give it a point or a curve as that")
    distances = _distances(centres_of(chosen), attractor)
    reach = settings.reach or (distances if chosen is every else _distances(centres_of(every), attractor)).max(
        initial=0
    )
    return np.minimum(distances / (reach or 1.0), 1)


def _distances(points: Complexes, drawing: Drawing) -> Floats:
    pieces, dots = Tracks(drawing).pieces, to_complex(drawing.points)
    which, first, last = pieces.divided(np.full(len(pieces), int(np.clip(2_000 // max(len(pieces), 1), 1, 32))))
    tips = np.array([np.append(pieces.at(which, t), dots) for t in (first, last)])[..., None]
    parts = (points[block] for block in blocks(len(points), 500_000 // tips.shape[1]))
    return np.concatenate([np.zeros(0), *(np.abs(nearest_on(tips, z) - z).min(axis=0) for z in parts)])
