"""An ornament as one thing: the objects that belong to it, and copying or deleting it with them."""

from collections.abc import Iterable, Sequence
from typing import cast

import bpy
from bpy.types import ID, Collection, Object, bpy_struct
from mathutils import Matrix

from ..scene.animation import fcurves_of, own_actions
from ..scene.narrowing import Block, sure
from ..scene.state import Settings, data_of, settings_of_data
from .inputs import input_objects, inputs_of, pointers_in
from .job import Build
from .moment import Moment
from .ornament import ORNAMENTS, live_data, ornament_of
from .watch import watch


class Copies(dict[ID, ID]):
    """Blocks with their copies."""

    def of(self, block: Block | None) -> Block:
        """The copy of a block, which is of the same type."""
        return cast(Block, self[sure(block)])


def parts_of(job: Build) -> list[Object]:
    """The circles, pins, leaves, profile or rules that an ornament carries or owns. Other inputs are only borrowed."""
    return [
        obj
        for obj in (*input_objects(job.data), *job.ornament.outputs(job))
        if job.is_present(obj) and obj.data != job.data and (data_of(obj.parent) == job.data or job.ornament.owns(obj))
    ]


def whole_of(obj: Object | None) -> Object | None:
    """The live object that an object is, or that carries it as a part; None if there is none."""
    if obj is None or ornament_of(obj.data):
        return obj
    carrier = data_of(obj.parent)
    return obj.parent if carrier and ornament_of(carrier) and obj in parts_of(Build(carrier)) else None


def copy_whole(owners: Sequence[Object]) -> Copies:
    """Copy live objects with all that they are built from, borrowed or not. Returns the copy of each block."""
    waiting: list[ID] = list(owners)
    moment, blocks = Moment(), dict.fromkeys(waiting)
    while waiting:
        if (data := data_of(waiting.pop())) and (ornament := ornament_of(data)):
            for block in (*inputs_of(data), *ornament.outputs(Build(data, moment))):
                if block not in blocks and (not isinstance(block, Object) or moment.is_present(block)):
                    blocks[block] = None
                    waiting.append(block)
    copies = _copies_of(block for block in blocks if isinstance(block, Object))
    read = [block for block in blocks if isinstance(block, Collection)]
    inside = {inner for collection in read for inner in (collection, *collection.children_recursive)}
    for obj in (block for block in blocks if isinstance(block, Object)):
        for collection in obj.users_collection:
            if collection not in inside:
                _editable(collection).objects.link(copies.of(obj))
    for collection in read:
        copy = copies[collection] = bpy.data.collections.new(collection.name)
        copy.instance_offset = collection.instance_offset
        sure(moment.scene.collection).children.link(copy)
        for obj in collection.all_objects:
            if obj in copies:
                copy.objects.link(copies.of(obj))
    for obj in [block for block in copies.values() if isinstance(block, Object)]:
        _redirect(obj, copies)
        if ornament_of(obj.data):
            watch.copies[sure(obj.data).session_uid] = set()
    return copies


def complete_copy(job: Build, older: Sequence[Build]) -> list[Object]:
    """Give an ornament that Blender has just copied parts of its own, where it has an older one's. Returns them."""
    pointed, owner = _pointed_to(job), sure(job.owner)
    for original in (other for other in older if other.ornament is job.ornament and other.owner):
        own = parts_of(original)
        for leaves in job.ornament.outputs(job):
            if leaves.data in [part.data for part in own]:
                leaves.data = sure(leaves.data).copy()
        if not (shared := [part for part in own if part in pointed]):
            continue
        copies = _copies_of(shared)
        made = [copies.of(part) for part in shared]
        for copy in made:
            for collection in owner.users_collection:
                collection.objects.link(copy)
            if copy.parent is None:
                copy.parent = owner
                copy.matrix_parent_inverse = Matrix(job.moment.world(original.owner).tolist()).inverted_safe()
        job.moment.relinked()
        _redirect_group(job.stored, copies)
        # Some parts may have been copied with it, and those must find the rest.
        for old, new in zip(_pointed_to(original), pointed, strict=False):
            if old in own and isinstance(new, Object) and new.parent == owner:
                copies[sure(old)] = new
        moved = [copy for copy in copies.values() if isinstance(copy, Object)]
        copies.update(dict.fromkeys(job.moment.users_of(original.data), owner))
        for obj in moved:
            _redirect(obj, copies)
        return made
    return []


