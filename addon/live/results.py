"""The exact results of live ornaments, which other ornaments and exports take in place of float32 geometry."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...geometry.base.errors import GeometryError
from ...geometry.curves.curve import NurbsCurve
from ..scene.state import state_of
from . import imprints
from .inputs import refuse_loops
from .ornament import Result
from .watch import watch

if TYPE_CHECKING:
    from .job import Build


def digest(recipe: object) -> str:
    """A short text that is the same for equal recipes."""
    hashed = hashlib.blake2b(digest_size=16)
    for part in _bytes_of(recipe):
        hashed.update(part)
    return hashed.hexdigest()


def result_for(job: "Build", recipe: object, stamp: str) -> Result:
    """The result of a recipe whose digest is `stamp`. It is evaluated unless it is the ornament's last."""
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


def _bytes_of(value: object) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        # Adding zero takes the sign from −0.
        yield repr(value.shape).encode() + (value + 0).tobytes()
    elif isinstance(value, NurbsCurve):
        yield from _bytes_of((value.points, value.weights, value.knots))
    elif is_dataclass(value):
        yield from _bytes_of([getattr(value, field.name) for field in fields(value) if field.compare])
    elif isinstance(value, Mapping):
        yield from _bytes_of(list(value.items()))
    elif isinstance(value, list | tuple):
        yield b"[%d" % len(value)
        for item in value:
            yield from _bytes_of(item)
    elif isinstance(value, np.generic):
        yield from _bytes_of(value.item())
    elif value is None or isinstance(value, str | int | float):
        yield f"{value!r},".encode()
    else:
        raise TypeError(f"A recipe holds plain values, not {type(value).__name__}")
