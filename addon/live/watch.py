"""What is known of the file's live ornaments between updates. All of it can be worked out again.

Blocks are known by their session uids, since references to Blender's data do not survive an undo.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from .ornament import Result


@dataclass
class Watch:
    """Who reads what, and what is still to be looked at."""

    # For each block, the ornaments' data that read it; and the reverse.
    readers: dict[int, set[int]] = field(default_factory=dict)
    sources: dict[int, set[int]] = field(default_factory=dict)
    # For each ornament, those of its inputs and its owner that were there when it was last read.
    rosters: dict[int, list[int]] = field(default_factory=dict)
    # For each ornament, its last result, and the digest of the recipe.
    results: dict[int, tuple[str, Result]] = field(default_factory=dict)
    # Blocks that were updated while rebuilds were held back.
    pending: set[int] = field(default_factory=set)
    # For each ornament that has come since the file was opened, the parts that were made to complete it as a copy.
    copies: dict[int, set[int]] = field(default_factory=dict)
    # The greatest uid when `newcomers.settle` last ran. Uids only rise, so whatever has a greater one is newer.
    newest: int | None = None
    # Whether all this is up to date; and whether, since then, objects have come or gone, or there has been an undo.
    known: bool = False
    relinked: bool = False
    undone: bool = False
    pauses: int = 0

    def note(self, reader: int, sources: set[int]) -> None:
        """Say what an ornament reads."""
        for source in self.sources.pop(reader, ()):
            self.readers[source].discard(reader)
            if not self.readers[source]:
                del self.readers[source]
        if sources:
            self.sources[reader] = sources
        for source in sources:
            self.readers.setdefault(source, set()).add(reader)

    def readers_of(self, sources: Iterable[int]) -> set[int]:
        """The ornaments that read any of these blocks."""
        return {reader for source in sources for reader in self.readers.get(source, ())}

    def in_order(self, first: Iterable[int]) -> list[int]:
        """These ornaments and all that are built from them, each after those that it reads. A loop is cut anywhere."""
        order, seen = [], set()
        stack = [(uid, False) for uid in sorted(first)]
        while stack:
            uid, finished = stack.pop()
            if finished:
                order.append(uid)
            elif uid not in seen:
                seen.add(uid)
                stack += [(uid, True), *((reader, False) for reader in sorted(self.readers.get(uid, ())))]
        return order[::-1]

    def drop(self, reader: int) -> None:
        """Forget an ornament."""
        self.note(reader, set())
        self.rosters.pop(reader, None)
        self.results.pop(reader, None)

    def forget(self) -> None:
        """Forget who reads what, so that the next update looks at every ornament."""
        for table in (self.readers, self.sources, self.rosters, self.pending):
            table.clear()
        self.known = False


watch = Watch()
