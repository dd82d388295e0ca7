"""The live gardener's spline."""

from dataclasses import replace
from typing import NamedTuple

import bpy
import numpy as np
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from ....geometry.base.arrays import apply_matrix
from ....geometry.base.limits import MAX_SCENE_ARCS, check_limit
from ....geometry.curves.chains import Chains, chains_of_curves
from ....geometry.ornaments.gardener.bed import Bed
from ....geometry.parameters.gardener import PRESETS, GardenerParameters
from ....geometry.planar.chaining import chains_of_drawing
from ....geometry.planar.drawing import Drawing
from ... import live
from ...live.job import Build
from ...live.ornament import Ornament, Result, Write
from ...live.properties import read_parameters, with_parameters
from ...scene.spline_writing import draft_splines
from ...scene.state import Settings
from . import panel
from .pins import Pins, read_own_pins

USES = [
    ("ORIGIN", "Origin", "The object's origin is a pin", 0),
    ("POINTS", "Points", "A mesh's vertices or a curve's control points are pins", 1),
    ("OUTLINE", "Whole Curve", "The string goes round the curve itself, as in Graves's construction", 2),
]
# Blender takes time in proportion to a spline's points times its samples, so a long spline gets fewer per arc.
_SAMPLED_ARCS = 4000
# The direction from the middle of the pins to the handle of the slack.
_GRIP_BEARING = np.radians(-40)


class ArabesquePinSource(bpy.types.PropertyGroup):
    """An object that gives pins."""

    object: PointerProperty(type=bpy.types.Object, name="Object", description="What gives pins", update=live.changed)
    use: EnumProperty(items=USES, name="Use", description="What of the object holds the string", update=live.changed)
    indices: StringProperty(
        name="Only Points",
        description="Which points are pins, counted from 0, such as 0-3, 7; empty for all of them",
        update=live.changed,
    )
    gone: BoolProperty(name="Deleted", description="Whether the object has been deleted", options={"HIDDEN"})


@with_parameters(GardenerParameters)
class ArabesqueGardener(bpy.types.PropertyGroup):
    """A gardener's spline's settings."""

    sources: CollectionProperty(type=ArabesquePinSource, name="Pins", description="The objects that give pins")
    active_source: IntProperty(name="Active Pin", description="The row that is chosen in the list", options={"HIDDEN"})
    collection: PointerProperty(
        type=bpy.types.Collection,
        name="Collection",
        description="Every object in this collection gives pins too",
        update=live.changed,
    )
    collection_use: EnumProperty(
        items=USES, name="Use", description="What of the collection's objects holds the string", update=live.changed
    )


class Recipe(NamedTuple):
    """The parameters, the pins, and whether reading those gave a warning."""

    given: GardenerParameters
    pins: Pins
    warned: bool


def read(job: Build) -> Recipe:
    return Recipe(read_parameters(job.settings, GardenerParameters), read_own_pins(job), bool(job.warning))


def evaluate(recipe: Recipe) -> Result[Bed]:
    bed = Bed.from_outline(recipe.pins.drawing, recipe.given)
    remedy = "use fewer pins or rings, or a coarser tolerance; the command line takes more"
    check_limit(len(bed.rings[0].arcs) * len(bed.rings), MAX_SCENE_ARCS, "arcs in one Blender object", remedy)
    groups = chains_of_curves([ring.curve for ring in bed.rings])
    groups += _open_chains(bed.guides(recipe.given), len(bed.rings))
    return Result(bed, [chains.transformed(recipe.pins.frame) for chains in groups], frame=recipe.pins.frame)


def write(job: Build, result: Result[Bed]) -> list[Write]:
    bed, draft = result.value, draft_splines(job.curve, result.chains, *job.placement)
    grip = apply_matrix(result.frame, np.append(bed.edge_towards(_GRIP_BEARING), 0))
    in_use = {"ring_step": bed.rings[0].slack, "tolerance": bed.tolerance}
    job.figures.update(bed.measures(), grip=grip.tolist(), in_use=in_use)

    def commit(data: bpy.types.Curve) -> None:
        draft.commit(data)
        for spline in data.splines[: len(bed.rings)]:
            spline.resolution_u = min(data.resolution_u, max(_SAMPLED_ARCS // len(bed.rings[0].arcs), 1))

    return [Write(job.data, commit)]


def _hurried(recipe: Recipe) -> Recipe:
    """A preview has at most three rings, and goes roughly round whole curves."""
    rough = max(recipe.given.tolerance, recipe.pins.drawing.size() / 500)
    return recipe._replace(given=replace(recipe.given, rings=min(recipe.given.rings, 3), tolerance=rough))


def _suit(preset: GardenerParameters, settings: Settings) -> GardenerParameters:
    """The string stays as it is, and the rings are spaced to suit it."""
    now = read_parameters(settings, GardenerParameters)
    kept = {name: getattr(now, name) for name in ("measure", "slack", "length", "tolerance")}
    return replace(preset.scaled(now.slack / preset.slack), **kept)


def _open_chains(guides: Drawing, first_id: int) -> list[Chains]:
    """Guides stay open, so that they are not filled, nor taken for a vase's section."""
    groups = chains_of_drawing(guides, guides.joined()) if len(guides) else []
    return [replace(chains, closed=chains.closed & False, ids=chains.ids + first_id) for chains in groups]


ORNAMENT = Ornament(
    "gardener",
    "Gardener's Spline",
    "CURVE_NCIRCLE",
    "CURVE",
    GardenerParameters,
    ArabesqueGardener,
    read,
    evaluate,
    write,
    panel.draw_settings,
    40,
    PRESETS,
    suit=_suit,
    hurried=_hurried,
    draw_readings=panel.draw_readings,
    members="sources",
    takes_twin=lambda source: source.use == "ORIGIN",
)
CLASSES = (ArabesquePinSource,)
