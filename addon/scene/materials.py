"""Materials as labels: a material's name is the layer, and its viewport colour the colour."""

from typing import Any

import bpy
import numpy as np
from mathutils import Color

from ...geometry.base.arrays import Ints
from ...geometry.planar.drawing import Label

# A material made for a label remembers what its name and colour cannot say: that either was empty, or too long.
_LAYER, _UNCOLOURED, _NAME = "arabesque_layer", "arabesque_uncoloured", "arabesque_name"


def label_of(material: Any) -> Label:
    """The label that a material, or None, stands for."""
    if material is None:
        return Label()
    layer = material[_LAYER] if material.get(_NAME) == material.name else material.name
    if material.get(_UNCOLOURED):
        return Label(layer)
    shown = Color(material.diffuse_color[:3]).from_scene_linear_to_srgb()
    return Label(layer, "#" + "".join(f"{round(255 * min(max(part, 0), 1)):02x}" for part in shown[:]))


def material_for(label: Label) -> Any:
    """A material that stands for `label`, made if there is none; None for the empty label."""
    if label == Label():
        return None
    for material in bpy.data.materials:
        if label_of(material) == label:
            return material
    material = bpy.data.materials.new(label.layer or label.color)
    material[_LAYER], material[_NAME], material[_UNCOLOURED] = label.layer, material.name, not label.color
    if label.color:
        shown = Color([part / 255 for part in bytes.fromhex(label.color[1:7])])
        material.diffuse_color = (*shown.from_srgb_to_scene_linear()[:], 1)
        for node in material.node_tree.nodes if material.node_tree else ():
            if node.type == "BSDF_PRINCIPLED":
                node.inputs["Base Color"].default_value = material.diffuse_color
    return material


def slot_for(data: Any, label: Label, alone: bool = False, taken: bool = False) -> int:
    """The index of `data`'s material slot for `label`, added if there is none.

    If nothing is labelled (`alone`), the first slot serves, so that a material that the user gave the result stays on.
    With `taken`, splines point at the first slot already, and if there is none they must not take on this material.
    """
    if alone and label == Label():
        return 0
    labels = [label_of(material) for material in data.materials]
    if label in labels:
        return labels.index(label)
    if not labels and not alone and label != Label() and taken:
        data.materials.append(None)
    data.materials.append(material_for(label))
    return len(data.materials) - 1


def slot_pairs(owners: Ints, slots: Ints | int) -> list[tuple[int, int]]:
    """The distinct pairs of an owner's number and a material slot, the commonest last."""
    keys, counts = np.unique(owners.astype(np.int64) << 16 | slots, return_counts=True)
    return [divmod(key, 1 << 16) for key in keys[np.argsort(counts)].tolist()]
