"""Finding the volute in which a drawn line ends."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Complexes, Floats
from ....curves import bezier
from ....curves.arcs import TAU
from ....parameters.scroll import MAX_TURNS
from ..tracing import volutes
from .lines import Line, distances_to

# A line that winds less than this, in turns, ends in an anchor.
_LEAST_TURNS = 0.6
# How far a volute may stray, as a share of its radius, but from one to four tolerances. Errors show less in a curl.
_SLACK = 0.16


class Curl(NamedTuple):
    """From its point `first` on, a line is the volute of this circle, which it meets at the angle `start`."""

    first: int
    centre: complex
    radius: float
    sense: float
    start: float
    turns: float
    error: float


def curl_of(line: Line, shrink: float, lead: float) -> Curl | None:
    """The longest volute that fits the line's end, if any does. It follows its circle through `lead` first."""
    headings = line.headings
    sense = np.sign(headings[-1] - headings[-min(len(line), 24)]) or 1.0
    # The turn that is left to the tip, counted back from it. The curl cannot reach past where that starts to fall.
    left = sense * (headings[-1] - headings[::-1])
    most = np.maximum.accumulate(left)
    most = most[: np.append(left < most - 0.35, True).argmax()]
    whole = min((most[-1] - lead - 0.5 * (len(most) == len(line))) / TAU - 0.03, MAX_TURNS)
    for turns in np.arange(whole, _LEAST_TURNS, -0.1).tolist():
        model, turned = _volute(sense, turns, shrink, lead)
        count = int(np.searchsorted(most, turned[-1])) + 1
        if count < 8:
            break
        every = slice(None, None, count // 120 + 1)
        drawn, weights = line.points[-count:][every], 1 + 20 * 0.7 ** np.arange(count)[: len(range(count)[every])]
        # Points of equal heading are paired first, and then the nearest. The start counts most, to leave no kink.
        paired = np.interp(turned[-1] - most[:count][::-1][every], turned, model)
        for _ in range(3):
            spread = paired - np.average(paired, weights=weights)
            factor = np.vdot(weights * spread, drawn) / np.vdot(weights * spread, spread)
            centre = np.average(drawn - factor * paired, weights=weights)
            paired = model[np.abs(drawn[:, None] - centre - factor * model).argmin(axis=1)]
        placed = centre + factor * model
        error = max(distances_to(drawn, placed[::3]).max(), distances_to(placed[::3], drawn).max())
        if (
            error <= np.clip(_SLACK * abs(factor), line.tolerance, 4 * line.tolerance)
            and abs(factor) > 1.5 * line.tolerance
        ):
            start = float(np.angle(placed[0] - centre))
            return Curl(len(line) - count, complex(centre), abs(factor), sense, start, turns, error / abs(factor))
    return None


def suited_shrink(line: Line, lead: float) -> float | None:
    """The share that volutes keep after each turn, with which they follow a line's curls best."""
    merits = {}
    for shrink in (0.34, 0.42, 0.48, 0.55, 0.62):
        if curls := [curl for each in (line, line.reversed()) if (curl := curl_of(each, shrink, lead))]:
            merits[shrink] = sum(curl.turns - 3 * curl.error for curl in curls)
    return max(merits, key=merits.__getitem__, default=None)


def _volute(sense: float, turns: float, shrink: float, lead: float) -> tuple[Complexes, Floats]:
    """Points on a volute of the unit circle, and how far it has turned at each."""
    spirals, _ = volutes(np.zeros(1, complex), np.array([sense]), np.zeros(1), np.array([turns]), shrink)
    points = bezier.evaluate(spirals.control_points()[..., None], np.arange(1, 49) / 48).ravel()
    angles = np.linspace(-lead, 0, int(16 * lead) + 1)
    points = np.append(-1j * sense * np.exp(1j * sense * angles), points)
    headings = sense * np.unwrap(np.angle(np.gradient(points)))
    return points, headings - headings[0]