def delete_whole(owners: Sequence[Object]) -> None:
    """Delete live objects with their parts. A part stays if an ornament that stays reads it too."""
    moment, doomed = Moment(), set(owners)
    waiting = list(owners)
    while waiting:
        owner = waiting.pop()
        if not (data := data_of(owner)) or not ornament_of(data):
            continue
        own = parts_of(Build(data, moment))
        if heir := next((obj for obj in moment.users_of(data) if obj not in doomed and moment.is_present(obj)), None):
            for part in own:
                _redirect(part, Copies({owner: heir}))
        else:
            waiting += set(own) - doomed
            doomed.update(own)
    staying = [data for data in live_data() if any(o not in doomed for o in moment.users_of(data))]
    needed = {obj for data in staying for obj in input_objects(data)} - set(owners)
    for obj in needed & doomed:
        if obj.parent in doomed - needed:
            place = Matrix(moment.world(obj).tolist())
            obj.parent, obj.matrix_world = None, place
    _remove(doomed - needed)


def delete_parts(owner: Object) -> None:
    """Delete the inputs that are an ornament's parts, unless another ornament reads them too."""
    data = sure(data_of(owner))
    needed = {obj for other in live_data() if other != data and other.users for obj in input_objects(other)}
    _remove(set(parts_of(Build(data))) - needed)


def _remove(objects: set[Object]) -> None:
    """Remove objects, the data that only they use, and any collection of rules that they leave empty."""
    held = {obj.data for obj in objects if obj.data}
    owned = [obj for obj in objects if any(ornament.owns(obj) for ornament in ORNAMENTS.values())]
    boards = {collection for obj in owned for collection in obj.users_collection if not collection.is_embedded_data}
    bpy.data.batch_remove(objects)
    bpy.data.batch_remove([data for data in held if not data.users])
    bpy.data.batch_remove([board for board in boards if not board.objects and not board.children])


def _editable(collection: Collection) -> Collection:
    return sure(bpy.context.collection) if collection.library else collection


def _pointed_to(job: Build) -> list[ID | None]:
    return [getattr(group, name) for group, name in pointers_in(job.stored, hidden=True)]


def _copies_of(objects: Iterable[Object]) -> Copies:
    """Objects and their data with their copies, which share no keys with them and are in no collection yet."""
    copies = Copies()
    for obj in objects:
        copy = copies[obj] = obj.copy()
        own_actions(copy)
        if obj.data:
            if obj.data not in copies:
                copies[obj.data] = obj.data.copy()
                own_actions(copies[obj.data])
            copy.data = copies.of(obj.data)
    return copies


def _redirect(obj: Object, copies: Copies) -> None:
    """Point an object's parent, settings, constraints, modifiers and drivers at the copies."""
    if obj.parent in copies:
        # Setting the parent clears this.
        inverse = obj.matrix_parent_inverse.copy()
        obj.parent, obj.matrix_parent_inverse = copies.of(obj.parent), inverse
    names = {name for ornament in ORNAMENTS.values() for name in ornament.input_settings if obj.is_property_set(name)}
    groups = [getattr(obj, name) for name in names]
    if (data := data_of(obj)) and ornament_of(data):
        groups.append(settings_of_data(data))
    for group in groups:
        _redirect_group(group, copies)
    drivers = [curve.driver for block in (obj, obj.data) if block for curve in fcurves_of(block) if curve.driver]
    targets = [target for driver in drivers for variable in driver.variables for target in variable.targets]
    for struct in (*obj.constraints, *obj.modifiers, *targets):
        _redirect_struct(struct, copies)


def _redirect_group(settings: Settings, copies: Copies) -> None:
    for group, name in pointers_in(settings, hidden=True):
        if getattr(group, name) in copies:
            setattr(group, name, copies[getattr(group, name)])


def _redirect_struct(struct: bpy_struct, copies: Copies) -> None:
    for described in struct.bl_rna.properties:
        if described.type == "POINTER" and not described.is_readonly:
            target = getattr(struct, described.identifier)
            if isinstance(target, ID) and target in copies:
                setattr(struct, described.identifier, copies[target])
