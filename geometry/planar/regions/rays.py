"""What rays meet first."""

import numpy as np

from ...base.arrays import Complexes, Ints, cross, ragged
from ...base.grouping import argmax_by_group
from .edges import Edges, carrier_equation, quadratic_roots

_MOST_STRETCHES = 1 << 18


def first_hits(edges: Edges, origins: Complexes, direction: complex, groups: Ints, own_groups: Ints) -> Ints:
    """For each ray, the half-edge that it first meets from the left, or −1. Edges of its own group do not count.

    The rays advance in short stretches, more of them each round, so that the work follows the distance to the hit.
    """
    hits = np.full(len(origins), -1)
    if len(origins) < 2 and np.isin(groups, own_groups).all():
        return hits
    low, high = edges.boxes[:2].min(axis=1), edges.boxes[2:].max(axis=1)
    step = 2 * max(np.sqrt(np.prod(high - low) / len(edges)), (high - low).max() / len(edges))
    walls = np.where([direction.real > 0, direction.imag > 0], high, low)
    exits = np.minimum((walls[0] - origins.real) / direction.real, (walls[1] - origins.imag) / direction.imag)
    waiting, done, count = np.arange(len(origins)), 0, 1
    while len(waiting):
        rays, place = ragged(np.clip(np.ceil(exits[waiting] / step) - done, 0, count).astype(np.int64))
        starts = origins[waiting[rays]] + direction * step * (done + place)
        stretches = Edges.of(starts, starts + direction * step)
        nearest = np.full(len(waiting), np.inf)
        for one, other, _ in edges.index.near(stretches.boxes):
            foreign = groups[other] != own_groups[waiting[rays[one]]]
            one, other = one[foreign], other[foreign]
            roots = quadratic_roots(*carrier_equation(edges, other, stretches, one))
            on_edge = np.abs(roots) <= edges.reaches[other]
            pairs, s = np.nonzero(on_edge)[1], roots[on_edge]
            ray, other = rays[one[pairs]], other[pairs]
            distances = ((edges.at(other, s) - origins[waiting[ray]]) / direction).real
            distances[(distances < 0) | (distances > step * (done + count))] = np.nan
            some, numbers = np.unique(ray, return_inverse=True)
            best = argmax_by_group(-distances, numbers, len(some))
            best = best[(best >= 0) & (distances[best] < nearest[some])]
            from_the_right = cross(edges.tangents_at(other[best], s[best]), direction) > 0
            nearest[ray[best]], hits[waiting[ray[best]]] = distances[best], 2 * other[best] + from_the_right
        done += count
        waiting = waiting[(hits[waiting] < 0) & (exits[waiting] > step * done)]
        count = min(4 * count, 1 + _MOST_STRETCHES // max(len(waiting), 1))
    return hits
