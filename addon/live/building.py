"""Bringing one ornament up to date: read, and if that differs from last time, evaluate and write."""

import json
from collections.abc import Sequence
from contextlib import nullcontext, suppress

import bpy

from ...geometry.base.errors import GeometryError
from ..scene.placement import add_to_placement
from ..scene.state import Data, data_of, state_of, store
from . import imprints, previews
from .imprints import Condition
from .inputs import inputs_of, refuse_loops
from .job import Build
from .ornament import Result
from .refusals import DIFFERS_FROM_SETTINGS, FORMAT_VERSION, EditedByHand, TooSlow
from .results import digest, result_for
from .watch import watch

# Marks the fingerprint of a build that was given up as too slow. A render tries that again.
_GIVEN_UP = " too slow"


def is_being_edited(job: Build) -> bool:
    """Whether a result is in a mode that keeps its own copy of the geometry. A rebuild waits until that is left."""
    return any(
        data.is_editmode or any(obj.mode == "SCULPT" for obj in job.moment.users_of(data)) for data in _outputs(job)
    )


def update(job: Build, force: bool = False, inspect: bool = False, adopt: bool = False) -> GeometryError | None:
    """Rebuild if the result would change, or with `force`. A refusal is shown in the panel, and returned.

    With `inspect`, the geometry may have been changed by the user. With `adopt`, the ornament has just come from a
    file, so that its geometry is taken to be up to date.
    """
    state, uid, stamp, quick = state_of(job.data), job.data.session_uid, "", None
    try:
        outputs = _outputs(job)
        _refuse_what_cannot_be_built(job, outputs)
        if is_being_edited(job):
            return None
        unknown = [data for data in outputs if not state_of(data).imprint]
        for data in unknown:
            imprints.take(data)
        inspect = inspect or force
        force |= inspect and _review(job, outputs)
        recipe = job.ornament.read(job)
        stamp = digest(recipe)
        if not force and _is_up_to_date(job, outputs, stamp):
            # An undo may have put the full result back in a preview's place.
            previews.showing.pop(uid, None)
            return None
        if not inspect and _review(job, outputs):
            # The transform has moved the space in which the inputs are read.
            stamp = digest(recipe := job.ornament.read(job))
        is_hurried = not force and not job.moment.is_render and previews.is_wanted(uid)
        if is_hurried and (quick := job.ornament.hurried(recipe)):
            recipe, stamp = quick, digest(quick)
            previews.showing.setdefault(uid, watch.results.get(uid))
            previews.wait(again=not (is_shown := _is_up_to_date(job, outputs, stamp)))
            if is_shown:
                return None
        with nullcontext() if quick else previews.timing(uid):
            result = result_for(job, recipe, stamp)
            if adopt and job.data in unknown and state.figures:
                _adopt(job, result, stamp)
            else:
                _write(job, result, stamp)
        if not quick:
            previews.showing.pop(uid, None)
    except GeometryError as error:
        if not quick and stamp and (last := previews.showing.pop(uid, None)):
            # A preview has taken the place of the last good result.
            _write(job, last[1], last[0])
        # Edits by hand are no fault of the recipe's, so it is tried again at the next update.
        tried = "" if isinstance(error, EditedByHand) or not stamp else _with_names(job, stamp)
        store(state, error=str(error), fingerprint=tried + _GIVEN_UP * isinstance(error, TooSlow))
        return error
    return None


def _outputs(job: Build) -> list[Data]:
    return [job.data, *filter(None, map(data_of, job.ornament.outputs(job)))]


def _name_of(job: Build, data: Data) -> str:
    return "this object" if data == job.data else f"“{job.moment.users_of(data)[0].name}”"


def _refuse_what_cannot_be_built(job: Build, outputs: Sequence[Data]) -> None:
    if state_of(job.data).version > FORMAT_VERSION:
        raise GeometryError("This object was made by a newer Arabesque: update the extension to edit it")
    for data in outputs:
        if data.shape_keys:
            name = _name_of(job, data)
            raise GeometryError(f"A rebuild would lose the shape keys of {name}: remove them, or use Make Static")
    refuse_loops(job.data)


def _review(job: Build, outputs: Sequence[Data]) -> bool:
    """Refuse to overwrite edits by hand, and say whether a transform has been applied."""
    conditions = [imprints.review(data) for data in outputs]
    if Condition.EDITED in conditions and not job.discards_edits:
        raise EditedByHand(_name_of(job, outputs[conditions.index(Condition.EDITED)]))
    if Condition.TRANSFORMED in conditions:
        job.moment.rewrote(job.data)
    return Condition.TRANSFORMED in conditions


def _with_names(job: Build, stamp: str) -> str:
    """The fingerprint of a build with a message. That may name an input, so a rename must change the fingerprint."""
    return f"{stamp} {digest([block.name for block in inputs_of(job.data)])}"


def _is_up_to_date(job: Build, outputs: Sequence[Data], stamp: str) -> bool:
    state = state_of(job.data)
    tried = state.fingerprint if job.moment.is_render else state.fingerprint.removesuffix(_GIVEN_UP)
    # An undo can bring back one output without the others.
    in_step = all(state_of(data).built == state.built for data in outputs)
    return tried == (_with_names(job, stamp) if state.error else stamp) and (in_step or state.built != stamp)


def _write(job: Build, result: Result, stamp: str) -> None:
    writes = job.ornament.write(job, result)
    for data, commit in writes:
        commit(data)
        imprints.take(data)
        job.moment.rewrote(data)
    if job.changed_inputs:
        stamp = digest(job.ornament.read(job))
    _record(job, [data for data, _ in writes], result, stamp, stamp)


def _record(job: Build, outputs: Sequence[Data], result: Result, stamp: str, built: str) -> None:
    watch.results[job.data.session_uid] = stamp, result
    for data in outputs:
        store(state_of(data), built=built)
    message = job.warning or result.warning
    fingerprint = _with_names(job, stamp) if message else stamp
    store(state_of(job.data), error=message, fingerprint=fingerprint, figures=json.dumps(job.figures))


def _adopt(job: Build, result: Result, stamp: str) -> None:
    """Take over geometry that was stored without an imprint, and leave it as it is.

    A copy is rebuilt, and compared with it. That finds the transforms that were applied, and edits by hand.
    """
    writes, same, transformed = job.ornament.write(job, result), True, False
    for data, commit in writes:
        fresh = data.copy()
        try:
            commit(fresh)
            applied = imprints.transform_since(imprints.imprint_of(fresh), data)
            store(state_of(data), slots=state_of(fresh).slots)
        finally:
            bpy.data.batch_remove([fresh])
        if applied is not None and not applied.is_identity:
            add_to_placement(data, applied)
            transformed = True
        same &= applied is not None
    job.warning = job.warning if same else DIFFERS_FROM_SETTINGS
    _record(job, [data for data, _ in writes], result, stamp, stamp if same else "")
    if same and transformed:
        # This measures the result at its true size.
        job.moment.rewrote(job.data)
        with suppress(GeometryError):
            update(job, force=True)
