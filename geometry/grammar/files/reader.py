"""Reading a grammar from TOML, with refusals that name the line and the rule."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...base.errors import GeometryError
from ...base.limits import MAX_NESTING
from ...formats.files import FilePath, decode, read_bytes
from ...parameters.fields import Parameters, settings_of
from ...parameters.rule import FlowParameters, GrammarParameters, RuleParameters
from .. import library
from ..program import CHOICE, GROUP, IF, RULE, Grammar, Instruction
from . import FORMAT, values
from .figures import Table
from .shapes import Shapes, color

BLOCKS = {"do": GROUP, "choose": CHOICE, "if": IF}
_FLOW_KEYS = tuple(settings_of(FlowParameters))
_RULE_KEYS = ("name", "left", "right", "inside", "attractor", *settings_of(RuleParameters), *_FLOW_KEYS)
_TOP_KEYS = ("format", "name", "about", "start", "run", *settings_of(GrammarParameters), "layers", "shapes", "rule")
_HEADER = re.compile(r"""\s*\[\[?\s*["']?([A-Za-z_][\w-]*)["']?\s*(?:\.\s*["']?([^\]"']+?)["']?\s*)?\]\]?\s*(#.*)?$""")
_KEY = re.compile(r"""\s*["']?([^=#"'{\[]+?)["']?\s*=""")


def read_grammar(path: FilePath) -> Grammar:
    """The grammar in a TOML file. The drawings that it names are looked for beside it."""
    text = decode(read_bytes(path))
    with values.within(str(path)):
        grammar = parse_grammar(text, Path(path).parent)
    return replace(grammar, name=grammar.name or Path(path).stem)


def parse_grammar(text: str, folder: FilePath = ".") -> Grammar:
    """The grammar that a file's text states."""
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise GeometryError("Its brackets are nested too deeply: nest them less") from None
    except ValueError as error:
        raise GeometryError(_syntax_message(error, text)) from error
    return _Reader(document, text, Path(folder)).grammar()


def _syntax_message(error: ValueError, text: str) -> str:
    if text.lstrip().startswith("<"):
        return "This is a drawing, not a grammar: name the TOML file first, and the design after it"
    lines = text.rstrip().split("\n")
    found = re.search(r"\(at line (\d+), column (\d+)\)", str(error))
    line = min(int(found[1]), len(lines)) if found else len(lines)
    advice = "Text needs quotes, brackets must close, and a { … } must stay on one line"
    if any(quote in lines[line - 1] for quote in "“”‘’"):
        advice = 'Use straight quotes (") instead of curly ones'
    elif "\\" in lines[line - 1]:
        advice = "Write a file's path with / instead of \\"
    elif "\xa0" in lines[line - 1]:
        advice = "Replace its no-break spaces with plain ones"
    cause = re.sub(r" \(at .*\)$", "", str(error))[:200]
    return f"line {line}: {values.shown(lines[line - 1].strip())} is not valid TOML ({cause}). {advice}"


def _key_lines(text: str) -> dict[tuple[Any, str], int]:
    """The line of each (section, key). A section is "" at the top, a table's name, or a rule's index."""
    lines: dict[tuple[Any, str], int] = {}
    section: Any = ""
    rules = 0
    for number, line in enumerate(text.split("\n"), 1):
        if header := _HEADER.match(line):
            lines.setdefault(("", header[1]), number)
            if header[1] != "rule":
                section = header[1]
            elif not header[2]:
                section, rules = rules, rules + 1
            lines.setdefault((section, header[2] or ""), number)
        elif key := _KEY.match(line):
            lines.setdefault((section, key[1]), number)
    return lines


class _Reader:
    def __init__(self, document: Table, text: str, folder: Path) -> None:
        self.document, self.text = document, text
        self.rules: dict[str, Instruction] = {}
        self.without_right: dict[str, int] = {}
        self._check_format()
        self._refuse_unknown(document, _TOP_KEYS, "")
        colors = {}
        for name, value in self._table("layers").items():
            with self._at("layers", name, f"layer {values.shown(name)}"):
                colors[name] = color(value)
        self.shapes = Shapes(
            self._table("shapes"), colors, folder, lambda name: self._at("shapes", name, f"shape {values.shown(name)}")
        )

    def grammar(self) -> Grammar:
        document = self.document
        for name in self._table("shapes"):
            with self._at("shapes", name):
                if name in _TOP_KEYS and name != "start" and not isinstance(document["shapes"][name], dict):
                    raise GeometryError(f"Move {name} to the top of the file, above every [table]")
            self.shapes.draw(name)
        with self._at("", "start", "start"):
            start = self.shapes.draw(document.get("start", self._table("shapes").get("start", [])), in_rule=False)
        with self._at("", "rule"):
            tables = document.get("rule", [])
            tables = [tables] if isinstance(tables, dict) else values.items(tables, "each rule under [[rule]]")
            if not tables and not len(start) and not len(start.points):
                raise GeometryError("The grammar has no rule: add [[rule]] with its left and its right")
        for index, table in enumerate(tables):
            self._read_rule(index, table)
        if "run" in document:
            with self._at("", "run", "run"):
                instructions = self._instructions(document["run"], 0)
        else:
            instructions = self._instructions(list(self.rules), 0)
        texts = {}
        for key in ("name", "about"):
            with self._at("", key, key):
                texts[key] = values.text(document.get(key, "")).strip()
        settings = {"rounding": document.get("format", FORMAT) != 1} | self._given(GrammarParameters, document, "")
        return Grammar(start, instructions, **settings, **texts)  # type: ignore[arg-type]

    @contextmanager
    def _at(self, section: Any, key: str, *what: str) -> Iterator[None]:
        """Put the line of a key, and `what` it is, before the message of a refusal."""
        try:
            yield
        except GeometryError as error:
            lines = _key_lines(self.text)
            line = lines.get((section, key)) or lines.get((section, ""))
            place = ", ".join(filter(None, [f"line {line}" if line else "", *what]))
            raise GeometryError(f"{place}: {error}" if place else str(error)) from error

    def _check_format(self) -> None:
        with self._at("", "format", "format"):
            version = values.whole(self.document.get("format", FORMAT), 1, 10**6)
            if version > FORMAT:
                raise GeometryError(f"This grammar has format {version}, and this Arabesque reads {FORMAT}: update it")

    def _table(self, key: str) -> Table:
        table = self.document.get(key, {})
        if not isinstance(table, dict):
            with self._at("", key):
                raise GeometryError(f"Write [{key}] on a line of its own, and under it one name = … per line")
        return table

    def _refuse_unknown(self, table: Table, known: tuple[str, ...], section: Any, *what: str) -> None:
        for key in (key for key in table if key not in known):
            with self._at(section, key, *what):
                if key in _TOP_KEYS:
                    raise GeometryError(f"Move {key} to the top of the file, above every [table]")
                values.refuse_unknown({key: None}, known)

    def _given(self, parameters: type[Parameters], table: Table, section: Any, *what: str) -> dict[str, Any]:
        given = {}
        for key in (key for key in settings_of(parameters) if key in table):
            with self._at(section, key, *what, key):
                given[key] = values.setting_value(parameters, key, table[key])
        return given

    def _read_rule(self, index: int, table: Any) -> None:
        with self._at(index, "name", f"rule {index + 1}"):
            if not isinstance(table, dict):
                raise GeometryError("Write each rule under [[rule]]")
            name = values.text(table.get("name", "")).strip() or f"Rule {index + 1}"
            if name in self.rules:
                raise GeometryError(f"Another rule is called {values.shown(name)}: rename one of them")
        what = f"rule {values.shown(name)}"
        self._refuse_unknown(table, _RULE_KEYS, index, what)
        with self._at(index, "left", what, "left"):
            left = self.shapes.draw(table.get("left", []))
            if not len(left) and not len(left.points):
                raise GeometryError("The left side is empty: give it the shape to look for")
        with self._at(index, "right", what, "right"):
            right = self.shapes.draw(table.get("right", []))
        if "right" not in table:
            self.without_right[name] = index
        settings, flow = (self._given(kind, table, index, what) for kind in (RuleParameters, FlowParameters))
        with self._at(index, "inside", what, "inside"):
            inside = self.shapes.draw(table.get("inside", []))
        with self._at(index, "attractor", what, "attractor"):
            attractor = self.shapes.draw(table.get("attractor", []))
        with self._at(index, "min_scale" if "min_scale" in table else "min_area", what):
            rule = Instruction(RULE, name, left, right, RuleParameters(**settings), FlowParameters(**flow))
            self.rules[name] = replace(rule, inside=inside, attractor=attractor)

    def _instructions(self, entries: Any, depth: int) -> tuple[Instruction, ...]:
        if depth > MAX_NESTING:
            raise GeometryError(f"The rules are nested more than {MAX_NESTING} deep: nest them less")
        entries = entries if isinstance(entries, list) else [entries]
        return tuple(
            self._block(entry, depth) if isinstance(entry, dict) else self._applied(entry) for entry in entries
        )

    def _rule(self, value: Any) -> Instruction:
        name = values.text(value).strip()
        if name not in self.rules:
            raise GeometryError(f"No rule is called {values.shown(name)}. {values.suggestion(name, self.rules)}")
        return self.rules[name]

    def _applied(self, value: Any) -> Instruction:
        rule = self._rule(value)
        if rule.name in self.without_right:
            with self._at(self.without_right[rule.name], "", f"rule {values.shown(rule.name)}"):
                raise GeometryError("It has no right side: give it one, or right = [] to erase what it finds")
        return rule

    def _block(self, table: Table, depth: int) -> Instruction:
        keys = [key for key in table if key in BLOCKS]
        if len(keys) != 1:
            raise GeometryError(
                f"An entry is a rule's name, or has one of do, choose and if, unlike {values.shown(table)}"
            )
        key = keys[0]
        values.refuse_unknown(table, [key, "name", *_FLOW_KEYS, *(("then", "else") if key == "if" else ())])
        given = {name: values.setting_value(FlowParameters, name, table[name]) for name in _FLOW_KEYS if name in table}
        block = Instruction(BLOCKS[key], values.text(table.get("name", "")), flow=FlowParameters(**given))
        if key != "if":
            return replace(block, body=self._instructions(table[key], depth + 1))
        test = self._rule(table[key])
        body, otherwise = (self._instructions(table.get(branch, []), depth + 1) for branch in ("then", "else"))
        block = replace(block, name=block.name or test.name, left=test.left, settings=test.settings, inside=test.inside)
        return replace(block, body=body, otherwise=otherwise)


def library_grammar(name: str) -> Grammar:
    """A grammar of the library."""
    return read_grammar(library.path_of(name))
