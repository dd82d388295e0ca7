"""Numbers and users' names as the text of a file."""

import re
from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

from numpy.typing import NDArray

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = {ord(c): f"&#{ord(c)};" for c in "'\t\n\r"} | {38: "&amp;", 60: "&lt;", 62: "&gt;", 34: "&quot;"}
_BLOCK = 50_000


def escaped(text: str) -> str:
    """`text` as it may stand in an XML element or attribute. Characters that XML cannot hold become U+FFFD."""
    return _NOT_XML.sub("\ufffd", text).translate(_REFERENCES)


def one_line(text: str) -> str:
    """`text` with each run of line breaks, blanks and control characters as one space."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def formatted_blocks(pattern: str, rows: NDArray[Any]) -> Iterator[str]:
    """`pattern % row` for every row, many rows to a string."""
    for first in range(0, len(rows), _BLOCK):
        block = rows[first : first + _BLOCK]
        yield (pattern * len(block)) % tuple(block.ravel().tolist())


def formatted_rows(pattern: str, rows: NDArray[Any]) -> list[str]:
    """`pattern % row` for every row."""
    return "".join(formatted_blocks(pattern + "\0", rows)).split("\0")[:-1]


def letter_for(index: int) -> str:
    """A, B, …, Z, AA, AB, …."""
    return (letter_for(index // 26 - 1) if index >= 26 else "") + ascii_uppercase[index % 26]
