"""Keeping keys, drivers and hooks on their points while splines are replaced. Blender knows those points by index."""

import re
from typing import NamedTuple, cast

import numpy as np
from bpy.types import HookModifier, Object, Spline

from ...geometry.base.arrays import Floats, Ints
from ..scene.animation import fcurves_of, repath
from ..scene.narrowing import curve_of
from ..scene.reading import read_points
from ..scene.splines import points_of

_PATH = re.compile(r"splines\[(\d+)\](?:\.(?:bezier_points|points)\[(\d+)\])?(.*)")
# A hook counts three places for each point of a Bézier spline.
_OF_A_BEZIER_POINT = (".handle_left", ".co", ".handle_right")
# A rewritten point is the same one if it lies within this share of the curve's size.
_SAME_PLACE = 1e-4


class _Point(NamedTuple):
    """A control point: its spline, its place in that, and which of its properties is meant."""

    spline: int
    place: int
    what: str


class Attachments:
    """What is attached to a curve's points. Make it before the `doomed` splines go and new ones are appended."""

    def __init__(self, obj: Object, doomed: Ints) -> None:
        self._obj, self._doomed, splines = obj, set(doomed.tolist()), list(curve_of(obj).splines)
        self._staying = {old: new for new, old in enumerate(sorted(set(range(len(splines))) - self._doomed))}
        hooks = [modifier for modifier in obj.modifiers if isinstance(modifier, HookModifier)]
        places = _hook_places(splines) if hooks else []
        self._hooks = {hook.name: [places[k] for k in hook.vertex_indices if k < len(places)] for hook in hooks}
        keyed = [_PATH.fullmatch(curve.data_path) for curve in fcurves_of(curve_of(obj))]
        points = [_Point(int(match[1]), int(match[2]), match[3]) for match in keyed if match and match[2]]
        self._places = {
            point: _place_of(splines[point.spline], point)
            for point in (*points, *(point for hooked in self._hooks.values() for point in hooked))
            if point.spline in self._doomed and point.place < splines[point.spline].point_count_u
        }
        self._reach = _SAME_PLACE * float(np.linalg.norm(np.ptp(read_points(obj)[0], axis=0))) if self._places else 0

    @property
    def held_points(self) -> Floats:
        """Where, in the object's space, the doomed splines have points with something attached."""
        return np.array([centre for centre, _ in self._places.values()]).reshape(-1, 3)

    def reattach(self) -> int:
        """Mend the indices, once the doomed splines are gone. Returns how many of the points no longer exist."""
        splines = list(curve_of(self._obj).splines)
        moved = {point: self._found_again(point, splines) for point in self._places}

        def now(point: _Point) -> _Point | None:
            staying = point.spline in self._staying
            return point._replace(spline=self._staying[point.spline]) if staying else moved.get(point)

        def new_path(path: str) -> str | None:
            if not (match := _PATH.fullmatch(path)):
                return path
            if not (point := now(_Point(int(match[1]), int(match[2] or -1), match[3]))):
                return None
            row = "bezier_points" if splines[point.spline].type == "BEZIER" else "points"
            return f"splines[{point.spline}]" + f".{row}[{point.place}]" * (point.place >= 0) + point.what

        repath(curve_of(self._obj), new_path)
        numbers = {point: number for number, point in enumerate(_hook_places(splines))} if self._hooks else {}
        for name, hooked in self._hooks.items():
            found = {point for point in map(now, hooked) if point}
            hook = cast(HookModifier, self._obj.modifiers[name])
            hook.vertex_indices_set(sorted(numbers[point] for point in found if point in numbers))
        alive = {point[:2] for point, new in moved.items() if new}
        return len({point[:2] for point in moved} - alive)

    def _found_again(self, point: _Point, splines: list[Spline]) -> _Point | None:
        centre, handle = self._places[point]
        for number, spline in enumerate(splines[len(self._staying) :], len(self._staying)):
            for index in range(spline.point_count_u):
                candidate = points_of(spline)[index]
                if np.linalg.norm(candidate.co[:3] - centre) > self._reach:
                    continue
                if handle is None:
                    return _Point(number, index, point.what)
                # The new spline may run the other way.
                for what in _OF_A_BEZIER_POINT[::2] if spline.type == "BEZIER" else ():
                    if np.linalg.norm(getattr(candidate, what[1:])[:] - handle) <= self._reach:
                        return _Point(number, index, what)
        return None


def _place_of(spline: Spline, point: _Point) -> tuple[Floats, Floats | None]:
    """Where a point lies, and its handle if that is what is meant."""
    held = points_of(spline)[point.place]
    is_handle = point.what in _OF_A_BEZIER_POINT[::2]
    return np.array(held.co[:3]), np.array(getattr(held, point.what[1:])) if is_handle else None


def _hook_places(splines: list[Spline]) -> list[_Point]:
    return [
        _Point(number, index, what)
        for number, spline in enumerate(splines)
        for index in range(spline.point_count_u)
        for what in (_OF_A_BEZIER_POINT if spline.type == "BEZIER" else (".co",))
    ]
