"""The CSS in an SVG file: style sheets and style attributes."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...base.errors import GeometryError

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_SIMPLE = re.compile(r"""([.#:]?)([-\w]++|\*)|\[([-\w]++)(?:([~|^$*]?=)["']?([^]"']*+)["']?)?]""")
_STEP = re.compile(r"\s*+([>+~]?)\s*+((?:[^\s>+~[]|\[[^][]*+])++)")
_PATH = re.compile(r"""path\(\s*(["'])([^"']*)\1\s*\)""", re.IGNORECASE)
_PROPERTIES = frozenset(
    re.findall(
        r"\S+",
        "display visibility opacity color fill stroke fill-opacity stroke-opacity font-size transform transform-origin "
        "transform-box clip-path mask marker marker-start marker-mid marker-end x y width height cx cy r rx ry "
        "d fill-rule clip-rule stroke-width",
    )
)
_COMPARISONS = {
    "=": str.__eq__,
    "~=": lambda value, wanted: wanted in value.split(),
    "|=": lambda value, wanted: (value + "-").startswith(wanted + "-"),
    "^=": str.startswith,
    "$=": str.endswith,
    "*=": str.__contains__,
    "": lambda value, wanted: True,
}

# The limit on attempts to match a selector: a fixed number, and more per element.
_SPARE_ATTEMPTS, _ATTEMPTS_PER_ELEMENT = 1_000_000, 50

_Test = tuple[str, str, str]
"""An attribute's name (or "<" for the tag, ":" for a pseudo-class), a comparison and a value."""


class _Rule(NamedTuple):
    rank: tuple[int, int, int, int]
    steps: list[tuple[str, list[_Test]]]
    normal: dict[str, str]
    important: dict[str, str]


def apply_styles(root: Element) -> int:
    """Write what CSS says of each element into its attributes. Returns how many selectors were not understood."""
    sheets = [s for s in root.iter("style") if s.get("type", "text/css").lower() in ("text/css", "")]
    sheet = _Sheet(root, "\n".join("".join(style.itertext()) for style in sheets))
    styled = []
    for element in root.iter():
        rules = sheet.matching(element) if sheet.rules else []
        if rules or "style" in element.attrib:
            normal, important = _declarations(element.get("style", ""))
            layers = [*(rule.normal for rule in rules), normal, *(rule.important for rule in rules), important]
            styled.append((element, layers))
    # Selectors test the attributes as the file has them, so none is changed until all are matched.
    for element, layers in styled:
        for layer in layers:
            element.attrib.update(layer)
    return sheet.unread


@lru_cache(maxsize=1024)
def _declarations(text: str) -> tuple[dict[str, str], dict[str, str]]:
    """The normal and the important values of the properties that bear on geometry and labels."""
    normal: dict[str, str] = {}
    important: dict[str, str] = {}
    for declaration in _COMMENT.sub("", text).split(";"):
        name, _, value = declaration.partition(":")
        value, bang, _ = value.partition("!")
        name, value = name.strip().lower(), value.strip()
        if name == "d":
            value = match[2] if (match := _PATH.fullmatch(value)) else value if value == "none" else ""
        if name in _PROPERTIES and "var(" not in value and value not in ("", "null", "undefined"):
            (important if bang else normal)[name] = value
    return normal, important


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """Each rule's selectors and declarations. Of the at-rules, only media that always hold on a screen count."""
    preludes: list[str] = []
    pieces = re.split("([{}])", _COMMENT.sub("", text))
    for before, brace in zip(pieces[::2], pieces[1::2], strict=False):
        if brace == "{":
            preludes.append(before.rpartition(";")[2].strip())
        elif preludes:
            selectors = preludes.pop()
            shown = len(preludes) < 4 and all(re.fullmatch(r"@media\s+(screen|all)", outer) for outer in preludes)
            if shown and not selectors.startswith("@"):
                yield selectors, before


def _steps(selector: str) -> list[tuple[str, list[_Test]]] | None:
    """Each compound's combinator and tests, or None if the selector is beyond what is understood here."""
    steps = []
    for combinator, compound in _STEP.findall(selector[:1000]):
        tests = [
            (attribute, comparison, value)
            if attribute
            else {".": ("class", "~=", word), "#": ("id", "=", word)}.get(mark, (mark or "<", "=", word))
            for mark, word, attribute, comparison, value in _SIMPLE.findall(compound)
            if word != "*"
        ]
        known = ("first-child", "last-child", "root", "hover", "focus", "active")
        if _SIMPLE.sub("", compound) or any(name == ":" and word not in known for name, _, word in tests):
            return None
        steps.append((combinator, tests))
    return steps if 0 < len(steps) <= 32 else None


class _Sheet:
    """Rules, filed under one test of their last compound, so that an element meets few of them."""

    def __init__(self, root: Element, text: str) -> None:
        self.rules: dict[tuple[str, str], list[_Rule]] = {}
        self.unread = self._work = 0
        for order, (selectors, body) in enumerate(_blocks(text)):
            normal, important = _declarations(body)
            for selector in selectors.split(",") if normal or important else ():
                self._add(_steps(selector), order, normal, important)
        parents = list(root.iter()) if self.rules else []
        self._places = {child: (parent, k) for parent in parents for k, child in enumerate(parent)}

    def _add(self, steps: list | None, order: int, normal: dict[str, str], important: dict[str, str]) -> None:
        if steps is None:
            self.unread += 1
            return
        names = [name for _, tests in steps for name, _, _ in tests]
        ids, tags = names.count("id"), names.count("<")
        keys = [
            (n, value) for n, sign, value in steps[-1][1] if (n, sign) in (("id", "="), ("class", "~="), ("<", "="))
        ]
        rule = _Rule((ids, len(names) - ids - tags, tags, order), steps, normal, important)
        self.rules.setdefault(max(keys, default=("", "")), []).append(rule)

    def matching(self, element: Element) -> list[_Rule]:
        """The rules that apply, the weakest first."""
        keys = [("", ""), ("<", element.tag), ("id", element.get("id", ""))]
        keys += [("class", name) for name in element.get("class", "").split()]
        rules = [r for key in keys for r in self.rules.get(key, ()) if self._matches(element, r, len(r.steps) - 1)]
        return sorted(rules, key=lambda rule: rule.rank)

    def _matches(self, element: Element, rule: _Rule, step: int) -> bool:
        self._work += 1
        if self._work > _SPARE_ATTEMPTS + _ATTEMPTS_PER_ELEMENT * len(self._places):
            raise GeometryError("The CSS selectors take too long to match: save the styles as attributes")
        combinator, tests = rule.steps[step]
        if not all(self._passes(element, *test) for test in tests):
            return False
        return step == 0 or any(self._matches(other, rule, step - 1) for other in self._related(element, combinator))

    def _passes(self, element: Element, name: str, comparison: str, wanted: str) -> bool:
        if name == ":":
            parent, place = self._places.get(element, (None, 0))
            if parent is None:
                return wanted == "root"
            return place == {"first-child": 0, "last-child": len(parent) - 1}.get(wanted)
        value = element.tag if name == "<" else element.get(name)
        return value is not None and _COMPARISONS[comparison](value, wanted)

    def _related(self, element: Element, combinator: str) -> Iterator[Element]:
        while element in self._places:
            parent, place = self._places[element]
            if combinator in ("+", "~") and place == 0:
                return
            element = parent[place - 1] if combinator in ("+", "~") else parent
            yield element
            if combinator in (">", "+"):
                return
