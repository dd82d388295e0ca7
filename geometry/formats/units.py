"""What a user says of the size of drawings, for one file or for all that a command reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ..base.errors import GeometryError
from .quantities import unit_size


class Units(NamedTuple):
    """The px in an inch and the name of the coordinates' unit, if they are given; and whether flags give them."""

    dpi: float | None = None
    unit: str | None = None
    by_flags: bool = False

    @property
    def millimetres(self) -> float:
        """The length of the unit."""
        return 25.4 / self.dpi if self.dpi and self.unit == "px" else unit_size(self.unit or "mm") or 1.0

    def giving(self, name: str, value: str = "") -> str:
        """How the user gives "dpi" or "unit", as advice."""
        if self.by_flags:
            return f"give --{name} {value or ('N' if name == 'dpi' else 'NAME')}"
        return f"set {'DPI' if name == 'dpi' else 'Unit'}" + f" to {value}" * bool(value)


FROM_THE_FILE = Units()
_for_all: ContextVar[Units] = ContextVar("units")


def chosen_units(dpi: float | None = None, unit: str | None = None) -> Units:
    """These values, checked. A missing one is taken from the enclosing `units_for_all` block, if there is one."""
    if dpi is not None and not (isinstance(dpi, int | float) and 1e-3 <= dpi <= 1e6):
        raise GeometryError(f"The DPI must be a number from 0.001 to 1,000,000, not {dpi}: use such as 72, 96 or 300")
    if unit is not None and not (isinstance(unit, str) and unit_size(unit)):
        raise GeometryError(f"There is no unit called {unit!r}: use mm, cm, m, in, ft, pt or px")
    outer = _for_all.get(FROM_THE_FILE)
    return Units(dpi or outer.dpi, unit.lower() if unit else outer.unit, outer.by_flags)


@contextmanager
def units_for_all(dpi: float | None, unit: str | None, by_flags: bool = False) -> Iterator[None]:
    """Read every drawing within the block by these values, also those that a grammar names."""
    token = _for_all.set(chosen_units(dpi, unit)._replace(by_flags=by_flags))
    try:
        yield
    finally:
        _for_all.reset(token)
