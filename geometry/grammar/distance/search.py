"""The search by distance: gathering proposals, settling them, and keeping one map for each image."""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.grouping import argmax_by_key, numbered
from ...base.limits import MAX_MATCHES, MAX_MEASURES, check_limit
from ...curves import maps, projective
from ...planar.tolerance import DRAWN, Tolerance
from ..criteria import Allowance
from ..matching.members import Members
from ..source import Source
from .budget import Budget
from .fitting import Fits, Fitter, sizes_of
from .images import distinct, keys_of
from .motif import Motif
from .proposals import Proposer

OWN = -1
"""The tag of a fit that this search has proposed itself."""


class Hints(NamedTuple):
    """Maps of the motif that were found by carriers.

    Those that are `sure` are matches as they stand. Those that are `likely` passed at a coarse tolerance, under which
    the carriers may be off too, so they get twice the slack. The `others` are mere proposals.
    """

    sure: Floats = np.zeros((0, 3, 3))
    likely: Floats = np.zeros((0, 3, 3))
    others: Floats = np.zeros((0, 3, 3))


class Outcome(NamedTuple):
    """Fits, tagged with their numbers among the sure or likely hints; and which are matches, not near misses."""

    fits: Fits
    are_matches: Bools


def search(fitter: Fitter, finest: Allowance, symmetries: Floats, hints: Hints, thorough: bool = True) -> Outcome:
    """Every image, once. Under the `finest` allowance two images are one; if not `thorough`, only copies are sought."""
    proposer = Proposer(fitter, fitter.motif.criteria.takes_families)
    found = [fitter.settled(hints.likely, np.arange(len(hints.likely))), _settled(fitter, hints.others)]
    known = hints.sure
    done = np.sort(np.append(keys_of(known, symmetries), 0))
    for proposals in chain(proposer.by_sides() if thorough else (), proposer.as_drawn()):
        keys = keys_of(proposals.matrices, symmetries)
        once = argmax_by_key(-proposals.errors, keys)
        once = once[done.take(np.searchsorted(done, keys[once]), mode="clip") != keys[once]]
        matrices = fitter.screened(proposals.matrices[once], proposals.centre, proposals.radius)[0]
        if len(matrices):
            found.append(_settled(fitter, matrices))
    fits = Fits.joined([Fits(known, np.zeros(len(known)), np.arange(len(known))), *found])
    # The fits that only repeat a better one go before they are measured all along.
    fits = fits.take(
        np.union1d(np.flatnonzero(fits.tags != OWN), argmax_by_key(-fits.misfits, keys_of(fits.matrices, symmetries)))
    )
    unsure = np.arange(len(fits.tags)) >= len(known)
    fits.misfits[unsure] = fitter.measured(fits.take(unsure)).misfits
    errors = fits.misfits / np.where(fits.tags == OWN, 1, 2)
    kept = np.flatnonzero(errors <= fitter.slack(fits.matrices, fitter.wide))
    kept = kept[np.argsort((errors / sizes_of(fits.matrices)[0])[kept], kind="stable")]
    fits, errors = fits.take(kept), errors[kept]
    radii = 2 * np.maximum(1.1 * fits.misfits, fitter.slack(fits.matrices, False, finest))
    kept = np.flatnonzero(distinct(fitter.motif, fits.matrices, radii))
    check_limit(len(kept), MAX_MATCHES, "matches", "narrow the range of scale or the class of transforms")
    return Outcome(fits.take(kept), errors[kept] <= fitter.slack(fits.matrices[kept]))


def members_of_families(fitter: Fitter, fits: Fits, members: Members) -> Ints:
    """The rows of the members chosen from each family: the fits that slide along one strand."""
    motif, strands = fitter.motif, fitter.design.strands
    feet = fitter.feet(fits.matrices, motif.to_fit[len(motif.to_fit) // 2 :][:1], 2 * fitter.slack(fits.matrices))
    entries = np.zeros(len(strands.tracks.pieces), np.int64)
    entries[strands.paths.elements] = np.arange(len(strands.paths.elements))
    entries = entries[feet.pieces]
    places = entries + np.where(strands.paths.flipped[entries], 1 - feet.t, feet.t)
    sizes = np.round(np.log(sizes_of(fits.matrices)[0]), 2)
    return members.among(numbered(strands.paths.owners[entries]), sizes, places)


def symmetries_of(motif: Motif, relative: float) -> Floats:
    """The maps of its class that take a motif to itself: the identity, the other turns, and then the mirror images."""
    if not motif.transforms.turns:
        return np.eye(3)[None]
    flat = motif.transforms._replace(tilts=False)
    itself = replace(motif, frame=np.eye(3), transforms=flat, criteria=replace(motif.criteria, scales=(0.0, np.inf)))
    vars(itself).update({name: getattr(motif, name) for name in ("tracks", "strands", "samples")})
    source = Source(motif.drawing, None)
    vars(source).update(tracks=motif.tracks, strands=motif.strands)
    slack = min(2 * relative, 2 * DRAWN)
    allowance = Allowance(Tolerance(slack, slack, 1e-3 * slack), slack, 1.5 * motif.noise)
    fitter = Fitter(itself, source, allowance, Budget(MAX_MEASURES), wide=False)
    # The frame's centre stays in place, so a point that is farthest from it goes to one that is as far.
    z = motif.hull
    far = z[np.argmax(np.abs(z))]
    targets = np.exp(1j * np.angle(z[np.abs(z) > abs(far) - 0.01]))
    turns = [maps.of(targets * abs(far) / far, 0, 0), maps.of(0, targets * far / abs(far), 0)][: 1 + motif.mirror]
    proposals = maps.to_matrices(np.hstack(turns))
    fits = fitter.measured(_settled(fitter, fitter.screened(proposals)[0]))
    matrices = np.concatenate([np.eye(3)[None], fits.matrices[fits.misfits <= fitter.slack(fits.matrices)]])
    alpha, beta = projective.linear_parts(matrices)
    # Sort by angle, with the identity first and mirror images last, and keep one map of those with nearly one angle.
    keys = (np.angle(alpha + beta) + 0.005) % (2 * np.pi) + 10 * (np.abs(beta) > np.abs(alpha))
    keys[0] = 0.004
    order = np.argsort(np.where(np.abs(keys - 0.005) < 0.005, np.arange(len(keys)) * 1e-9, keys), kind="stable")
    return matrices[order[np.diff(keys[order], prepend=-1) > 0.006]]


def _settled(fitter: Fitter, matrices: Floats) -> Fits:
    return fitter.settled(matrices, np.full(len(matrices), OWN))
