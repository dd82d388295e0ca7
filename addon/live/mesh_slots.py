"""Which material slot each part of a live mesh has, so that the user's own materials outlast a rebuild.

The part of each face is stored in the attribute `part`, which shaders can read too. Before a rebuild, a part takes the
slot that its faces have by then. If they differ among themselves, the slots are carried over as any other paint is.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from bpy.types import Mesh

from ...geometry.base.arrays import Ints
from ...geometry.planar.drawing import Label
from ..scene.attributes import attribute_values, set_attribute
from ..scene.materials import material_for, slot_pairs
from ..scene.mesh_writing import MeshDraft
from ..scene.state import state_of, store
from . import parking
from .job import Build

_PART, _SLOT = "part", "material_index"


class MeshSlots(NamedTuple):
    """The parts' labels, the part of each new face, and the slot of each part that has one. Part 0 starts at slot 0."""

    labels: Sequence[Label]
    parts: Ints
    known: dict[int, int]
    is_painted: bool
    may_add: bool

    @classmethod
    def plan(cls, job: Build, labels: Sequence[Label], parts: Ints) -> "MeshSlots":
        """From what the mesh holds now."""
        mesh = job.data
        assert isinstance(mesh, Mesh)
        table, count = json.loads(state_of(mesh).slots or "[[], 0]")
        # Removing a slot renumbers the others, which only faces can tell.
        known = {0: 0} | (dict(table) if len(mesh.materials) >= count else {})
        old, slots = (attribute_values(mesh, name).ravel() for name in (_PART, _SLOT))
        pairs = slot_pairs(old, slots if 0 < len(slots) == len(old) else 0) if mesh.materials else []
        if len(pairs) > 1 and len({slot for _, slot in pairs}) == 1:
            # One material has been put on everything, and so is meant for parts that are yet to come.
            known = dict.fromkeys(range(len(labels)), pairs[0][1])
        is_painted = len(dict(pairs)) < len(pairs)
        return cls(labels, parts, known | dict(pairs), is_painted, not job.moment.is_render)

    def commit(self, draft: MeshDraft, mesh: Mesh) -> None:
        """Write the faces, with a new slot for each part that has none."""
        draft.commit(mesh, regenerated=(_PART,) if self.is_painted else (_PART, _SLOT))
        known = dict(self.known)
        for part in (part for part in np.unique(self.parts).tolist() if part not in known and self.may_add):
            if not mesh.materials:
                mesh.materials.append(None)
            known[part] = len(mesh.materials)
            mesh.materials.append(material_for(self.labels[part]))
            parking.note(mesh, "materials", known[part])
        set_attribute(mesh, _PART, self.parts.astype(np.int32), "INT", "FACE")
        if not self.is_painted:
            slots = np.array([known.get(part, 0) for part in range(len(self.labels))], np.int32)
            set_attribute(mesh, _SLOT, slots[self.parts], "INT", "FACE")
        store(state_of(mesh), slots=json.dumps([list(known.items()), len(mesh.materials)]))
