"""One pass over the ornaments that may be out of date: each once, after those from which it is built."""

from collections.abc import Collection, Iterator

from bpy.types import ID, Object

from ...geometry.base.errors import GeometryError
from ..scene.state import Data, data_of, state_of
from . import building, hidden_inputs, newcomers
from .inputs import inputs_of
from .job import Build
from .moment import Moment
from .ornament import live_data
from .watch import watch


class Pass:
    """Collects what is due, and then runs it. Rebuilds must be paused meanwhile."""

    def __init__(self, moment: Moment) -> None:
        self.moment = moment
        self._live = {data.session_uid: data for data in live_data() if not data.library}
        self._due: set[int] = set()
        self._touched: set[int] = set()
        self._from_a_file: set[int] = set()

    def add(self, data: Data) -> None:
        """Look at an ornament whose settings have changed."""
        self._due.add(data.session_uid)

    def add_updated(self, blocks: Collection[int]) -> None:
        """Look at the ornaments that are among these blocks, or read them."""
        self._touched |= set(blocks)
        self._due |= set(blocks) | watch.readers_of(blocks)

    def add_all(self, from_a_file: bool = False) -> None:
        """Look at every ornament."""
        self.add_updated(self._live)
        self._from_a_file |= set(self._live if from_a_file else ())

    def take_stock(self) -> None:
        """Catch up with objects that have come or gone, and look at the ornaments that this concerns."""
        if not watch.known:
            self.add_all()
        if (watch.known and not watch.relinked) or self.moment.is_render:
            return
        jobs = [Build(data, self.moment) for data in self._live.values() if data.users]
        self._from_a_file |= newcomers.settle(jobs, self.moment)
        self._live |= {data.session_uid: data for data in live_data() if not data.library}
        for uid in (watch.rosters.keys() | watch.results.keys()) - self._live.keys():
            watch.drop(uid)
            hidden_inputs.want(uid, ())
        for uid, data in self._live.items():
            if watch.rosters.get(uid) != _roster(Build(data, self.moment)):
                self._due.add(uid)
        watch.known, watch.relinked = True, False

    def run(self, forced: Data | None = None, discard_edits: bool = False) -> GeometryError | None:
        """Update what is due, and what that changes. Returns the refusal of the ornament that is `forced`."""
        due, refusal = self._due & self._live.keys(), None
        for uid in due:
            _survey(Build(self._live[uid], self.moment))
        hidden_inputs.evaluate(self.moment)
        for uid in watch.in_order(due):
            data = self._live.get(uid)
            if uid not in due or data is None or not (data.users or data == forced):
                continue
            job, state = Build(data, self.moment), state_of(data)
            before, job.discards_edits = (state.fingerprint, state.imprint), discard_edits and data == forced
            written = [data, *filter(None, map(data_of, job.ornament.outputs(job)))]
            inspect = any(block.session_uid in self._touched for block in written)
            # What is animated may have been stored at another frame.
            adopt = uid in self._from_a_file and not data.animation_data and not hidden_inputs.is_moved(uid)
            error = building.update(job, data == forced, inspect, adopt)
            refusal = error if data == forced else refusal
            if before != (state.fingerprint, state.imprint):
                due |= watch.readers_of([uid])
        return refusal


def _survey(job: Build) -> None:
    """Watch every block whose change may change an ornament's result."""
    inputs, uid = inputs_of(job.data), job.data.session_uid
    outputs = job.ornament.outputs(job)
    objects = [block for block in inputs if isinstance(block, Object)]
    owners = [job.owner] if job.owner and (inputs or building.is_being_edited(job)) else []
    placing = list(dict.fromkeys(_with_parents([*objects, *owners])))
    materials = [slot.material for obj in objects for slot in obj.material_slots]
    watched: list[ID | None] = [*inputs, *placing, *outputs, *materials, *(obj.data for obj in (*objects, *outputs))]
    watch.note(uid, {block.session_uid for block in watched if block is not None})
    watch.rosters[uid] = _roster(job)
    hidden_inputs.want(uid, placing, objects)


def _with_parents(objects: list[Object]) -> Iterator[Object]:
    for first in objects:
        obj: Object | None = first
        while obj is not None:
            yield obj
            obj = obj.parent


def _roster(job: Build) -> list[int]:
    blocks = [job.owner, *inputs_of(job.data), *job.ornament.outputs(job)]
    return [b.session_uid for b in blocks if b and (not isinstance(b, Object) or job.is_present(b))]
