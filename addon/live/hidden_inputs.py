"""Making Blender evaluate the inputs that move by themselves, even while they are hidden.

Blender skips an object that is excluded, or disabled in viewports or renders, unless something that shows depends on
it, and a pointer in a setting does not count. A driver's variable does. So the scene holds one spare block, a lattice
that no object uses, with a driver that reads those inputs which have keys, drivers, constraints or modifiers.
"""

from collections.abc import Iterable, Iterator

import bpy
from bpy.types import Lattice, Object

from ..scene.animation import fcurves_of
from ..scene.narrowing import original, sure
from .moment import Moment, follows_parent_alone

_NAME = ".Arabesque Inputs"
_POINTER = "arabesque_inputs"
_DRIVEN = "inputs"
# The path that stands for an object's place, and the one whose value needs its geometry.
_PLACE, _GEOMETRY = "", "dimensions[0]"

# For each ornament, the objects' uids with the paths to be evaluated; and for each scene, what its driver reads.
_wanted: dict[int, set[tuple[int, str]]] = {}
_in_force: dict[int, set[tuple[int, str]]] = {}


def want(reader: int, placed: Iterable[Object], shaped: Iterable[Object] = ()) -> None:
    """Say of which objects an ornament needs the place and the settings, and of which the deformed shape."""
    paths = {(obj.session_uid, path) for obj in placed for path in _moving_paths(obj)}
    paths |= {(obj.session_uid, _GEOMETRY) for obj in shaped if obj.modifiers or getattr(obj.data, "shape_keys", None)}
    if paths:
        _wanted[reader] = paths
    else:
        _wanted.pop(reader, None)


def is_moved(reader: int) -> bool:
    """Whether any input of an ornament moves by itself."""
    return reader in _wanted


def evaluate(moment: Moment) -> None:
    """Bring the driver up to date, and evaluate the scene again if it has gained an object that was being skipped."""
    scene, wanted = original(moment.scene), set().union(*_wanted.values())
    before = _in_force.get(scene.session_uid)
    if before == wanted or scene.library or moment.is_render:
        return
    _in_force[scene.session_uid] = wanted
    objects = {obj.session_uid: obj for obj in bpy.data.objects}
    present = sorted((uid, path) for uid, path in wanted if uid in objects)
    holder = _holder() or (bpy.data.lattices.new(_NAME) if present else None)
    if holder and present != _read_by(holder):
        _make_it_read(holder, [(objects[uid], path) for uid, path in present])
    if getattr(scene, _POINTER) != (holder if present else None):
        setattr(scene, _POINTER, holder if present else None)
    if any(not objects[uid].visible_get() for uid, _ in set(present) - (before or set())):
        (moment.depsgraph or sure(bpy.context.view_layer)).update()


def let_go() -> None:
    """Clear every pointer, before an undo: see `parking`. The next update sets them again."""
    if holder := _holder():
        holder.animation_data_clear()
        for scene in bpy.data.scenes:
            if getattr(scene, _POINTER) and not scene.library:
                setattr(scene, _POINTER, None)
    forget()


def forget() -> None:
    """Start afresh."""
    _wanted.clear()
    _in_force.clear()


def _moving_paths(obj: Object) -> Iterator[str]:
    if obj.animation_data or not follows_parent_alone(obj):
        yield _PLACE
        yield from (curve.data_path for curve in fcurves_of(obj) if curve.data_path.startswith("arabesque_"))


def _holder() -> Lattice | None:
    return next((block for block in bpy.data.lattices if block.name == _NAME and not block.library), None)


def _read_by(holder: Lattice) -> list[tuple[int, str]]:
    targets = [variable.targets[0] for curve in fcurves_of(holder) for variable in sure(curve.driver).variables]
    return [(target.id.session_uid if target.id else 0, target.data_path) for target in targets]


def _make_it_read(holder: Lattice, wanted: list[tuple[Object, str]]) -> None:
    holder.animation_data_clear()
    if not wanted:
        return
    holder[_DRIVEN] = 0.0
    driver = sure(holder.driver_add(f'["{_DRIVEN}"]').driver)
    driver.type = "SUM"
    for number, (obj, path) in enumerate(wanted):
        variable = driver.variables.new()
        # Blender makes each new name unique by trying one number after another, unless the last has been renamed.
        variable.name, variable.type = f"input_{number}", "TRANSFORMS" if path == _PLACE else "SINGLE_PROP"
        variable.targets[0].id, variable.targets[0].data_path = obj, path


def register() -> None:
    """Give scenes the pointer that keeps the spare block in their dependency graphs."""
    text = "Keeps the hidden inputs of live ornaments evaluated"
    setattr(bpy.types.Scene, _POINTER, bpy.props.PointerProperty(type=Lattice, description=text, options={"HIDDEN"}))


def unregister() -> None:
    """Remove the scenes' pointer."""
    delattr(bpy.types.Scene, _POINTER)
