"""All that a release has shown keeps working. `scripts/public_names.py` made each list, on that release."""

from pathlib import Path

import pytest
from public_names import listing, parsed

RELEASES = sorted((Path(__file__).parents[1] / "released").glob("*.txt"))


def breaks(released, current):
    """How `current` could fail a program that was written against `released`."""
    for key, facts in released.items():
        if key not in current:
            yield f"{key} is gone"
            continue
        for name, value in facts.items():
            now = current[key].get(name)
            widened = (name == "low" and now <= value) or (name == "high" and now >= value) or name == "required"
            # A file browser may come to list more kinds of file.
            widened |= key.endswith(".filter_glob") and set(value.split(";")) <= set(now.split(";"))
            # Nothing is passed to **keywords by its position.
            widened |= name == "position" and current[key].get("gathers", False)
            if now != value and not widened:
                yield f"{key}: {name} was {value}, and is {now}"
    known = {key.split()[1] for key in released}
    for key, facts in current.items():
        if facts.get("required") and key.split()[1] in known and not released.get(key, {}).get("required"):
            yield f"{key} is newly required"


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_a_release_has_shown_is_gone_or_changed(path):
    released = parsed(path.read_text(encoding="utf-8"))
    kinds = {"name", "member", "argument", "operator", "property", "choice", "command", "flag"}
    assert {key.split()[0] for key in released} == kinds
    assert list(breaks(released, listing())) == []


def test_a_loss_a_change_and_a_new_demand_are_breaks_but_an_addition_is_not():
    released = {"name f": {}, "argument f a": {"position": 0, "default": "1"}, "property p": {"low": 0, "high": 1}}
    added = {"argument f b": {"position": 1, "default": "2"}, "argument g a": {"required": True}}
    assert list(breaks(released, released | added | {"property p": {"low": -1, "high": 2}})) == []
    worse = {"argument f a": {"position": 1, "default": "1"}, "argument f b": {"position": 0, "required": True}}
    assert list(breaks(released, worse | {"property p": {"low": 0, "high": 0.5}})) == [
        "name f is gone",
        "argument f a: position was 0, and is 1",
        "property p: high was 1, and is 0.5",
        "argument f b is newly required",
    ]
