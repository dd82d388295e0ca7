"""The exact results of live ornaments, which other ornaments and exports take in place of float32 geometry."""

import hashlib
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from ...geometry.base.errors import GeometryError
from ...geometry.curves.curve import NurbsCurve
from ...geometry.planar.drawing import Drawing
from ..scene.state import state_of
from . import imprints
from .inputs import refuse_loops
from .ornament import Result
from .watch import watch

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

    from .job import Build

# Drawings do not change, and a grammar gives the same ones at every edit.
_of_drawings: WeakKeyDictionary[Drawing, bytes] = WeakKeyDictionary()


def digest(recipe: object) -> str:
    """A short text that is the same for equal recipes."""
    return hashlib.blake2b(_bytes_of(recipe), digest_size=16).hexdigest()


def result_for(job: "Build", recipe: object, stamp: str) -> Result:
    """The result of a recipe whose digest is `stamp`. The ornament's last result is reused if it has that digest."""
    known, result = watch.results.get(job.data.session_uid, ("", None))
    # A warning may name an input that has been renamed since.
    return result if result and known == stamp and not result.warning else job.ornament.evaluate(recipe)


def shown_result(job: "Build") -> Result | None:
    """The exact result that an ornament's data shows; None if that was edited, or can no longer be worked out."""
    data, built = job.data, state_of(job.data).built
    if not built or data.is_editmode or not imprints.is_untouched(data):
        return None
    if watch.results.get(data.session_uid, ("",))[0] != built:
        try:
            refuse_loops(data)
            recipe = job.ornament.read(job)
            if digest(recipe) != built:
                return None
            watch.results[data.session_uid] = built, job.ornament.evaluate(recipe)
        except GeometryError:
            return None
    return watch.results[data.session_uid][1]


def _bytes_of(value: object) -> bytes:
    if value is None or type(value) in (str, int, float, bool):
        return f"{value!r},".encode()
    if isinstance(value, np.ndarray):
        # Adding zero takes the sign from −0.
        return repr(value.shape).encode() + (value + 0).tobytes()
    if isinstance(value, Drawing):
        if value not in _of_drawings:
            _of_drawings[value] = digest(_compared_fields(value)).encode()
        return _of_drawings[value]
    if isinstance(value, NurbsCurve):
        return _bytes_of((value.points, value.weights, value.knots))
    if isinstance(value, list | tuple):
        return b"[%d%b" % (len(value), b"".join(map(_bytes_of, value)))
    if is_dataclass(value):
        return _bytes_of(_compared_fields(value))
    if isinstance(value, Mapping):
        return _bytes_of(list(value.items()))
    if isinstance(value, np.generic):
        return _bytes_of(value.item())
    raise TypeError(f"A recipe holds plain values, not {type(value).__name__}")


def _compared_fields(value: "DataclassInstance | type[DataclassInstance]") -> list[object]:
    return [getattr(value, field.name) for field in fields(value) if field.compare]
