"""A run with a memory gives what a fresh run gives, and does only the work that is new."""

import hashlib
import pickle
from dataclasses import replace

import numpy as np
import pytest

from arabesque.geometry import Rule, derive, library_grammar
from arabesque.geometry.base.notes import collected_notes, note
from arabesque.geometry.grammar.derivation import derive_again, uses_the_seed
from arabesque.geometry.grammar.memory import Memory


def memory(**options):
    return Memory(lambda values: hashlib.sha1(repr(plain(values)).encode()).hexdigest(), **options)


def plain(value):
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    return pickle.dumps((value.segments, value.arcs, value.points)) if hasattr(value, "segments") else value


@pytest.fixture
def applied(monkeypatch):
    """The names of the rules that are applied from now on."""
    names, real = [], Rule.apply_at
    monkeypatch.setattr(Rule, "apply_at", lambda rule, *a, **k: names.append(rule.name) or real(rule, *a, **k))
    return names


@pytest.mark.parametrize("name", ["truchet", "parterre", "blossom_tree"])
def test_other_seeds_give_what_fresh_runs_give(name):
    grammar, kept = library_grammar(name), memory()
    assert uses_the_seed(grammar)
    for seed in (1, 2, 1):
        again, fresh = derive_again(grammar.but(seed=seed), kept), derive(grammar.but(seed=seed))
        assert [step.rule for step in again.steps] == [step.rule for step in fresh.steps]
        assert np.array_equal(again.design.segments, fresh.design.segments)
        assert np.array_equal(again.design.arcs, fresh.design.arcs)


def test_one_more_step_applies_one_rule(applied):
    grammar, kept = library_grammar("koch"), memory()
    derive_again(grammar.but(steps=2), kept)
    applied.clear()
    assert len(derive_again(grammar.but(steps=3), kept).design) == 12 * 4**3
    assert len(applied) == 1 and not uses_the_seed(grammar)


def test_editing_the_last_rule_applies_that_alone(applied):
    grammar, kept = library_grammar("gothic_tracery"), memory()
    derive_again(grammar, kept)
    *early, last = grammar.instructions
    edited = replace(
        grammar, instructions=(*early, replace(last, right=last.right.transformed(np.diag([0.9, 0.9, 1]))))
    )
    applied.clear()
    again = derive_again(edited, kept)
    assert set(applied) == {last.name} and again.design == derive(edited).design != derive(grammar).design


def test_a_run_that_is_stopped_early_is_the_beginning_of_the_whole():
    short = derive_again(library_grammar("koch"), memory(), enough=lambda: True)
    assert len(short.design) == 12 * 4 and not short.finished


def test_notes_are_replayed_and_the_least_recently_used_entry_is_evicted():
    kept, made = memory(room=2_500), []

    def make(key):
        made.append(key)
        note(f"About {key}")
        return key

    for key in "abacab":
        with collected_notes() as notes:
            assert kept.recall(key, lambda key=key: make(key), lambda value: 1_000) == key
        assert notes == [f"About {key}"]
    assert made == list("abcb")
