"""Making a rule's change to the objects of a design, and keeping all else about them."""

from typing import NamedTuple

import numpy as np
from bpy.types import Collection, Context, Object

from ...geometry.base.arrays import Bools, Ints
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.grammar.finding.matches import Matches
from ...geometry.grammar.rewriting import Changes
from ...geometry.planar.drawing import Drawing
from .. import live
from ..live.moment import world_matrix
from ..live.ornament import ornament_of
from ..scene import objects
from ..scene.narrowing import curve_of, sure
from ..scene.reading import SceneDrawing, lone_indices
from ..scene.spline_writing import DrawingDraft, draft_drawing
from . import successors
from .attachments import Attachments
from .editing import move_to
from .finishes import Donors
from .sides import inverse, is_empty
from .slots import objects_of


class _Edit(NamedTuple):
    """A member of the design, the curve that holds it from now on, what that gains, and the splines that it loses."""

    member: Object
    holder: Object
    draft: DrawingDraft
    doomed: Ints


def rewrite(context: Context, design: Object | Collection, read: SceneDrawing, change: Changes, at: Matches) -> Object:
    """Change the design from which `read` was read, and return the first object that has new splines.

    Each new spline goes to the object, and takes the finish, of the matched spline that it lies nearest to. Curve
    objects change in place. A mesh or a text cannot hold exact splines, so a curve takes over its lines.
    """
    members, (kept, keeps_points, added) = objects_of(design), change
    donors = Donors(members, read, kept, at)
    path_owners, point_owners = donors.members_for(added)
    marks = np.repeat(np.arange(len(members)), [len(lone_indices(obj)) for obj in members])
    edits = []
    for index, member in enumerate(members):
        own: Bools = read.sources[:, 0] == index
        gained = added.of_paths(np.flatnonzero(path_owners == index), point_owners == index)
        doomed = np.append(read.sources[own & ~kept, 1], lone_indices(member)[: 0 if keeps_points else None])
        if len(doomed) or not is_empty(gained):
            _refuse_uneditable(member)
            holder = member if member.type == "CURVE" else successors.new_successor(context, member)
            if holder != member:
                staying = read.drawing.of_paths(np.flatnonzero(own & kept), keeps_points & (marks == index))
                gained, doomed = Drawing.combined([staying, gained]), doomed[:0]
            draft = draft_drawing(curve_of(holder), gained, inverse(world_matrix(member)) @ read.frame)
            edits.append(_Edit(member, holder, draft, doomed))
    objects.leave_edit_mode(context)
    with live.paused():
        for edit in edits:
            _make(edit, donors)
    for member, holder, _, _ in (edit for edit in edits if edit.holder != edit.member):
        if not successors.retire(member) and isinstance(design, Collection):
            # A hidden member would still be searched.
            move_to(member, [sure(context.scene).collection])
        objects.select_only(context, holder)
    return edits[0].holder if edits else members[0]


def _refuse_uneditable(obj: Object) -> None:
    if obj.library or (sure(obj.data).library and obj.type != "FONT"):
        raise GeometryError(f"“{obj.name}” is linked from another file: make it local first")
    if obj.type == "CURVE" and curve_of(obj).shape_keys:
        raise GeometryError(f"Replacing would spoil the shape keys of “{obj.name}”: remove them first")


def _make(edit: _Edit, donors: Donors) -> None:
    holder = edit.holder
    # Linked duplicates keep the old curves, and a live ornament would rebuild over the new ones.
    objects.make_data_own(holder)
    if ornament_of(curve_of(holder)):
        live.make_static(curve_of(holder))
    attachments, before = Attachments(holder, edit.doomed), list(curve_of(holder).splines)
    edit.draft.commit(curve_of(holder), keep=True)
    donors.finish(holder, list(curve_of(holder).splines)[len(before) :], attachments.held_points)
    # Blender looks a spline up from the front of its list, so removing from the front is quickest.
    for index in np.sort(edit.doomed):
        curve_of(holder).splines.remove(before[index])
    if lost := attachments.reattach():
        note(f"“{holder.name}” has lost {lost} keyed or hooked point{'s' * (lost > 1)} that the rule erased")
    curve_of(holder).update_tag()
