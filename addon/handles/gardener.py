"""A gardener's spline's handles: its pins, and the pen that pulls the string out."""

from functools import cache

import numpy as np

from ...geometry.base.arrays import Floats, to_complex
from ...geometry.ornaments.gardener.bed import Bed
from ...geometry.planar.hulls import corner_indices
from ..live import figures
from ..live.job import Build
from ..live.ornament import Result
from ..ornaments.gardener.pins import sources_of
from .handle import Change, Display, Handle, carrying, label_with_length

# Pushed among the pins, the pen leaves this share of the string's length as slack.
_LEAST_SLACK = 1e-3


def display(job: Build) -> Display:
    sources = sources_of(job)
    pins = [source.object for source in sources if source.use == "ORIGIN"]
    shown = Display([carrying(job, pin, job.relative_matrix(pin)[:3, 3]) for pin in pins])
    if "grip" in (measured := figures(job.data)):
        shown.handles.append(_pen(job, np.array(measured["grip"]), measured["slack"]))
    if pins and len(pins) == len(sources):
        points = np.array([handle.point for handle in shown.handles])
        corners = points[corner_indices(to_complex(points))]
        shown.lines.append(("link", np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)))
    return shown


def _pen(job: Build, point: Floats, slack: float) -> Handle:
    settings = job.stored

    @cache
    def built() -> Result[Bed]:
        return job.ornament.evaluate(job.ornament.read(job))

    def changes(to: Floats) -> list[Change]:
        hull, on_the_ground = built().value.hull, np.linalg.solve(built().frame, np.append(to, 1))[:2]
        wanted = max(hull.slack_to_reach(on_the_ground), _LEAST_SLACK * (hull.perimeter or slack))
        is_slack = settings.measure == "SLACK"
        return [Change(settings, "slack", wanted) if is_slack else Change(settings, "length", hull.perimeter + wanted)]

    return Handle("slack", label_with_length(job, "Slack", slack), point, changes, shape="diamond")
