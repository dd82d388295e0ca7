"""Objects that have just come into the file: copies of ornaments, appended ornaments, and twins.

A twin is the duplicate of an object that an ornament lists, such as a pin or a circle. It joins the same list.
"""

import os
from collections.abc import Iterable, Sequence

import bpy
from bpy.types import Object

from ..scene.state import Data, Settings, data_of, store
from . import parking, parts
from .job import Build
from .moment import Moment
from .ornament import ornament_of
from .watch import watch

_TOKEN = "arabesque_token"


def made_here(data: Data) -> None:
    """Say that an operator has made this ornament, so that it is no copy, whatever its inputs."""
    watch.copies[data.session_uid] = set()


def is_one(data: Data) -> bool:
    """Whether an ornament is a newcomer: it has appeared since `settle` last ran."""
    return watch.newest is not None and data.session_uid > watch.newest and data.session_uid not in watch.copies


def settle(jobs: Sequence[Build], moment: Moment) -> set[int]:
    """Complete copies, and enrol twins. Returns the uids of the ornaments that have come from another file.

    Objects are made only for an ornament whose own object is new: an undo then restores the same collections.
    """
    existing = {obj.session_uid for obj in bpy.data.objects}
    shown = [job for job in jobs if job.is_present(job.owner)]
    new = [job for job in shown if _is_unsettled(job, existing)]
    appended = set()
    for job in new:
        if not _complete(job, [other for other in shown if other not in new]):
            appended.add(job.data.session_uid)
            _delete_again(job)
    watch.newest = max([watch.newest or 0, *existing, *(job.data.session_uid for job in shown)])
    watch.undone = False
    _enrol_twins([job for job in shown if job.ornament.members], moment)
    for job in shown:
        for item in _members(job):
            store(item, gone=not job.is_present(item.object))
        job.ornament.tidy(job)
    return appended


def enrol(job: Build, obj: Object) -> Settings:
    """Add an object to an ornament's list, in a way that is safe in a handler."""
    item = getattr(job.stored, job.ornament.members).add()
    item.object = obj
    parking.note(job.data, job.ornament.members, len(_members(job)) - 1)
    return item


def _complete(job: Build, older: Sequence[Build]) -> bool:
    """Give a copy parts of its own, and so too those of them that are ornaments. Returns whether it needed any."""
    made = parts.complete_copy(job, older)
    watch.copies[job.data.session_uid] = {obj.session_uid for obj in made}
    for data in (data for data in map(data_of, made) if data and ornament_of(data)):
        _complete(Build(data, Moment(job.moment.depsgraph, job.moment.may_add)), older)
    return bool(made)


def _members(job: Build) -> Sequence[Settings]:
    return getattr(job.stored, job.ornament.members) if job.ornament.members else ()


def _is_unsettled(job: Build, existing: set[int]) -> bool:
    if made := watch.copies.get(job.data.session_uid):
        # The undo step of a copy may have been recorded before the copy had its parts.
        return watch.undone and not made & existing
    return is_one(job.data) and job.owner is not None and job.owner.session_uid > (watch.newest or 0)


def _delete_again(job: Build) -> None:
    """A deleted pin or circle is saved while a list points to it, and Append would bring it back."""
    for obj in (item.object for item in _members(job) if item.gone and job.is_present(item.object)):
        if obj.session_uid > (watch.newest or 0):
            for collection in obj.users_collection:
                collection.objects.unlink(obj)
    job.moment.relinked()


def _enrol_twins(jobs: Sequence[Build], moment: Moment) -> None:
    """Each listed object has a token of its own, which Duplicate copies. So its twin is the unlisted one with it."""
    listings: dict[Object, list[Build]] = {}
    for job in jobs:
        for item in _members(job):
            if item.object and not item.object.library and job.ornament.takes_twin(item):
                listings.setdefault(item.object, []).append(job)
    holders = _with_tokens_of_their_own(listings)
    for obj in bpy.data.objects if holders else ():
        sibling = holders.get(getattr(obj, _TOKEN)) if obj.is_property_set(_TOKEN) else None
        if sibling and obj not in listings and moment.is_present(obj) and not obj.library:
            for job in listings[sibling]:
                if all(item.object != obj for item in _members(job)):
                    enrol(job, obj)
            setattr(obj, _TOKEN, os.urandom(8).hex())


def _with_tokens_of_their_own(objects: Iterable[Object]) -> dict[str, Object]:
    holders: dict[str, Object] = {}
    for obj in sorted(objects, key=lambda obj: obj.session_uid):
        if not getattr(obj, _TOKEN) or getattr(obj, _TOKEN) in holders:
            setattr(obj, _TOKEN, os.urandom(8).hex())
        holders[getattr(obj, _TOKEN)] = obj
    return holders
