"""Control circles as objects: their settings, which scroll they belong to, and making them."""

import math
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, PointerProperty, StringProperty

from ...geometry.parameters.scroll import KINDS, CircleParameters
from .. import live
from ..ornament import ornament_of
from ..properties import with_parameters, write_parameters


def is_circle(obj: Any) -> bool:
    """Whether an object has been made a control circle."""
    return obj is not None and obj.is_property_set("arabesque_circle") and obj.arabesque_circle.is_circle


def is_scroll(obj: Any) -> bool:
    """Whether an object is a live scroll."""
    ornament = ornament_of(getattr(obj, "data", None))
    return ornament is not None and ornament.name == "scroll"


def _scrolls() -> list[Any]:
    return [obj for obj in bpy.data.objects if is_scroll(obj)]


def _parent_changed(settings: Any, context: Any) -> None:
    settings.parent_name = settings.parent.name if settings.parent else ""
    live.changed(settings, context)


def _radius(settings: Any) -> float:
    obj = settings.id_data
    return obj.empty_display_size * obj.scale.x


def _set_radius(settings: Any, radius: float) -> None:
    obj = settings.id_data
    obj.scale = (radius / obj.empty_display_size,) * 3


@with_parameters(CircleParameters)
class ArabesqueCircle(bpy.types.PropertyGroup):
    """A control circle's settings, at `object.arabesque_circle`."""

    parent: PointerProperty(
        type=bpy.types.Object,
        name="Parent",
        description="The circle from which the stroke comes; none for a root",
        poll=lambda settings, obj: is_circle(obj) and obj != settings.id_data,
        update=_parent_changed,
    )
    radius: FloatProperty(
        name="Radius",
        description="The radius of a circle that is an empty; this sets its scale",
        subtype="DISTANCE",
        soft_min=0.001,
        step=1,
        precision=4,
        get=_radius,
        set=_set_radius,
        options=set(),
    )
    # Removing an object clears the pointers to it, and only this tells its children from roots.
    parent_name: StringProperty(name="Parent's Name", description="What the parent was called when it was chosen")
    is_circle: BoolProperty(name="Is a Circle", description="Whether the object is a control circle")


class ArabesqueScrollMember(bpy.types.PropertyGroup):
    """One of a scroll's circles."""

    object: PointerProperty(type=bpy.types.Object, name="Circle", description="A control circle", update=live.changed)


def circles_of(settings: Any) -> list[Any]:
    """A scroll's circles: those that it lists, and those that were duplicated among its children."""
    listed = [member.object.original for member in settings.circles if member.object]
    data = settings.id_data.original
    copies = [obj for obj in bpy.data.objects if obj.parent and obj.parent.data == data and is_circle(obj)]
    return list(dict.fromkeys(listed + copies))


def scroll_of(obj: Any) -> Any:
    """The live scroll that an object is, or whose circle or leaves it is; None if there is none."""
    if obj is None or is_scroll(obj):
        return obj
    if is_scroll(obj.parent) and (is_circle(obj) or obj.parent.data.arabesque.scroll.foliage == obj):
        return obj.parent
    scrolls = _scrolls() if is_circle(obj) else ()
    return next((scroll for scroll in scrolls if obj in circles_of(scroll.data.arabesque.scroll)), None)


def enrol(scroll: Any, obj: Any, parent: Any) -> None:
    """Make an object one of a scroll's circles."""
    obj.arabesque_circle.is_circle, obj.arabesque_circle.parent = True, parent
    scroll.data.arabesque.scroll.circles.add().object = obj


def new_child(scroll: Any, name: str, data: Any = None) -> Any:
    """A new object that moves with the scroll, in the same collections."""
    obj = bpy.data.objects.new(name, data)
    obj.parent = scroll
    for collection in scroll.users_collection:
        collection.objects.link(obj)
    return obj


def new_circle(scroll: Any, centre: complex, radius: float, parent: Any, parameters: CircleParameters) -> Any:
    """A new circle, placed in the scroll's space."""
    obj = new_child(scroll, f"{scroll.name} Circle {len(scroll.data.arabesque.scroll.circles) + 1}")
    obj.empty_display_type, obj.show_in_front = "CIRCLE", True
    # Blender draws a circle empty in its XZ plane.
    obj.location, obj.rotation_euler, obj.scale = (centre.real, centre.imag, 0), (math.pi / 2, 0, 0), (radius,) * 3
    obj.lock_location[2], obj.lock_rotation = True, (True,) * 3
    write_parameters(obj.arabesque_circle, parameters)
    enrol(scroll, obj, parent)
    return obj


def replace_circles(scroll: Any, circles: Any) -> None:
    """Give a scroll these `Circles`, in which parents come first, for those that it has. Adopted ones are let go."""
    settings = scroll.data.arabesque.scroll
    own = [obj for obj in circles_of(settings) if obj.parent == scroll]
    for obj in own:
        obj.arabesque_circle.is_circle = False
    settings.circles.clear()
    # A copy of the scroll may still be drawn from the same circles.
    shared = {obj for other in _scrolls() for obj in circles_of(other.data.arabesque.scroll)}
    bpy.data.batch_remove([obj for obj in own if obj.type == "EMPTY" and obj not in shared])
    made: list[Any] = []
    for i, parent in enumerate(circles.parents.tolist()):
        start, turns = float(circles.starts[i]), float(circles.turns[i])
        given: dict[str, Any] = {"use_start": True, "start": start} if math.isfinite(start) else {}
        given |= {"use_turns": True, "turns": turns} if math.isfinite(turns) else {}
        kind, mirror, tension = list(KINDS)[circles.kinds[i]], bool(circles.mirrors[i]), float(circles.tensions[i])
        parameters = CircleParameters(kind, mirror, tension, **given)
        made.append(
            new_circle(scroll, circles.centres[i], circles.radii[i], None if parent < 0 else made[parent], parameters)
        )
