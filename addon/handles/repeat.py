"""A repeat's handles: the sides of its cell."""

from ...geometry.ornaments.repeat.symmetry import Symmetry
from ...geometry.parameters.repeat import RepeatParameters, has_free_sides
from ..live.job import Build
from ..live.properties import read_parameters
from ..rules import slots
from .handle import Display, label_with_length, lifted, scaling


def display(job: Build) -> Display:
    given = read_parameters(job.settings, RepeatParameters)
    if given.kind == "rosette" and slots.held(job.stored, "source"):
        return Display()
    symmetry = Symmetry.of(given)
    sides = {"cell": symmetry.across}
    if given.kind == "wallpaper" and has_free_sides(given.group):
        sides["height"] = symmetry.up
    return Display(
        [
            scaling(
                job.stored, name, label_with_length(job, name.title(), abs(side)), abs(side), lifted(0), lifted(side)
            )
            for name, side in sides.items()
        ]
    )
