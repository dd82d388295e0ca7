"""Adding a gardener's spline, changing its pins, and writing its stake-out plan."""

from typing import Any, cast

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, StringProperty
from bpy.types import Context, Event, Object
from bpy_extras.io_utils import ExportHelper
from mathutils import Matrix

from ..addon import live
from ..addon.deferred import handles, plan
from ..addon.interface import overlay
from ..addon.live.job import Build
from ..addon.live.moment import carry, world_matrix
from ..addon.live.ornament import ornament_of
from ..addon.live.properties import read_parameters, with_parameters
from ..addon.ornaments.gardener import ornament as gardener
from ..addon.ornaments.gardener.pins import central_frame, in_plane_of, indices_text, is_gardener, plane_of
from ..addon.ornaments.gardener.stakeout import read_site
from ..addon.scene import objects
from ..addon.scene.animation import remove_item
from ..addon.scene.narrowing import sure
from ..addon.scene.reading import read_points
from ..addon.scene.state import Settings
from ..geometry.base.errors import GeometryError, NotPlanar
from ..geometry.ornaments.gardener.bed import FLATNESS
from ..geometry.parameters.gardener import GardenerParameters, PlanParameters
from ..geometry.planar.plane import plane_frame
from .adding import AddOrnament
from .base import Operator, OrnamentOperator, Outcome, named_file
from .long_running import NAVIGATION
from .pointing import point_on

_STARTING_PINS = ((-1.3, -0.5), (0.3, -0.9), (1.4, 0.1), (-0.3, 1.0))
_PLACING_HINT = "Click: place a pin    Ctrl Z: undo    Enter or Esc: finish"
_AUTO = ("AUTO", "Automatic", "Whole curves, the points of a mesh that is selected alone, and else origins", 3)


def _collection_names(_self: Any, _context: Any, _typed: str) -> list[str]:
    return [collection.name for collection in bpy.data.collections]


def _selected(context: Any) -> list[Any]:
    """The selected objects, except live meshes and surfaces, which are often selected only for being new."""
    kinds = [ornament_of(obj.data) for obj in context.selected_objects]
    return [
        obj for obj, kind in zip(context.selected_objects, kinds, strict=True) if not kind or kind.data_type == "CURVE"
    ]


@with_parameters(GardenerParameters)
class ARABESQUE_OT_add_gardener(AddOrnament):
    """Add the curve that a taut string draws round the selected objects or points, or round new pins"""

    bl_idname = "arabesque.add_gardener"
    bl_label = "Add Gardener's Spline"
    ornament = gardener.ORNAMENT

    use: EnumProperty(
        items=[_AUTO, *gardener.USES],
        default="AUTO",
        name="Use",
        description="What of the objects holds the string",
        options={"SKIP_SAVE"},
    )
    collection: StringProperty(
        name="Collection",
        description="Take the pins from this collection instead of the selection",
        search=_collection_names,
        options={"SKIP_SAVE"},
    )

    def shown_settings(self) -> list[str]:
        return ["measure", cast(Settings, self).measure.lower(), "rings", "use"]

    def add(self, context: Any) -> Object:
        given = [name for name in ("measure", "length") if self.properties.is_property_set(name)]
        # A redo always has `length` set. Setting `measure` too, even to its own value, keeps the redo from changing it.
        properties: Any = self.properties
        properties.measure = "LENGTH" if given == ["length"] else properties.measure
        whole_objects = context.mode == "OBJECT" and not self.collection and _selected(context)
        try:
            return super().add(context)
        except NotPlanar as error:
            raise NotPlanar(f"{error}, or select nothing to get pins to drag" if whole_objects else error) from None

    def prepare(self, context: Any, obj: Any, settings: Any) -> None:
        if self.collection:
            self._take_collection(context, obj, settings)
        elif context.mode in ("EDIT_MESH", "EDIT_CURVE", "EDIT_SURFACE"):
            _take_selected_points(context.objects_in_mode, settings)
        elif (chosen := _selected(context)) and not self._is_one_solid(chosen):
            take_objects(chosen, self.use, settings)
        else:
            pins = [new_pin(context, obj, (x, y, 0)) for x, y in _STARTING_PINS]
            take_objects(pins, "ORIGIN", settings)
            return
        self.stands_free = False
        _stand_among_pins(obj)

    def _is_one_solid(self, chosen: list[Object]) -> bool:
        """Whether all that is selected is a mesh with no plane, such as Blender's default cube."""
        if self.use != "AUTO" or len(chosen) > 1 or chosen[0].type != "MESH":
            return False
        try:
            plane_frame(read_points(chosen[0], world_matrix(chosen[0]))[0], "The pins", FLATNESS)
        except NotPlanar:
            self.report({"INFO"}, f"“{chosen[0].name}” is not flat, so the string goes round new pins")
            return True
        return False

    def _take_collection(self, context: Any, obj: Any, settings: Any) -> None:
        collection: Any = bpy.data.collections.get(self.collection)
        if collection is None:
            raise GeometryError(f"There is no collection called “{self.collection}”: choose another")
        settings.collection, settings.collection_use = collection, "OUTLINE" if self.use == "AUTO" else self.use
        if obj.name in collection.all_objects:
            context.collection.objects.unlink(obj)
            context.scene.collection.objects.link(obj)


