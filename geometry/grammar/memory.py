"""What one run of a grammar has worked out, kept for the next."""

from collections.abc import Callable, Hashable
from typing import NamedTuple, TypeVar, cast

from ..base.notes import collected_notes, note

T = TypeVar("T")

# Beside its elements, an entry holds indexes and tables that weigh about as much as this many more.
_OVERHEAD = 200


class _Entry(NamedTuple):
    value: object
    notes: list[str]
    size: int


class Memory:
    """Shapes, rules, matches and designs, each under a key that says all that it was made from.

    A design's key holds that of the design before it. So a run of an edited grammar finds every step that comes before
    the first to differ. `digest` turns plain values into a key. Past `room` elements, the least recently used go.
    """

    def __init__(self, digest: Callable[[object], Hashable], room: int = 400_000) -> None:
        self.digest, self._room = digest, room
        self._entries: dict[Hashable, _Entry] = {}
        self._held = 0

    def recall(self, key: Hashable, make: Callable[[], T], size: Callable[[T], int]) -> T:
        """The value of a key, which is made if it is not known. Notes given while it was made are repeated."""
        entry = self._entries.pop(key, None)
        if entry is None:
            with collected_notes() as notes:
                value = make()
            entry = _Entry(value, notes, size(value) + _OVERHEAD)
            self._held += entry.size
        self._entries[key] = entry
        while self._held > self._room:
            self._held -= self._entries.pop(next(iter(self._entries))).size
        for text in entry.notes:
            note(text)
        return cast(T, entry.value)


def no_memory() -> Memory:
    """A memory that keeps nothing, for a run that stands alone."""
    return Memory(lambda values: None, room=0)
