"""What the entries of the Add menu share: where the new ornament stands, and that it can be seen."""

from collections.abc import Sequence
from typing import cast

import numpy as np
from bpy.props import EnumProperty, FloatVectorProperty
from bpy.types import Context, Object
from bpy_extras.object_utils import add_object_align_init
from mathutils import Matrix

from ..addon import layouts, live
from ..addon.live.ornament import Ornament
from ..addon.live.properties import read_parameters, scene_default, write_parameters
from ..addon.scene import objects, views
from ..addon.scene.narrowing import sure
from ..addon.scene.state import Settings, settings_of_data
from ..addon.scene.units import show_millimetres
from ..geometry.base.arrays import Floats
from ..geometry.ornaments.flower import width_with_room
from ..geometry.parameters.fields import settings_of
from .base import Operator

_ALIGNMENTS = [
    ("WORLD", "World", "Align the new object to the world"),
    ("VIEW", "View", "Align the new object to the view"),
    ("CURSOR", "3D Cursor", "Give the new object the 3D cursor's rotation"),
]
_PLACING = ("align", "location", "rotation")
# An ornament that is lifted onto a solid clears it by its own size divided by this.
_CLEARANCE_DIVISOR = 500


def _realigned(properties: Settings, _context: Context) -> None:
    if properties.align == "WORLD":
        properties.rotation = (0, 0, 0)


class Adds(Operator):
    """Adds an ornament, and leaves it active. Run from the interface, it also brings the ornament into view."""

    align: EnumProperty(
        name="Align",
        description="How the new object is turned",
        items=_ALIGNMENTS,
        update=_realigned,
        options={"SKIP_SAVE"},
    )
    location: FloatVectorProperty(
        name="Location", description="Where the new object stands", subtype="TRANSLATION", options={"SKIP_SAVE"}
    )
    rotation: FloatVectorProperty(
        name="Rotation", description="The new object's rotation", subtype="EULER", options={"SKIP_SAVE"}
    )

    # An ornament that is made on other objects stands where they are, unless it is told otherwise.
    stands_free = True
    # Whether it is a physical object to be made, whose size is best read in millimetres.
    is_true_size = False

    def add(self, context: Context) -> Object:
        """Make the ornament, at the 3D cursor if it stands free."""
        raise NotImplementedError

    def shown_settings(self) -> Sequence[str]:
        """The properties that the redo panel shows, besides alignment, location and rotation."""
        described = sure(self.properties).bl_rna.properties
        return [
            each.identifier
            for each in described
            if not each.is_hidden and each.identifier not in ("rna_type", *_PLACING)
        ]

    def draw(self, context: Context) -> None:
        layout = layouts.split_column(self.layout)
        layouts.properties(layout, self, *self.shown_settings())
        for name in _PLACING if self._is_given("location") else ():
            layout.prop(self, name)

    def run(self, context: Context) -> None:
        scene, by_hand = sure(context.scene), self.options.is_invoke
        floor = views.top_of_solid(context, np.array(scene.cursor.location)) if by_hand else None
        obj = self.add(context)
        whole = [obj, *obj.children_recursive]
        if self.stands_free or any(map(self._is_given, _PLACING)):
            self._stand(context, whole, floor if self.stands_free else None)
        objects.select_only(context, obj)
        if by_hand and self.is_true_size and show_millimetres(scene) and not self.options.is_repeat:
            self.report({"INFO"}, "Lengths are now shown in millimetres")
        if by_hand and not self.options.is_repeat:
            views.bring_into_view(context, whole)

    def _is_given(self, name: str) -> bool:
        return sure(self.properties).is_property_set(name)

    def _stand(self, context: Context, whole: list[Object], floor: float | None) -> None:
        """Set the ornament in its place. If a solid hides the 3D cursor, that place is on top, at the `floor`."""
        obj, own = whole[0], cast(Settings, self.properties)
        is_free_to_rise = floor is not None and not self._is_given("location")
        if not self._is_given("location"):
            own.location = obj.location
        follows_preference = self.options.is_invoke and self.stands_free
        if not self._is_given("rotation") and (self._is_given("align") or not follows_preference):
            # Without a rotation, Blender would replace `align` with the user's preference.
            own.rotation = (0, 0, 0) if self._is_given("align") else obj.rotation_euler
        if own.align == "VIEW" and getattr(context.space_data, "type", "") != "VIEW_3D":
            own.align = "WORLD"
        obj.matrix_world = cast(Matrix, add_object_align_init(context, self))
        if is_free_to_rise:
            corners = views.corners_of(context, whole)
            own.location.z += sure(floor) - corners[:, 2].min() + np.ptp(corners, axis=0).max() / _CLEARANCE_DIVISOR
            obj.location = own.location


class AddOrnament(Adds):
    """Adds an `ornament` with the operator's parameters."""

    ornament = cast(Ornament, None)

    def place(self, context: Context) -> Floats | None:
        """The matrix of an ornament that does not stand free."""
        return None

    def prepare(self, context: Context, obj: Object, settings: Settings) -> None:
        """Set what is not a parameter, such as inputs. The selection is still the user's."""

    def add(self, context: Context) -> Object:
        for name, setting in settings_of(self.ornament.parameters).items():
            if setting.power and hasattr(self, name) and not self._is_given(name):
                setattr(self, name, scene_default(setting, context.scene))
        if self.options.is_repeat and hasattr(self, "pairs") and (own := cast(Settings, self)).a > 0:
            # In the redo panel, as in the sidebar, the petals narrow to make room for more pairs.
            own.b = width_with_room(own.a, own.b, own.pairs)
        parameters, matrix = read_parameters(self, self.ornament.parameters), self.place(context)
        self.stands_free = matrix is None
        with live.paused():
            obj = live.new_ornament(context, self.ornament, matrix)
            write_parameters(settings := settings_of_data(obj.data), parameters)
            self.prepare(context, obj, settings)
            sure(context.view_layer).update()
            live.rebuild(obj.data)
        return obj
