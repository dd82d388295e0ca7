"""Hosts: the elements of a design that a pattern's elements can be part of."""

from collections.abc import Callable

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from ...base.grouping import argmax_by_group
from ...planar.drawing import Label
from ...planar.elements import Elements
from ...planar.reduction import maximal
from ..registration import ends_and_crossings
from ..shape import Shape

LABEL_MODES: dict[str, Callable[[Label], Label]] = {
    "all": lambda label: label,
    "color": lambda label: Label(color=label.color),
    "layer": lambda label: Label(layer=label.layer),
    "none": lambda label: Label(),
}
"""What is left of a pattern's label when only some of its fields are looked at."""


def admits(wanted: Label, label: Label) -> bool:
    """Whether a pattern's label matches a design's. An empty field matches anything."""
    return wanted.layer in ("", label.layer) and wanted.color in ("", label.color)


def hosts_for(design: Shape, kind: type[Elements], wanted: Label | None) -> Elements:
    """The maximal elements that the admitted labels make together; if `wanted` is None, the ends and crossings."""
    if wanted is None:
        if "marks" not in design.views:
            design.views["marks"] = ends_and_crossings(design)
        return design.views["marks"]
    elements = design.of_kind(kind)
    admitted = np.array([admits(wanted, label) for label in design.labels], bool)
    key = kind, admitted.tobytes()
    if key not in design.views:
        keep = admitted[elements.labels]
        hosts: Elements = elements if keep.all() else elements.take(keep)
        if len(hosts) and np.ptp(hosts.labels):
            hosts = maximal(hosts.with_labels(0), design.precision)
        design.views[key] = hosts
    return design.views[key]


def located(hosts: Elements, samples: Complexes, reach: Floats, part: Complexes | None = None) -> tuple[Ints, Floats]:
    """For each column of samples, the host that it fits best within `reach`, and its misfit; or −1 and infinity.

    If points of a `part` of each element are given, the host need hold only those.
    """
    count = samples.shape[1]
    which, misfits = np.full(count, -1), np.full(count, np.inf)
    part = samples if part is None else part
    middles = part.mean(axis=0) if len(part) < 3 else part[len(part) // 2]
    for column, host in hosts.along(samples, middles, reach, reach):
        misfit = hosts.misfits(host, part.take(column, axis=1))
        close = misfit <= reach[column]
        column, host, misfit = column[close], host[close], misfit[close]
        if (np.diff(column) == 0).any():
            groups = np.append(0, np.cumsum(np.diff(column) != 0))
            best = argmax_by_group(-misfit, groups, int(groups[-1]) + 1)
            column, host, misfit = column[best], host[best], misfit[best]
        which[column], misfits[column] = host, misfit
    return which, misfits
