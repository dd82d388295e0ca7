"""How a parameter states its default, range, unit and help."""

import dataclasses
import math
from collections.abc import Mapping
from numbers import Real
from typing import Any, Literal, Self

from ..base.errors import GeometryError

Unit = Literal["", "length", "area", "angle", "factor"]

_POWERS = {"length": 1, "area": 2}


@dataclasses.dataclass(frozen=True)
class Setting:
    """One parameter. Its type is that of its default: bool, int, float or str.

    Lengths are in millimetres, areas in their squares, and angles in radians. In Blender a length starts at its true
    size in the scene's units, or, for ornament of no particular size, at `scene_default` Blender units.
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

    @property
    def power(self) -> int:
        """How many times the value takes a change of the unit of length: 1 for a length, 2 for an area, or else 0."""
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
        return f"{math.degrees(number):g}°" if self.unit == "angle" else f"{number:g}"


def setting(default: Any, help: str, **details: Any) -> Any:
    """A dataclass field described by a `Setting`. `choices` maps each lower-case name to its help."""
    return dataclasses.field(default=default, metadata={"setting": Setting(default, help, **details)})


def settings_of(parameters: Any) -> dict[str, Setting]:
    """The settings of a parameters class or instance, by name, in order."""
    return {field.name: field.metadata["setting"] for field in dataclasses.fields(parameters)}


@dataclasses.dataclass(frozen=True)
class Parameters:
    """Base of the frozen dataclasses that hold an ornament's parameters; it checks them as they are made."""

    def __post_init__(self) -> None:
        for name, described in settings_of(self).items():
            described.check(name, getattr(self, name))

    def scaled(self, factor: float) -> Self:
        """The same parameters with every length multiplied by a factor, and every area by its square."""
        powers = {name: setting.power for name, setting in settings_of(self).items() if setting.power}
        return dataclasses.replace(
            self, **{name: getattr(self, name) * factor**power for name, power in powers.items()}
        )
