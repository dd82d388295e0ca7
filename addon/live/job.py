"""What a build is given: one ornament's settings and inputs, at one moment."""

from collections.abc import Iterable
from functools import cached_property
from typing import cast

import bpy
from bpy.types import Object

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ..scene.narrowing import original
from ..scene.placement import Placement, placement_of
from ..scene.reading import Placed
from ..scene.state import Data, data_of, settings_of_data, state_of
from .inputs import inputs_of
from .moment import Moment
from .ornament import ORNAMENTS, ornament_of
from .results import shown_result


class Build:
    """One look at one ornament: its settings and inputs at a moment, and what its write step reports.

    `settings` has the animated values of that moment, and `stored` is the same group on the original data. What
    `write` puts in `figures` (numbers, text and lists of them) is saved for the panel, and a `warning` shows there. A
    commit that changes an input sets `changed_inputs`, so that this does not set off another rebuild.
    """

    def __init__(self, data: Data, moment: Moment | None = None) -> None:
        self.data, self.moment = data, moment or Moment()
        self.ornament = ORNAMENTS[state_of(data).kind]
        self.stored, self.settings = settings_of_data(data), settings_of_data(self.moment.current(data))
        self.figures: dict[str, object] = {}
        self.warning = ""
        self.changed_inputs = self.discards_edits = False

    @cached_property
    def owner(self) -> Object | None:
        """The object in whose space the result is built: of linked duplicates, the one that carries the parts."""
        owners = self.moment.users_of(self.data)
        carriers = [getattr(block, "parent", None) for block in inputs_of(self.data)] if len(owners) > 1 else []
        return min(owners, key=lambda obj: (not self.is_present(obj), obj not in carriers), default=None)

    @property
    def curve(self) -> bpy.types.Curve:
        """The data of an ornament that is known to be a curve or a surface."""
        return cast(bpy.types.Curve, self.data)

    @property
    def placement(self) -> Placement:
        """What takes the ornament's own space to its data's: the transforms that the user has applied."""
        return placement_of(self.data)

    def relative_matrix(self, obj: Object) -> Floats:
        """The matrix from an object's space to the ornament's own."""
        return self.moment.in_space_of(self.owner, obj)

    def placed(self, objects: Iterable[Object]) -> list[Placed]:
        """Input objects, ready to be read in the ornament's own space."""
        return [placed_at(self.moment, obj, self.relative_matrix(obj)) for obj in objects]

    def is_present(self, obj: Object | None) -> bool:
        """Whether an input is still there. A deleted object lingers, in no collection, while settings point to it."""
        return self.moment.is_present(obj)

    def required(self, obj: Object | None, what: str) -> Object:
        """An input object, refused if it is missing or deleted; `what` names it, such as "profile curve"."""
        if obj is None:
            raise GeometryError(f"The {what} is missing or was deleted: choose another, or undo")
        if not self.is_present(obj):
            raise GeometryError(f"The {what} “{obj.name}” was deleted or is in no collection: choose another, or undo")
        return original(obj)


def placed_at(moment: Moment, obj: Object, matrix: Floats | None = None) -> Placed:
    """An object ready to be read under a matrix, by default where it stands. A live one gives its exact curves."""
    obj = original(obj)
    matrix, data = moment.world(obj) if matrix is None else matrix, data_of(obj)
    if data is None or ornament_of(data) is None:
        return Placed(obj, matrix, data and moment.current(data), None, moment.depsgraph)
    job = Build(data, moment)
    result = shown_result(job)
    exact = result and [chains.transformed(job.placement.matrix) for chains in result.chains]
    return Placed(obj, matrix, data, exact or None)


def placed_in_world(objects: Iterable[Object]) -> list[Placed]:
    """The objects where they stand at the viewport's frame."""
    moment = Moment()
    return [placed_at(moment, obj) for obj in objects]
