"""SVG path data, traced exactly. A fault in it is refused, where a browser would draw the path up to there."""

import cmath
import math
import re

from ...base.errors import GeometryError
from ..affine import rotation
from ..tracing import Tracer
from .values import NUMBER, Unreadable, numbers

_COMMANDS = re.compile(r"([MmLlHhVvCcSsQqTtAaZz])")
_COUNTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7, "Z": 0}
# An arc's two flags are single digits, which need nothing between them and the next number.
_ARC = re.compile("".join(rf"[\s,]*+({part})" for part in [NUMBER] * 3 + ["[01]"] * 2 + [NUMBER] * 2))


def trace_path(tracer: Tracer, data: str) -> None:
    """Trace a `d` attribute."""
    if data.strip() in ("null", "undefined"):
        raise Unreadable(f"its data is {data.strip()!r}")
    lead, *pieces = _COMMANDS.split(data)
    if lead.strip() not in ("", "none") or (pieces and pieces[0] not in "Mm"):
        raise GeometryError(f"its data starts with {data.strip()[:20]!r}: start it with M and a point")
    pen = _Pen(tracer)
    for letter, text in zip(pieces[::2], pieces[1::2], strict=True):
        command = letter.upper()
        values, count = _arc_numbers(text) if command == "A" else numbers(text), _COUNTS[command]
        if (len(values) % count or not values) if count else values:
            stretch = (letter + text).strip()
            raise GeometryError(f"its {letter} takes {count} numbers, and has {len(values)} in {stretch[-60:]!r}")
        if not count:
            pen.close()
        elif len(values) == count:
            pen.draw(command, letter != command, values)
        else:
            for first in range(0, len(values), count):
                pen.draw("L" if first and command == "M" else command, letter != command, values[first : first + count])
    pen.lift()


def _arc_numbers(text: str) -> list[float]:
    values: list[str] = []
    at = 0
    while match := _ARC.match(text, at):
        values += match.groups()
        at = match.end()
    if rest := text[at:].strip(" ,\t\r\n"):
        raise GeometryError(f"an arc takes two radii, an angle, two flags of 0 or 1 and a point, not {rest[:60]!r}")
    return numbers(" ".join(values))


class _Pen:
    """The current point, and what the next command may need of the last."""

    def __init__(self, tracer: Tracer) -> None:
        self.tracer = tracer
        self.start = self.here = self.control = 0j
        self.last, self.reach = "M", 0.0

    def draw(self, command: str, relative: bool, values: list[float]) -> None:
        here = self.here
        base = here if relative else 0j
        if command == "H":
            end = complex(values[0] + base.real, here.imag)
        elif command == "V":
            end = complex(here.real, values[0] + base.imag)
        else:
            end = complex(values[-2], values[-1]) + base
        if command == "M":
            if self.last != "M":
                self.lift()
            self.start, self.reach = end, 0.0
        elif command in "LHV":
            self.tracer.segment(here.real, here.imag, end.real, end.imag)
        elif command == "A":
            self._arc(end, abs(values[0]), abs(values[1]), values[2], values[3] > 0, values[4] > 0)
        else:
            self._bezier(command, base, values, end)
        self.here, self.last = end, command
        if (reach := abs(end - self.start)) > self.reach:
            self.reach = reach

    def close(self) -> None:
        if not self._is_back():
            self.tracer.segment(self.here.real, self.here.imag, self.start.real, self.start.imag)
        if not self.tracer.end_path(closed=True) and self.last != "Z":
            self.tracer.point(self.start.real, self.start.imag)
        self.here, self.last = self.start, "Z"

    def lift(self) -> None:
        # A path of no length is drawn as a dot.
        if not self.tracer.end_path(self._is_back()) and self.last not in "MZ":
            self.tracer.point(self.start.real, self.start.imag)

    def _is_back(self) -> bool:
        return abs(self.here - self.start) <= 1e-10 * self.reach + 1e-15 * abs(self.start)

    def _bezier(self, command: str, base: complex, values: list[float], end: complex) -> None:
        here = self.here
        if command in "CQ":
            first = complex(values[0], values[1]) + base
        else:
            first = 2 * here - self.control if self.last in ("CS" if command == "S" else "QT") else here
        if command in "CS":
            second = self.control = complex(values[-4], values[-3]) + base
        else:
            self.control = first
            first, second = here + (first - here) * 2 / 3, end + (first - end) * 2 / 3
        self.tracer.cubic(here.real, here.imag, first.real, first.imag, second.real, second.imag, end.real, end.imag)

    def _arc(self, end: complex, rx: float, ry: float, degrees: float, large: bool, positive: bool) -> None:
        """The conversion to centre form of the SVG specification, done where the ellipse is the unit circle."""
        here, axis = self.here, complex(*rotation(degrees)[:2])
        half = (here - end) / 2 / axis
        half = complex(half.real / rx, half.imag / ry) if min(rx, ry) > 1e-100 else 0j
        sine = abs(half)
        # Radii this long bend the chord by less than they would lose to rounding.
        if sine < 1e-8 and not (large and sine):
            self.tracer.segment(here.real, here.imag, end.real, end.imag)
            return
        # Rounding alone would move the centre of half an ellipse by the square root of its error.
        if sine > 1 - min(1e-9, 2e-15 * (1 + abs(end) / min(rx, ry))):
            rx, ry, half, sine = rx * sine, ry * sine, half / sine, 1.0
        offset = half / sine * math.sqrt((1 - sine) * (1 + sine)) * (1j if large == positive else -1j)
        sweep = math.tau - 2 * math.asin(sine) if large else 2 * math.asin(sine)
        u, v = rx * axis, ry * 1j * axis
        centre = (here + end) / 2 + u * offset.real + v * offset.imag
        self.tracer.arc(centre, u, v, cmath.phase(half - offset), sweep if positive else -sweep)
