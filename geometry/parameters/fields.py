"""How a parameter states its default, range, unit and help."""

import dataclasses
import math
from collections.abc import Mapping
from functools import cache
from numbers import Real
from types import MappingProxyType
from typing import Any, Literal, Self

from ..base.errors import GeometryError

Unit = Literal["", "length", "area", "angle", "factor"]

_POWERS = {"length": 1, "area": 2}


@dataclasses.dataclass(frozen=True)
class Setting:
    """One parameter. Its type is that of its default: bool, int, float or str.

    Lengths are in millimetres, areas in their squares, and angles in radians. In Blender a length starts at its true
    size in the scene's units, or, for ornament of no particular size, at `scene_default` Blender units.

    `formerly` is the value to assume in files older than the parameter, if that is not the default.
    Where 0 means that the value is chosen for the user, `manual` is a value to start from when it is set by hand.
    """

    default: Any
    help: str
    label: str = ""
    unit: Unit = ""
    low: float | None = None
    high: float | None = None
    positive: bool = False
    soft: tuple[float, float] | None = None
    choices: Mapping[str, str] | None = None
    scene_default: float | None = None
    formerly: bool | None = None
    manual: float | None = None

    @property
    def power(self) -> int:
        """The power of length in the value's unit: 1 for a length, 2 for an area, or else 0."""
        return _POWERS.get(self.unit, 0)

    def check(self, name: str, value: Any) -> None:
        """Refuse a value of the wrong type or outside the range."""
        name = name.replace("_", " ")
        name = name if len(name) == 1 else name.capitalize()
        if self.choices is not None:
            if value not in self.choices:
                raise GeometryError(f"{name} must be one of {', '.join(self.choices)}, not {value!r}")
        elif not isinstance(self.default, bool | str):
            self._check_number(name, value)

    def _check_number(self, name: str, value: Any) -> None:
        if not isinstance(value, Real) or not abs(float(value)) < math.inf:
            raise GeometryError(f"{name} must be a finite number, not {value!r}")
        number = float(value)
        if isinstance(self.default, int) and not number.is_integer():
            raise GeometryError(f"{name} must be a whole number, not {self._shown(number)}")
        if self.positive and number <= 0:
            raise GeometryError(f"{name} must be positive, not {self._shown(number)}")
        # Blender stores a bound as float32, which may round it outwards.
        if self.low is not None and number < self.low - 1e-7 * abs(self.low):
            raise GeometryError(f"{name} must be at least {self._shown(self.low)}, not {self._shown(number)}")
        if self.high is not None and number > self.high + 1e-7 * abs(self.high):
            raise GeometryError(f"{name} must be at most {self._shown(self.high)}, not {self._shown(number)}")

    def _shown(self, number: float) -> str:
        return f"{math.degrees(number):g}°" if self.unit == "angle" else f"{number:,g}"


def setting(default: Any, help: str, keyword: bool = False, **details: Any) -> Any:
    """A dataclass field described by a `Setting`. `choices` maps each lower-case name to its help.

    A field that is given only by `keyword` leaves the order of the others as it is.
    """
    return dataclasses.field(default=default, kw_only=keyword, metadata={"setting": Setting(default, help, **details)})


def settings_of(parameters: object) -> Mapping[str, Setting]:
    """The settings of a parameters class or instance, by name, in order."""
    return _metadata(_class_of(parameters), "setting")


def _class_of(parameters: object) -> type:
    return parameters if isinstance(parameters, type) else type(parameters)


@cache
def _metadata(parameters: type, key: str) -> Mapping[str, Any]:
    return MappingProxyType({f.name: f.metadata[key] for f in dataclasses.fields(parameters) if key in f.metadata})


def former_values(parameters: "type[Parameters]") -> dict[str, bool]:
    """The values to assume for parameters that a stored file leaves out, where those differ from the defaults."""
    return {name: each.formerly for name, each in settings_of(parameters).items() if each.formerly is not None}


def lists_of(parameters: object) -> "Mapping[str, type[Parameters]]":
    """The fields that hold a tuple of other parameters, with the class of those. Their metadata name it as `items`."""
    return _metadata(_class_of(parameters), "items")


@dataclasses.dataclass(frozen=True)
class Parameters:
    """Base of the frozen dataclasses that hold an ornament's parameters; it checks them as they are made."""

    def __post_init__(self) -> None:
        for name, described in settings_of(self).items():
            described.check(name, getattr(self, name))
        for name, kind in lists_of(self).items():
            items = getattr(self, name)
            if not isinstance(items, list | tuple) or not all(isinstance(item, kind) for item in items):
                raise GeometryError(f"The {name} must be a list of {kind.__name__}")
            object.__setattr__(self, name, tuple(items))

    def scaled(self, factor: float) -> Self:
        """The same parameters with every length multiplied by a factor, and every area by its square."""
        powers = {name: setting.power for name, setting in settings_of(self).items() if setting.power}
        values = {name: getattr(self, name) * factor**power for name, power in powers.items()}
        values |= {name: [item.scaled(factor) for item in getattr(self, name)] for name in lists_of(self)}
        return dataclasses.replace(self, **values)
