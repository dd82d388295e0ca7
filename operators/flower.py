"""Adding a flower."""

from ..addon.live.properties import with_parameters
from ..addon.ornaments import flower
from .adding import AddOrnament


@with_parameters(flower.ORNAMENT.parameters)
class ARABESQUE_OT_add_flower(AddOrnament):
    """Add a flower of elliptic petals, as an exact curve. It has no true size, and comes 2 units across"""

    bl_idname = "arabesque.add_flower"
    bl_label = "Add Flower"
    ornament = flower.ORNAMENT


CLASSES = (ARABESQUE_OT_add_flower,)
