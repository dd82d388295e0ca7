"""The handlers through which Blender tells of edits, new frames, undo and loading. They call no operator."""

from contextlib import nullcontext
from dataclasses import dataclass, field

import bpy
from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Scene

from ..scene import handlers
from ..scene.narrowing import original
from ..scene.state import Data, state_of
from ..scene.units import millimetres_per_unit
from . import hidden_inputs, parking, previews, rendering
from .moment import Moment
from .ornament import live_data
from .passes import Pass
from .updating import finish_previews, paused
from .watch import watch

_OBJECT = bpy.types.Object


@dataclass
class _Seen:
    """The count of objects and links, the scene's unit, and the greatest session uid of an updated object."""

    links: int = -1
    unit: float = 0.0
    newest: int = 0
    # Between the two handlers of a load or an undo, the file is in no state to be read.
    in_flux: bool = False
    # What each result held just before an undo.
    imprints: dict[int, str] = field(default_factory=dict)


_seen = _Seen()


@persistent
@previews.gesture
def _after_evaluation(scene: Scene, depsgraph: Depsgraph) -> None:
    # This runs on every move of every object, so the common case, an unrelated one, must cost next to nothing.
    for update in depsgraph.updates:
        block = update.id.original  # type: ignore[union-attr]
        if type(block) is not _OBJECT or block.session_uid in watch.readers:
            break
    else:
        if watch.known and not watch.pending:
            return
    if _seen.in_flux:
        return
    updated = [original(update.id) for update in depsgraph.updates]
    uids = {block.session_uid for block in updated}
    if rendering.is_on_its_own_thread(depsgraph):
        rendering.hand_over(lambda: _follow(depsgraph, uids))
        return
    if depsgraph.mode != "RENDER":
        _notice_added_and_removed(scene, updated)
    watch.pending |= uids
    if not watch.pauses and not rendering.has_the_results():
        uids, watch.pending = watch.pending, set()
        _follow(depsgraph, uids)


@persistent
def _after_frame_change(scene: Scene, depsgraph: Depsgraph) -> None:
    # Not marked as a gesture, since Blender's own exporters and viewport renders change frames too.
    _after_evaluation(scene, depsgraph)


@persistent
def _before_save(*_arguments: object) -> None:
    finish_previews()


def _notice_added_and_removed(scene: Scene, updated: list[bpy.types.ID]) -> None:
    """A scene is also updated by every click that selects, which must not make every ornament be read."""
    newest = max((block.session_uid for block in updated if type(block) is _OBJECT), default=0)
    watch.relinked |= newest > _seen.newest or any(isinstance(block, bpy.types.Collection) for block in updated)
    _seen.newest = max(newest, _seen.newest)
    if any(isinstance(block, Scene) for block in updated):
        links = len(bpy.data.objects) + sum(len(other.collection.objects) for other in bpy.data.scenes)
        watch.relinked |= links != _seen.links
        watch.known &= _seen.unit in (0, millimetres_per_unit(scene))
        _seen.links, _seen.unit = links, millimetres_per_unit(scene)


def _follow(depsgraph: Depsgraph | None, updated: set[int], from_a_file: bool = False) -> None:
    if not watch.rosters and not live_data():
        watch.known, watch.relinked, watch.newest = True, False, watch.newest or 0
        return
    # An undo comes by hand too, but it is one step: no further edit is on its way.
    with paused(), previews.held_off() if watch.undone else nullcontext():
        work = Pass(Moment(depsgraph, may_add=False))
        if from_a_file:
            work.add_all(from_a_file=True)
        work.take_stock()
        work.add_updated(updated)
        work.run()


def _look_at_everything() -> None:
    """Outside any handler: after a render, and after the extension is enabled."""
    from_a_file, watch.known = not watch.rosters, False
    _follow(None, set(), from_a_file)


@persistent
def _before_load(*_arguments: object) -> None:
    _seen.in_flux = True


@persistent
def _after_load(*_arguments: object) -> None:
    _forget_the_file()
    _follow(None, set(), from_a_file=True)


@persistent
def _after_failed_load(*_arguments: object) -> None:
    _seen.in_flux = False


@persistent
def _before_undo(*_arguments: object) -> None:
    _seen.in_flux = True
    _seen.imprints = {data.session_uid: state_of(data).imprint for data in _results()}
    with paused():
        parking.park()
        hidden_inputs.let_go()


@persistent
def _after_undo(*_arguments: object) -> None:
    _seen.in_flux = False
    with paused():
        parking.bring_back()
    watch.forget()
    watch.undone = True
    # Blender does not know that a handler has written since the last step, and would go on showing that.
    for data in _results():
        if _seen.imprints.get(data.session_uid) != state_of(data).imprint:
            data.update_tag()


def _results() -> list[Data]:
    return [data for data in (*bpy.data.curves, *bpy.data.meshes) if data.is_property_set("arabesque")]


def _forget_the_file() -> None:
    vars(_seen).update(vars(_Seen()))
    watch.forget()
    watch.results.clear()
    previews.forget()
    watch.newest, watch.copies = None, {}
    parking.forget()
    hidden_inputs.forget()


_HANDLERS = {
    "depsgraph_update_post": _after_evaluation,
    "frame_change_post": _after_frame_change,
    "save_pre": _before_save,
    "load_pre": _before_load,
    "load_post": _after_load,
    "load_post_fail": _after_failed_load,
    "undo_pre": _before_undo,
    "redo_pre": _before_undo,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
}


def register() -> None:
    """Start following the scene."""
    bpy.types.Object.arabesque_token = bpy.props.StringProperty(  # type: ignore[attr-defined]
        name="Token", description="Marks a pin or a circle, so that its duplicate is known as one", options={"HIDDEN"}
    )
    hidden_inputs.register()
    handlers.attach(_HANDLERS)
    rendering.start(_look_at_everything)
    previews.start(finish_previews)
    if not bpy.app.background:
        # The file cannot be read while an extension is being enabled.
        bpy.app.timers.register(_look_at_everything)


def unregister() -> None:
    """Stop following the scene."""
    if bpy.app.timers.is_registered(_look_at_everything):
        bpy.app.timers.unregister(_look_at_everything)
    rendering.stop()
    previews.stop()
    handlers.detach(_HANDLERS)
    hidden_inputs.unregister()
    del bpy.types.Object.arabesque_token  # type: ignore[attr-defined]
    _forget_the_file()
