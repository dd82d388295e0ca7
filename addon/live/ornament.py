"""What a kind of live ornament states about itself."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

import bpy
import numpy as np
from bpy.types import Context, Object, UILayout

from ...geometry.base.arrays import Floats
from ...geometry.curves.chains import Chains
from ...geometry.curves.surface import NurbsSurface
from ...geometry.parameters.fields import Parameters
from ..scene.state import Data, Settings, state_of

if TYPE_CHECKING:
    from ...geometry.ornaments.repeat.tiles import Tile
    from .job import Build

Recipe = TypeVar("Recipe")
Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Result(Generic[Value]):
    """What an ornament evaluates to: the core's `value`, and the exact form of its splines and its patches.

    The chains' ids are the indices of the splines that show them. A `warning` shows in the panel as an error does,
    while the result is still written. `frame` (4 × 4) places a value that is flat in the ornament's own space.
    With `needs_outputs`, a file of its faces takes those of the ornament's `outputs` too.
    """

    value: Value
    chains: Sequence[Chains] = ()
    surfaces: Sequence[NurbsSurface] = ()
    warning: str = ""
    frame: Floats = field(default_factory=lambda: np.eye(4))
    needs_outputs: bool = False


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
    `tidy` may bring the settings' bookkeeping up to date after objects have come or gone. `suit` fits a built-in
    preset, in the scene's units, to the present settings. `hurried` gives the recipe of a quick preview for a recipe
    that is slow, and `tile` what a result is as an ornament to repeat, where that is more than its splines.
    `further_inputs` gives the objects that an input's own settings bring in. `admit` takes out of a saved preset what
    needs an input that the object lacks.

    `draw_readings(layout, context, obj)` shows what was measured, also while an input is edited. `designs` describes
    the presets that bring inputs of their own, and `use_design(context, obj, name)` puts one in place.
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
    suit: Callable[..., Parameters] = lambda preset, settings: preset
    admit: Callable[..., Parameters] = lambda preset, settings: preset
    hurried: Callable[[Recipe], Recipe | None] = lambda recipe: None
    tile: Callable[[Result[Value]], Tile] | None = None
    further_inputs: Callable[[Object], Sequence[Object]] | None = None
    draw_readings: Callable[[UILayout, Context, Object], None] = lambda layout, context, obj: None
    designs: Mapping[str, str] = field(default_factory=dict)
    use_design: Callable[[Context, Object, str], None] = lambda context, obj, name: None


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