class ARABESQUE_OT_add_pins(OrnamentOperator):
    """Make pins of the other selected objects, or else add a new pin at the 3D cursor"""

    bl_idname = "arabesque.add_pins"
    bl_label = "Add Pins"
    bl_options = {"UNDO"}
    kinds = ("gardener",)

    location: FloatVectorProperty(
        name="Location",
        description="Where a new pin goes, if not at the 3D cursor",
        subtype="XYZ",
        options={"SKIP_SAVE"},
    )

    def run(self, context: Any) -> None:
        obj = context.active_object
        place = self.location if self.properties.is_property_set("location") else context.scene.cursor.location
        settings, count = obj.data.arabesque.gardener, len(obj.data.arabesque.gardener.sources)
        listed = {source.object for source in settings.sources}
        chosen = [other for other in context.selected_objects if other.data != obj.data and other not in listed]
        try:
            with live.paused():
                chosen = chosen or [new_pin(context, obj, in_plane_of(obj, place))]
                take_objects(chosen, "AUTO", settings)
                context.view_layer.update()
            live.rebuild(obj.data)
        except GeometryError:
            while len(settings.sources) > count:
                settings.sources.remove(count)
            live.refresh(obj.data)
            raise
        settings.active_source = count


class ARABESQUE_OT_place_pins(Operator):
    """Click in the viewport to give the spline more pins"""

    bl_idname = "arabesque.place_pins"
    bl_label = "Place Pins"
    bl_options = set()

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a gardener's spline or one of its pins, in a 3D viewport in Object Mode")
        is_in_view = context.area is not None and context.area.type == "VIEW_3D" and context.mode == "OBJECT"
        return is_in_view and _spline_of(context) is not None

    def invoke(self, context: Context, event: Event) -> Outcome:
        overlay.begin_pointing(context, self, _PLACING_HINT, "CROSSHAIR")
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        if event.type in NAVIGATION or event.alt or (event.type == "Z" and (event.ctrl or event.oskey)):
            return {"PASS_THROUGH"}
        key, spline = event.type if event.value == "PRESS" else "", _spline_of(context)
        if spline is None or key in ("ESC", "RIGHTMOUSE", "RET", "NUMPAD_ENTER", "SPACE"):
            self.cancel(context)
            return {"FINISHED"}
        if key == "LEFTMOUSE" and (point := point_on(context, event, plane_of(spline))) is not None:
            objects.select_only(context, spline)
            try:
                # Each pin is an operator of its own, and so an undo step.
                bpy.ops.arabesque.add_pins("EXEC_DEFAULT", True, location=point.tolist())  # type: ignore[attr-defined]
            except RuntimeError as error:
                self.report({"ERROR"}, str(error).removeprefix("Error: ").strip())
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        overlay.end_pointing(context)


