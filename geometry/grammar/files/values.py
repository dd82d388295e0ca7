"""Numbers, points and settings as a grammar file spells them."""

import ast
import cmath
import difflib
import math
import operator
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ...base.errors import GeometryError
from ...base.limits import MAX_COORDINATE
from ...parameters.fields import Parameters, settings_of

_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "sin": lambda degrees: math.sin(math.radians(degrees)),
    "cos": lambda degrees: math.cos(math.radians(degrees)),
    "tan": lambda degrees: math.tan(math.radians(degrees)),
}
_LONGEST_FORMULA = 200


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place` before the message of a refusal."""
    try:
        yield
    except GeometryError as error:
        raise GeometryError(f"{place}: {error}") from error


def shown(value: Any) -> str:
    """A value of the file, short enough for a message."""
    text = f'"{value}"' if isinstance(value, str) else str(value).lower() if isinstance(value, bool) else str(value)
    text = "".join(letter if letter.isprintable() else " " for letter in text[:51])
    return text if len(text) <= 50 else text[:47] + "…"


def suggestion(word: str, known: Collection[str]) -> str:
    """A hint that names the known word of which `word` may be a misspelling, or else lists them."""
    lowered = {name.lower(): name for name in known}
    close = [lowered[name] for name in difflib.get_close_matches(word.lower()[:100], lowered, 1)]
    return (
        f'Did you mean "{close[0]}"?' if close else f"Use one of: {', '.join(list(known)[:30]) or '(there are none)'}"
    )


def refuse_unknown(table: Mapping[str, Any], known: Collection[str]) -> None:
    """Refuse a key that means nothing here, since a misspelling would otherwise go unnoticed."""
    for key in table:
        if key not in known:
            raise GeometryError(f"There is no setting {shown(key)} here. {suggestion(key, known)}")


def number(value: Any) -> float:
    """A number, or a formula in quotes such as "50*sqrt(3)", whose angles are in degrees."""
    try:
        if isinstance(value, str) and len(value) <= _LONGEST_FORMULA:
            result = _evaluated(ast.parse(value.strip().replace("^", "**").replace("−", "-"), mode="eval").body)
        else:
            result = _evaluated(ast.Constant(value))
    except (SyntaxError, ValueError, ArithmeticError, KeyError):
        raise GeometryError(f'{shown(value)} is not a number, or a formula such as "50*sqrt(3)"') from None
    if not abs(result) <= MAX_COORDINATE:
        raise GeometryError(f"{shown(value)} must be finite and below {MAX_COORDINATE:g}")
    return result


def _evaluated(node: ast.expr) -> float:
    match node:
        case ast.Constant(value) if type(value) in (int, float):
            return float(value)  # type: ignore[arg-type]
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_evaluated(left), _evaluated(right))
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_evaluated(operand))
        case ast.Call(ast.Name(name), [argument], []):
            return _FUNCTIONS[name](_evaluated(argument))
    raise ValueError


def whole(value: Any, low: int, high: int) -> int:
    """A whole number in a range."""
    result = number(value)
    if not (result.is_integer() and low <= result <= high):
        raise GeometryError(f"{shown(value)} must be a whole number from {low} to {high:,}")
    return int(result)


def size(value: Any) -> float:
    """A number above zero."""
    if (result := number(value)) <= 0:
        raise GeometryError(f"{shown(value)} must be above 0")
    return result


def items(value: Any, what: str, least: int = 0, most: float = math.inf) -> list[Any]:
    """A list of the right length; `what` describes it, such as "[x, y]"."""
    if not isinstance(value, list) or not least <= len(value) <= most:
        raise GeometryError(f"Write {what}, not {shown(value)}")
    return value


def point(value: Any) -> complex:
    """[x, y], or "distance @ degrees" from the origin."""
    if isinstance(value, str) and value.count("@") == 1:
        distance, angle = map(number, value.split("@"))
        return cmath.rect(distance, math.radians(angle))
    return complex(*map(number, items(value, 'a point as [x, y] or "distance @ degrees"', 2, 2)))


def points(value: Any, least: int, most: float = math.inf) -> list[complex]:
    """A list of points."""
    amount = f"{least} or more" if most > least else least
    return [point(item) for item in items(value, f"{amount} points, as in [[0, 0], [10, 0], …]", least, most)]


def flag(value: Any) -> bool:
    """True or false."""
    if not isinstance(value, bool):
        raise GeometryError(f"Write true or false, without quotes, not {shown(value)}")
    return value


def text(value: Any) -> str:
    """A string."""
    if not isinstance(value, str):
        raise GeometryError(f"Write text in quotes, not {shown(value)}")
    return value


def setting_value(parameters: type[Parameters], name: str, value: Any) -> Any:
    """The checked value of one parameter; angles are in degrees in the file."""
    setting = settings_of(parameters)[name]
    result: Any
    if isinstance(setting.default, bool):
        result = flag(value)
    elif isinstance(setting.default, str):
        result = text(value).strip().lower()
    else:
        result = math.radians(number(value)) if setting.unit == "angle" else number(value)
    setting.check(name, result)
    return type(setting.default)(result)
