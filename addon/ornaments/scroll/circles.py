"""Control circles as objects: their settings, which scroll they belong to, and making them."""

import math
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ....geometry.base.arrays import Floats
from ....geometry.parameters.fields import settings_of
from ....geometry.parameters.scroll import CircleParameters
from ... import live
from ...live.job import Build
from ...live.moment import carry
from ...live.newcomers import enrol as enrol_in_a_handler
from ...live.ornament import ornament_of
from ...live.properties import with_parameters, write_parameters
from ...scene.narrowing import curve_of
from ...scene.state import Settings, settings_of_data, store

# These stand in for a parent's index in the list: for a root, and for a parent that is not known.
_NO_PARENT, _UNKNOWN = -1, -2


def is_circle(obj: Any) -> bool:
    """Whether an object has been made a control circle."""
    return obj is not None and obj.is_property_set("arabesque_circle") and obj.arabesque_circle.is_circle


def circle_settings(obj: bpy.types.Object) -> Settings:
    """A control circle's settings."""
    return obj.arabesque_circle  # type: ignore[attr-defined]


def is_scroll(obj: Any) -> bool:
    """Whether an object is a live scroll."""
    ornament = ornament_of(getattr(obj, "data", None))
    return ornament is not None and ornament.name == "scroll"


def all_scrolls() -> list[bpy.types.Object]:
    """Every live scroll in the file."""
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


def _direction(settings: Settings) -> float:
    obj = settings.id_data
    return heading_of(obj, np.array(obj.matrix_basis))


def _set_direction(settings: Settings, direction: float) -> None:
    settings.id_data.rotation_euler.z += math.remainder(direction - _direction(settings), math.tau)


def heading_of(obj: bpy.types.Object, matrix: Floats) -> float:
    """Where an anchor points under its matrix: along its arrow, or for any other object along its X axis."""
    axis = 2 if obj.type == "EMPTY" and obj.empty_display_type == "SINGLE_ARROW" else 0
    return math.atan2(matrix[1, axis], matrix[0, axis])


def _anchor_changed(settings: Settings, context: bpy.types.Context) -> None:
    obj = settings.id_data
    if obj.type == "EMPTY" and settings.is_anchor != (obj.empty_display_type == "SINGLE_ARROW"):
        _show_as(obj, settings.is_anchor)
    live.changed(settings, context)


def _show_as(obj: bpy.types.Object, anchor: bool) -> None:
    # Blender draws a circle empty in its XZ plane, and an arrow along its Z axis.
    obj.empty_display_type = "SINGLE_ARROW" if anchor else "CIRCLE"
    obj.rotation_euler = (0, math.pi / 2, 0) if anchor else (math.pi / 2, 0, 0)
    obj.lock_rotation = (True, True, not anchor)


def _is_another_circle(settings: Settings, obj: bpy.types.Object) -> bool:
    return is_circle(obj) and obj != settings.id_data


def rails_of(obj: bpy.types.Object) -> list[bpy.types.Object]:
    """The curve on which an anchor rides, if it has one."""
    return [rail] if is_circle(obj) and (rail := circle_settings(obj).rail) else []


