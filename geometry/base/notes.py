"""Remarks on work that succeeds, such as what a reader left out. Commands and operators show them at the end."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collecting: ContextVar[list[str]] = ContextVar("notes")


def note(text: str) -> None:
    """Add a remark, once, if anyone is collecting them."""
    notes = _collecting.get([])
    if text not in notes:
        notes.append(text)


@contextmanager
def collected_notes() -> Iterator[list[str]]:
    """The remarks that are made within the block. An outer block does not get them."""
    token = _collecting.set([])
    try:
        yield _collecting.get()
    finally:
        _collecting.reset(token)
