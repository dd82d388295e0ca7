"""The live gardener's spline."""

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, PointerProperty, StringProperty

from ...geometry.errors import GeometryError
from ...geometry.limits import MAX_SCENE_ARCS, check_limit
from ...geometry.parameters.gardener import GardenerParameters
from .. import live
from ..interface import gardener as interface
from ..ornament import Build, Ornament
from ..properties import read_parameters, with_parameters

if TYPE_CHECKING:
    from ...geometry.chains import Chains
    from ...geometry.drawing import Drawing

USES = [
    ("ORIGIN", "Origin", "The object's origin is a pin", 0),
    ("POINTS", "Points", "A mesh's vertices or a curve's control points are pins", 1),
    ("OUTLINE", "Whole Curve", "The string goes round the curve itself, as in Graves's construction", 2),
]
# Blender takes time in proportion to a spline's points times its samples, so a long spline gets fewer for each arc.
_SAMPLED_ARCS = 4000


class ArabesquePinSource(bpy.types.PropertyGroup):
    """An object that gives pins."""

    object: PointerProperty(type=bpy.types.Object, name="Object", description="What gives pins", update=live.changed)
    use: EnumProperty(items=USES, name="Use", description="What of the object holds the string", update=live.changed)
    indices: StringProperty(
        name="Only Points",
        description="Which points are pins, counted from 0, such as 0-3, 7; empty for all of them",
        update=live.changed,
    )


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


def build(job: Build) -> None:
    import numpy as np

    from ...geometry.chains import chains_of_curves
    from ...geometry.gardening.bed import Bed
    from ..pins import read_pins
    from ..spline_writing import write_chains

    given, place = read_parameters(job.settings, GardenerParameters), job.world_matrix(job.owner)
    if not np.linalg.cond(place[:3, :3]) < 1e9:
        raise GeometryError("This object is scaled to nothing along an axis: give it a scale above 0")
    # The string is measured in the world, so that it stays taut however this object is scaled.
    pins = read_pins(job, place)
    bed = Bed.from_outline(pins.drawing, given)
    arcs = len(bed.rings[0].arcs)
    remedy = "use fewer pins or rings, or a coarser tolerance; the command line takes more"
    check_limit(arcs * len(bed.rings), MAX_SCENE_ARCS, "arcs in one Blender object", remedy)
    groups = chains_of_curves([ring.curve for ring in bed.rings]) + _open_chains(bed.guides(given), len(bed.rings))
    write_chains(job.data, groups, np.linalg.solve(place, pins.frame))
    for spline in job.data.splines[: len(bed.rings)]:
        spline.resolution_u = min(job.data.resolution_u, max(_SAMPLED_ARCS // arcs, 1))
    job.figures.update(bed.measures())


def _open_chains(guides: "Drawing", first_id: int) -> list["Chains"]:
    """Guides stay open, so that they are not filled, nor taken for a vase's section."""
    from ...geometry.chains import chains_of_drawing

    groups = chains_of_drawing(guides, guides.joined()) if len(guides) else []
    return [replace(chains, closed=chains.closed & False, ids=chains.ids + first_id) for chains in groups]


def _deformations(job: Build) -> list[bytes]:
    from ..pins import deformed_points, sources_of

    return [points.tobytes() for source in sources_of(job) if (points := deformed_points(job, source)) is not None]


ORNAMENT = Ornament(
    "gardener",
    "Gardener's Spline",
    "CURVE_NCIRCLE",
    "CURVE",
    GardenerParameters,
    ArabesqueGardener,
    build,
    interface.draw_settings,
    40,
    more_shape=_deformations,
)
CLASSES = (ArabesquePinSource,)
