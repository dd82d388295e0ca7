"""What a kind of live ornament states about itself, and what its build is given."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import bpy

from ..geometry.errors import GeometryError
from ..geometry.parameters.fields import Parameters

if TYPE_CHECKING:
    from ..geometry.arrays import Floats
    from .reading import Placed


@dataclass(frozen=True)
class Ornament:
    """A kind of live ornament. A module of `addon.ornaments` that has one as `ORNAMENT` is registered.

    `name` is stored in files: the settings stand at `data.arabesque.<name>`. `data_type` is "CURVE", "SURFACE" or
    "MESH". `build` works out everything before it writes, so that a refusal leaves the last good result.
    `draw(layout, context, settings)` fills the panel, and `draw_menu(layout)` replaces the Add menu's one button.

    Objects and collections that the settings point to are the inputs. `more_inputs(settings)` names any others, and
    `input_settings` the property groups on input objects whose values count too. `more_shape(build)` gives anything
    else that the result depends on, such as deformed points; without `digest_inputs`, that
    stands for the inputs' places and shapes altogether.
    """

    name: str
    label: str
    icon: str
    data_type: str
    parameters: type[Parameters]
    settings: type
    build: Callable[["Build"], None]
    draw: Callable[[Any, Any, Any], None]
    order: int = 100
    presets: Mapping[str, Parameters] = field(default_factory=dict)
    draw_menu: Callable[[Any], None] | None = None
    more_inputs: Callable[[Any], Iterable[Any]] | None = None
    input_settings: Sequence[str] = ()
    digest_inputs: bool = True
    more_shape: Callable[["Build"], Iterable[bytes]] | None = None


ORNAMENTS: dict[str, Ornament] = {}


def ornament_of(data: Any) -> Ornament | None:
    """The kind of live ornament that an object's data is, if any."""
    # Asked first, because merely reading the group would add it to every mesh and curve in the file.
    if isinstance(data, bpy.types.Curve | bpy.types.Mesh) and data.is_property_set("arabesque"):
        ornament = ORNAMENTS.get(data.arabesque.kind)  # type: ignore[union-attr]
        # Converting an object can carry the settings over to data of another type.
        if ornament and (ornament.data_type == "MESH") == isinstance(data, bpy.types.Mesh):
            return ornament
    return None


class Build:
    """One rebuild of one ornament's data: its settings and inputs at the frame in hand, and what it has to say.

    What is put in `figures` (numbers, text and lists of them) is saved for the panel. A `warning` shows there as an
    error does, while the result is still written.
    """

    def __init__(self, data: Any, depsgraph: Any = None) -> None:
        self.data = data
        self.figures: dict[str, Any] = {}
        self.warning = ""
        self._depsgraph = depsgraph
        state = self.current(data).arabesque
        self.settings = getattr(state, state.kind)

    def current(self, block: Any) -> Any:
        """`block` with its animated values at this frame. A render leaves the originals at the viewport's frame."""
        block = block.original
        return block.evaluated_get(self._depsgraph) if self._depsgraph and block.animation_data else block

    def evaluated(self, obj: Any) -> Any:
        """An object with its shape keys and modifiers applied, at this frame."""
        return obj.original.evaluated_get(self._depsgraph or bpy.context.evaluated_depsgraph_get())

    @cached_property
    def owner(self) -> Any:
        """The object in whose space the result is built: of linked duplicates, the first by name. May be None."""
        return next((obj for obj in bpy.data.objects if obj.data == self.data), None)

    def world_matrix(self, obj: Any) -> "Floats":
        """An object's 4 × 4 matrix at this frame."""
        import numpy as np

        if obj is None:
            return np.eye(4)
        return np.array((obj.original.evaluated_get(self._depsgraph) if self._depsgraph else obj).matrix_world, float)

    def relative_matrix(self, obj: Any) -> "Floats":
        """The matrix from an object's space to the result's."""
        import numpy as np

        try:
            return np.linalg.solve(self.world_matrix(self.owner), self.world_matrix(obj))
        except np.linalg.LinAlgError:
            raise GeometryError("This object is scaled to nothing along an axis: give it a scale above 0") from None

    def placed(self, objects: Iterable[Any]) -> list["Placed"]:
        """Input objects, ready to be read in the result's space."""
        from .reading import Placed

        return [Placed(obj.original, self.relative_matrix(obj)) for obj in objects]

    def is_present(self, obj: Any) -> bool:
        """Whether an input is still there. A deleted object lingers, in no collection, while settings point to it."""
        return obj is not None and obj.session_uid in self._linked

    def required(self, obj: Any, what: str) -> Any:
        """An input object, refused if it is missing or deleted; `what` names it, such as "profile curve"."""
        if obj is None:
            raise GeometryError(f"The {what} is missing or was deleted: choose another, or undo")
        if not self.is_present(obj):
            raise GeometryError(f"The {what} “{obj.name}” was deleted or is in no collection: choose another, or undo")
        return obj.original

    @cached_property
    def _linked(self) -> set[int]:
        collections = [*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes)]
        return {obj.session_uid for collection in collections for obj in collection.objects}
