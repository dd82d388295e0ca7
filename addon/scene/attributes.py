"""Reading and writing a mesh's attributes as whole arrays."""

from typing import cast

import numpy as np
from bpy.types import FloatAttribute, Mesh

from .splines import column

# For each type of a mesh's attribute: the field that holds a value, and the type and count of its numbers.
ATTRIBUTE_FIELDS = {
    "FLOAT": ("value", np.float32, 1),
    "INT": ("value", np.int32, 1),
    "INT8": ("value", np.int32, 1),
    "BOOLEAN": ("value", bool, 1),
    "FLOAT2": ("vector", np.float32, 2),
    "FLOAT_VECTOR": ("vector", np.float32, 3),
    "FLOAT_COLOR": ("color", np.float32, 4),
    "BYTE_COLOR": ("color_srgb", np.float32, 4),
    "INT16_2D": ("value", np.int32, 2),
    "INT32_2D": ("value", np.int32, 2),
    "QUATERNION": ("value", np.float32, 4),
    "FLOAT4X4": ("value", np.float32, 16),
}


def attribute_values(mesh: Mesh, name: str) -> np.ndarray:
    """A mesh's attribute, with a row for each element; no rows if it has none of that name."""
    if (attribute := mesh.attributes.get(name)) is None:
        return np.zeros((0, 3), np.float32)
    field, dtype, width = ATTRIBUTE_FIELDS[attribute.data_type]
    return column(cast(FloatAttribute, attribute).data, field, dtype, width).reshape(-1, width)


def set_attribute(mesh: Mesh, name: str, values: np.ndarray, kind: str = "", domain: str = "") -> None:
    """Fill an attribute. One of Blender's own is there already; another is made, of this type and domain."""
    attribute = mesh.attributes.get(name) or mesh.attributes.new(name, kind, domain)  # type: ignore[arg-type]
    if values.size:
        cast(FloatAttribute, attribute).data.foreach_set(ATTRIBUTE_FIELDS[attribute.data_type][0], values.ravel())
