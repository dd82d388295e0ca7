"""Long work in another process."""

import threading
from functools import partial

import pytest

from arabesque.addon.rules.task import Task
from arabesque.geometry import GeometryError
from arabesque.geometry.grammar.derivation import derive
from arabesque.geometry.grammar.files.reader import library_grammar


def koch(**changes):
    return Task(partial(derive, library_grammar("koch").but(**changes)))


def test_the_result_comes_back_and_no_thread_is_started():
    threads = threading.active_count()
    task = koch(steps=2)
    assert threading.active_count() == threads
    assert task.wait(120) and len(task.result().steps) == 2


def test_a_refusal_comes_back():
    task = koch(steps=5, max_elements=100)
    assert task.wait(120)
    with pytest.raises(GeometryError, match="100"):
        task.result()


def test_work_that_is_stopped_has_no_result():
    task = koch(steps=9)
    task.stop()
    assert task.wait(0)
    with pytest.raises(GeometryError, match="stopped"):
        task.result()