@with_parameters(CircleParameters)
class ArabesqueCircle(bpy.types.PropertyGroup):
    """A control circle's settings, at `object.arabesque_circle`."""

    parent: PointerProperty(
        type=bpy.types.Object,
        name="Parent",
        description="The circle from which the stroke comes; none for a root",
        poll=_is_another_circle,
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
    is_anchor: BoolProperty(
        name="Anchor", description=settings_of(CircleParameters)["is_anchor"].help, update=_anchor_changed
    )
    direction: FloatProperty(
        name="Direction",
        description="Where the stroke heads at this anchor; this turns the object",
        subtype="ANGLE",
        step=100,
        get=_direction,
        set=_set_direction,
        options=set(),
    )
    rail: PointerProperty(
        type=bpy.types.Object,
        name="Curve",
        description="The curve on which the anchor rides; without one, it rides on its parent's stroke",
        poll=lambda settings, obj: obj.type == "CURVE" and obj != scroll_of(settings.id_data),
        update=live.changed,
    )
    neighbour: PointerProperty(
        type=bpy.types.Object,
        name="Circle",
        description="The circle to touch",
        poll=_is_another_circle,
        update=live.changed,
    )
    second_neighbour: PointerProperty(
        type=bpy.types.Object,
        name="Circle",
        description="The other circle to touch",
        poll=_is_another_circle,
        update=live.changed,
    )
    # Removing an object clears the pointers to it, and only this tells its children from roots.
    parent_name: StringProperty(name="Parent's Name", description="What the parent was called when it was chosen")
    is_circle: BoolProperty(name="Is a Circle", description="Whether the object is a control circle")


class ArabesqueScrollMember(bpy.types.PropertyGroup):
    """One of a scroll's circles."""

    object: PointerProperty(type=bpy.types.Object, name="Circle", description="A control circle", update=live.changed)
    gone: BoolProperty(name="Deleted", description="Whether the circle has been deleted", options={"HIDDEN"})
    above: IntProperty(
        name="Parent's Place",
        description="Where in the list the circle's parent stands, which is still known when either is deleted",
        default=_UNKNOWN,
        options={"HIDDEN"},
    )


def circles_of(settings: Any) -> list[Any]:
    """The circles that a scroll lists, deleted or not."""
    return list(dict.fromkeys(member.object.original for member in settings.circles if member.object))


def tree_of(job: Build) -> dict[bpy.types.Object, int]:
    """The circles that are there, each with its parent's place among them: -1 for a root, and -2 if it is missing.

    A deleted circle is bridged: its children go on from its own parent. That is worked out each time and not stored,
    so that an undo brings the tree back.
    """
    objects, above = [member.object for member in job.stored.circles], _parents_in_list(job)
    present = {obj: place for place, obj in reversed(list(enumerate(objects))) if job.is_present(obj)}
    circles = sorted(present, key=present.__getitem__)
    numbers = {present[obj]: number for number, obj in enumerate(circles)} | {_NO_PARENT: _NO_PARENT}

    def parent_of(place: int) -> int:
        for _ in objects:
            place = above[place]
            if place < 0 or place in numbers:
                break
        return numbers.get(place, _UNKNOWN)

    return {obj: parent_of(present[obj]) for obj in circles}


def _parents_in_list(job: Build) -> list[int]:
    members = list(job.stored.circles)
    places = {member.object: place for place, member in reversed(list(enumerate(members))) if member.object}
    above = []
    for member in members:
        settings = member.object and member.object.arabesque_circle
        if settings and settings.parent in places:
            above.append(places[settings.parent])
        elif settings and job.is_present(member.object) and (settings.parent or not settings.parent_name):
            above.append(_UNKNOWN if settings.parent else _NO_PARENT)
        elif 0 <= member.above < len(members) or member.above == _NO_PARENT:
            above.append(member.above)
        else:
            above.append(_NO_PARENT if settings and not settings.parent_name else _UNKNOWN)
    return above


def remember_tree(job: Build) -> None:
    """Record each circle's parent in the scroll's list, so that it is still known after either is removed."""
    for member, above in zip(job.stored.circles, _parents_in_list(job), strict=True):
        store(member, above=above)


def tidy(job: Build) -> None:
    """List the circles that the scroll carries and does not list yet, such as those made by Duplicate."""
    listed = set(circles_of(job.stored))
    for owner in job.moment.users_of(job.data):
        for obj in job.moment.children_of(owner):
            if obj not in listed and is_circle(obj) and job.is_present(obj):
                enrol_in_a_handler(job, obj)
    remember_tree(job)


def leaves_of(job: Build) -> list[bpy.types.Object]:
    """The child that holds a scroll's leaves, eyes and ironwork, if it has one of its own."""
    obj = job.stored.foliage
    own = job.is_present(obj) and obj.type == "MESH" and obj.parent is not None and obj.parent.data == job.data
    return [obj] * own


def scroll_of(obj: Any) -> Any:
    """The live scroll that an object is, or whose circle or leaves it is; None if there is none."""
    if obj is None or is_scroll(obj):
        return obj
    if is_scroll(obj.parent) and (is_circle(obj) or obj.parent.data.arabesque.scroll.foliage == obj):
        return obj.parent
    scrolls = all_scrolls() if is_circle(obj) else ()
    return next((scroll for scroll in scrolls if obj in circles_of(settings_of_data(curve_of(scroll)))), None)


def enrol(scroll: Any, obj: Any, parent: Any) -> None:
    """Make an object one of a scroll's circles."""
    obj.arabesque_circle.is_circle, obj.arabesque_circle.parent = True, parent
    scroll.data.arabesque.scroll.circles.add().object = obj


def new_child(scroll: Any, name: str, data: Any = None) -> Any:
    """A new object that moves with the scroll, in the same collections."""
    obj = bpy.data.objects.new(name, data)
    carry(scroll, obj)
    for collection in scroll.users_collection:
        collection.objects.link(obj)
    return obj


def new_leaves(scroll: bpy.types.Object) -> bpy.types.Object:
    """Give a scroll the child that holds its leaves and eyes, with the scroll's own material."""
    name = f"{scroll.name} Leaves"
    obj = settings_of_data(curve_of(scroll)).foliage = new_child(scroll, name, bpy.data.meshes.new(name))
    for material in curve_of(scroll).materials[:1]:
        obj.data.materials.append(material)
    return obj


def new_circle(scroll: Any, centre: complex, radius: float, parent: Any, parameters: CircleParameters) -> Any:
    """A new circle, placed in the scroll's space. For an anchor, the radius is the length of its arrow."""
    noun = "Anchor" if parameters.is_anchor else "Circle"
    obj = new_child(scroll, f"{scroll.name} {noun} {len(scroll.data.arabesque.scroll.circles) + 1}")
    _show_as(obj, parameters.is_anchor)
    obj.location, obj.scale = (centre.real, centre.imag, 0), (radius,) * 3
    obj.lock_location[2] = obj.show_in_front = True
    write_parameters(obj.arabesque_circle, parameters)
    enrol(scroll, obj, parent)
    return obj
