"""A flower's handles: the length and the width of its petals, the reach of those between, and their number."""

from dataclasses import replace

import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.ornaments.flower import widest_petal
from ..live.job import Build
from ..ornaments.petals import width_for
from .handle import Change, Display, Handle, label_with_length, lifted, scaling

# A drag lets the main petals fill at most this share of the full circle.
_FULLEST = 0.97
_MOST_PAIRS = 48


def display(job: Build) -> Display:
    settings = job.stored
    a, b, c, pairs = settings.a, settings.b, settings.c, settings.pairs
    if min(a, b, c) <= 0:
        return Display()
    valley, between = complex(a, b * np.sqrt(3)) / 2, np.exp(-1j * np.pi / pairs)
    foot = (valley * between).real * between
    length = scaling(settings, "a", label_with_length(job, "Length", a), a, lifted(0), lifted(a))
    width = scaling(settings, "b", label_with_length(job, "Width", b), b, lifted(a / 2), lifted(valley))
    reach = scaling(settings, "c", label_with_length(job, "Reach", c), c, lifted(foot), lifted(foot + c * between))

    def lengthened(to: Floats) -> list[Change]:
        (change,) = length.changes(to)
        return [change, Change(settings, "b", width_for(settings, float(change.value), pairs))]

    def widened(to: Floats) -> list[Change]:
        return [Change(settings, "b", min(width.changes(to)[0].value, widest_petal(a, pairs, _FULLEST)))]

    def multiplied(to: Floats) -> list[Change]:
        count = int(np.clip(round(2 * np.pi / max(abs(np.arctan2(to[1], to[0])), 1e-3)), 2, max(_MOST_PAIRS, pairs)))
        return [Change(settings, "pairs", count), Change(settings, "b", width_for(settings, a, count))]

    next_tip = lifted(1.12 * a * np.exp(2j * np.pi / pairs))
    number = Handle("pairs", f"{pairs} pairs", next_tip, multiplied, shape="diamond")
    spokes = np.array([[lifted(0), next_tip], [lifted(0), lifted(a)], [lifted(a / 2), lifted(valley)]])
    return Display(
        [replace(length, changes=lengthened), replace(width, changes=widened), reach, number], [("link", spokes)]
    )