def _spline_of(context: Context) -> Object | None:
    owner = handles.owner_of(context.active_object)
    return owner if owner and is_gardener(owner) and not sure(owner.data).library else None


class ARABESQUE_OT_remove_pin(OrnamentOperator):
    """Take the chosen object off the list of pins. The object stays in the scene"""

    bl_idname = "arabesque.remove_pin"
    bl_label = "Remove Pin"
    kinds = ("gardener",)

    def run(self, context: Any) -> None:
        data = context.active_object.data
        settings = data.arabesque.gardener
        if not 0 <= settings.active_source < len(settings.sources):
            raise GeometryError("No pin is chosen: click one in the list")
        remove_item(settings.sources, settings.active_source)
        settings.active_source = max(settings.active_source - 1, 0)
        live.refresh(data)


@with_parameters(PlanParameters)
class ARABESQUE_OT_export_plan(OrnamentOperator, ExportHelper):  # type: ignore[misc]
    """Write a dimensioned plan to print, of the selected gardener's splines and any other selected curves"""

    bl_idname = "arabesque.export_plan"
    bl_label = "Stake-Out Plan"
    bl_options = {"REGISTER"}
    kinds = ("gardener",)
    filename_ext = ".svg"
    # The name's own extension picks the format.
    check_extension = None

    filepath: StringProperty(name="File Path", description="The SVG or PDF file to write", subtype="FILE_PATH")
    filter_glob: StringProperty(
        default="*.svg;*.pdf", description="The files that the browser lists", options={"HIDDEN"}
    )

    def run(self, context: Any) -> None:
        chosen = list(dict.fromkeys([context.active_object, *context.selected_objects]))
        beds, drawings = read_site(context.scene, chosen)
        path = named_file(self.filepath, ".svg")
        plan.write_plan(path, beds, drawings, read_parameters(self, PlanParameters))
        self.report({"INFO"}, f"Wrote {path}")


def take_objects(chosen: list[Any], use: str, settings: Any) -> None:
    """Add objects to a gardener's spline's list of pins."""
    alone = len(chosen) == 1 and not settings.sources
    automatic = {"CURVE": "OUTLINE", "FONT": "OUTLINE", "MESH": "POINTS" if alone else "ORIGIN"}
    for obj in chosen:
        source = settings.sources.add()
        source.object, source.use = obj, automatic.get(obj.type, "ORIGIN") if use == "AUTO" else use


def _take_selected_points(edited: list[Any], settings: Any) -> None:
    for obj in edited:
        if (selected := read_points(obj)[1]).any():
            source = settings.sources.add()
            source.object, source.use, source.indices = obj, "POINTS", indices_text(selected)
    if not settings.sources:
        raise GeometryError("There are no pins: select the points that the string is to go round")


def new_pin(context: Any, spline: Any, location: Any) -> Any:
    """An empty that the spline carries, and that stays in its plane."""
    pin = objects.new_object(context, "Pin", None)
    carry(spline, pin)
    pin.location, pin.lock_location[2] = location, True
    pin.empty_display_type, pin.empty_display_size, pin.show_in_front = "SPHERE", 0.08, True
    return pin


def _stand_among_pins(obj: Any) -> None:
    """Put the origin amid the pins, where float32 keeps its digits, and XY in their plane, to allow a fill."""
    obj.matrix_world = Matrix(central_frame(Build(obj.data)).tolist())


CLASSES = (
    ARABESQUE_OT_add_gardener,
    ARABESQUE_OT_add_pins,
    ARABESQUE_OT_place_pins,
    ARABESQUE_OT_remove_pin,
    ARABESQUE_OT_export_plan,
)
