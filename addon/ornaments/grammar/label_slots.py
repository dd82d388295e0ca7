"""Which material slot each of a live grammar's labels has, so that the user's own materials outlast a rebuild.

The label of each spline is stored with the result. Before a rebuild, a label takes the slot that its splines have by
then, whatever has been put in that slot or assigned to them.
"""

import base64
import json
import zlib
from typing import NamedTuple

import numpy as np
from bpy.types import Curve

from ....geometry.base.arrays import Ints
from ....geometry.planar.drawing import Label
from ...live import parking
from ...live.refusals import EditedByHand
from ...scene.materials import slot_pairs
from ...scene.spline_writing import DrawingDraft
from ...scene.splines import column
from ...scene.state import state_of, store


class Assignment(NamedTuple):
    """The slot of each label that has one; or, if splines of one label differ, each spline's own."""

    by_label: dict[Label, int]
    by_spline: Ints | None = None

    def commit(self, draft: DrawingDraft, data: Curve) -> None:
        """Write a drawing with these slots, and with new ones for its other labels."""
        count = len(data.materials)
        slots = draft.slots_by_label(data, self.by_label) if self.by_spline is None else self.by_spline
        draft.commit(data, slots)
        for index in range(count, len(data.materials)):
            parking.note(data, "materials", index)
        labels = list(dict.fromkeys([*self.by_label, *(draft.labels[index] for index in np.unique(draft.owners))]))
        owners = np.array([labels.index(label) if label in labels else 0 for label in draft.labels], np.int32)[
            draft.owners
        ]
        known = self.by_label | {labels[owner]: slot for owner, slot in slot_pairs(owners, slots)}
        table = [[label.layer, label.color, known[label]] for label in labels]
        packed = base64.b64encode(zlib.compress(owners.tobytes())).decode()
        store(state_of(data), slots=json.dumps([table, len(data.materials), packed]))


def assignment_for(data: Curve, draft: DrawingDraft, discard_edits: bool) -> Assignment:
    """What the splines' present slots say of their labels. Refused if the draft could not keep them."""
    slots = column(data.splines, "material_index")
    wanted = [draft.labels[index] for index in draft.owners]
    if record := state_of(data).slots:
        table, count, packed = json.loads(record)
        labels = [Label(layer, color) for layer, color, _ in table]
        owners = np.frombuffer(zlib.decompress(base64.b64decode(packed)), np.int32)
        # Removing a slot renumbers the others, which only splines can tell.
        known = {Label(layer, color): slot for layer, color, slot in table if count == len(data.materials)}
    else:
        labels, owners, known = list(draft.labels), draft.owners, {}
    if len(owners) != len(slots) or not data.materials:
        return Assignment(known if data.materials else {})
    pairs = slot_pairs(owners, slots)
    known |= {labels[owner]: slot for owner, slot in pairs}
    if len(pairs) == len({owner for owner, _ in pairs}) or discard_edits:
        return Assignment(known)
    if wanted == [labels[owner] for owner in owners]:
        return Assignment(known, slots)
    raise EditedByHand("the choice of materials for single splines")
