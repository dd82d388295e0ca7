"""What a kind of live ornament states about itself, and what its build is given."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar, cast

import bpy
from bpy.types import Context, Object, UILayout

from ..geometry.errors import GeometryError
from ..geometry.parameters.fields import Parameters
from .narrowing import original
from .state import Data, Settings, settings_of_data, state_of

if TYPE_CHECKING:
    from ..geometry.arrays import Floats
    from ..geometry.chains import Chains
    from ..geometry.surface import NurbsSurface
    from .moment import Moment
    from .placement import Placement
    from .reading import Placed

Recipe = TypeVar("Recipe")
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Result(Generic[Value]):
    """What an ornament evaluates to: the core's `value`, and the exact form of its splines and its patches.

    The chains' ids are the indices of the splines that show them. A `warning` shows in the panel as an error does,
    while the result is still written.
    """

    value: Value
    chains: Sequence[Chains] = ()
    surfaces: Sequence[NurbsSurface] = ()
    warning: str = ""


class Write(NamedTuple):
    """A curve or a mesh, and the prepared step that fills it, or a copy of it. That step does not refuse."""

    data: Data
    commit: Callable[..., None]


@dataclass(frozen=True)
class Ornament(Generic[Recipe, Value]):
    """A kind of live ornament. A module of `addon.ornaments` that has one as `ORNAMENT` is registered.

    `name` is stored in files: the settings stand at `data.arabesque.<name>`. `data_type` is "CURVE", "SURFACE" or
    "MESH". `draw(layout, context, settings)` fills the panel, and `draw_menu(layout)` replaces the Add menu's button.

    A build has three steps, of which each may refuse:

    - `read` takes from the scene a recipe: plain values, in the ornament's own space, that decide the result. The
      other two steps run only if it differs from the last. A dataclass's fields with `compare=False` do not count.
    - `evaluate` makes the exact result from the recipe alone.
    - `write` prepares what the scene is to hold. Nothing changes until it has returned.

    Objects and collections that the settings point to are the inputs, and `input_settings` names the property groups
    on them that are read too. `members` names a list in the settings whose items have an `object`, and which a
    duplicate of such an object joins if `takes_twin(item)`. `outputs` gives the objects that are written besides the
    ornament's own. Its children among the inputs are its parts, and so are those inputs for which `owns` is true.
    `tidy` may bring the settings' bookkeeping up to date after objects have come or gone.
    """

    name: str
    label: str
    icon: str
    data_type: str
    parameters: type[Parameters]
    settings: type
    read: Callable[[Build], Recipe]
    evaluate: Callable[[Recipe], Result[Value]]
    write: Callable[[Build, Result[Value]], Sequence[Write]]
    draw: Callable[[UILayout, Context, Settings], None]
    order: int = 100
    presets: Mapping[str, Parameters] = field(default_factory=dict)
    draw_menu: Callable[[UILayout], None] | None = None
    input_settings: Sequence[str] = ()
    members: str = ""
    takes_twin: Callable[[Settings], bool] = lambda item: True
    outputs: Callable[[Build], Sequence[Object]] = lambda job: ()
    owns: Callable[[Object], bool] = lambda obj: False
    tidy: Callable[[Build], None] = lambda job: None


ORNAMENTS: dict[str, Ornament] = {}


def ornament_of(data: object) -> Ornament | None:
    """The kind of live ornament that an object's data is, if any."""
    # Asked first, because merely reading the group would add it to every mesh and curve in the file.
    if isinstance(data, Data) and data.is_property_set("arabesque"):
        ornament = ORNAMENTS.get(state_of(data).kind)
        # Converting an object can carry the settings over to data of another type.
        if ornament and (ornament.data_type == "MESH") == isinstance(data, bpy.types.Mesh):
            return ornament
    return None


def live_data() -> list[Data]:
    """The data of every live ornament in the file."""
    return [data for data in (*bpy.data.curves, *bpy.data.meshes) if ornament_of(data)]


class Build:
    """One look at one ornament: its settings and inputs at a moment, and what its write has to say.

    `settings` has the animated values of that moment, and `stored` is the same group on the original data. What
    `write` puts in `figures` (numbers, text and lists of them) is saved for the panel, and a `warning` shows there. A
    commit that changes an input sets `changed_inputs`, so that this does not set off another rebuild.
    """

    def __init__(self, data: Data, moment: Moment | None = None) -> None:
        from .moment import Moment

        self.data, self.moment = data, moment or Moment()
        self.ornament = ORNAMENTS[state_of(data).kind]
        self.stored, self.settings = settings_of_data(data), settings_of_data(self.moment.current(data))
        self.figures: dict[str, object] = {}
        self.warning = ""
        self.changed_inputs = self.discards_edits = False

    @cached_property
    def owner(self) -> Object | None:
        """The object in whose space the result is built: of linked duplicates, the one that carries the parts."""
        from .inputs import inputs_of

        owners = self.moment.users_of(self.data)
        carriers = [getattr(block, "parent", None) for block in inputs_of(self.data)] if len(owners) > 1 else []
        return min(owners, key=lambda obj: (not self.is_present(obj), obj not in carriers), default=None)

    @property
    def curve(self) -> bpy.types.Curve:
        """The data of an ornament that is known to be no mesh."""
        return cast(bpy.types.Curve, self.data)

    @property
    def placement(self) -> Placement:
        """What takes the ornament's own space to its data's: the transforms that the user has applied."""
        from .placement import placement_of

        return placement_of(self.data)

    def relative_matrix(self, obj: Object) -> Floats:
        """The matrix from an object's space to the ornament's own."""
        return self.moment.in_space_of(self.owner, obj)

    def placed(self, objects: Iterable[Object]) -> list[Placed]:
        """Input objects, ready to be read in the ornament's own space."""
        return [self.moment.placed(obj, self.relative_matrix(obj)) for obj in objects]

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
