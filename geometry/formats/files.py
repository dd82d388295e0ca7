"""Reading files within the size limit, and writing them whole or not at all."""

import codecs
import filecmp
import os
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path

from ..base.errors import GeometryError
from ..base.limits import MAX_FILE_BYTES
from ..base.notes import note

FilePath = str | os.PathLike[str]

# The identities of the files that are backed up before they are written over.
_protected: ContextVar[set[tuple[int, int]]] = ContextVar("protected")

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def read_bytes(path: FilePath) -> bytes:
    """The file's content; one that cannot be read, or is past the size limit, is refused."""
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            _protected.get(set()).add(_identity(file.fileno()))
            # A pipe has no size until it is read.
            data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise GeometryError(f"Cannot read {path}: {_cause(error)}. Check the file's name and folder") from error
    if max(size, len(data)) > MAX_FILE_BYTES:
        raise GeometryError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB: split or simplify it")
    return data


def write_whole(path: FilePath, data: bytes | str | Iterable[bytes | str]) -> None:
    """Write `data`, or its parts in turn (text as UTF-8). If anything fails, an existing file stays as it was."""
    draft = None
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise OSError("it is read-only" if target.is_file() else "it is a folder or a device")
        draft = target.with_name(f"{_draft_stem(target)}-{os.urandom(4).hex()}.part")
        with draft.open("xb") as file:
            for part in [data] if isinstance(data, bytes | str) else data:
                file.write(part.encode("utf-8", "replace") if isinstance(part, str) else part)
        with suppress(OSError):
            shutil.copymode(target, draft)
        _back_up(target, draft)
        draft.replace(target)
    except GeometryError:
        raise
    except (OSError, ValueError) as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else _cause(error)
        raise GeometryError(f"Cannot write {path}: {cause}. Choose another name or folder") from error
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def keeping_originals(others: Iterable[FilePath] = ()) -> Iterator[None]:
    """Within the block, a file that was read, or is one of the `others`, is copied aside before it is written over."""
    token = _protected.set({_identity(path) for path in others if Path(path).is_file()})
    try:
        yield
    finally:
        _protected.reset(token)


def remove_drafts(targets: Iterable[Path]) -> None:
    """Remove the temporary files left by processes that were killed while they wrote these files."""
    real = [Path(os.path.realpath(target)) for target in targets]
    stems = set(map(_draft_stem, real))
    for draft in (draft for folder in {target.parent for target in real} for draft in folder.glob(".arabesque-*.part")):
        if draft.name.rpartition("-")[0] in stems:
            with suppress(OSError):
                draft.unlink()


def _draft_stem(target: Path) -> str:
    return f".arabesque-{zlib.crc32(os.fsencode(target.name)):08x}"


def _identity(file: FilePath | int) -> tuple[int, int]:
    """The device and the inode, which are the same under each of a file's names."""
    status = os.stat(file)  # noqa: PTH116
    return status.st_dev, status.st_ino


def _back_up(target: Path, draft: Path) -> None:
    """Copy a protected file that the draft would change to the first free name of "a.old.svg", "a.old-2.svg", …"""
    protected = _protected.get(set())
    if not target.exists() or (identity := _identity(target)) not in protected:
        return
    if not filecmp.cmp(target, draft, shallow=False):
        names = (target.with_stem(f"{target.stem}.old{f'-{k}' * (k > 1)}") for k in count(1))
        copy = next(name for name in names if not os.path.lexists(name))
        try:
            shutil.copy2(target, copy)
        except BaseException:
            copy.unlink(missing_ok=True)
            raise
        note(f"{target.name} is written over, and what it held is kept beside it as {copy.name}")
    protected.discard(identity)


def decode(data: bytes, legacy: str = "cp1252") -> str:
    """Text, with "\\n" ending its lines, from UTF-8, UTF-16 or UTF-32, and failing those from a `legacy` encoding."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    # UTF-16 without a mark shows in its zero bytes, which are mostly at even or mostly at odd places.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = data.decode(encoding or legacy, "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _cause(error: Exception) -> str:
    text = getattr(error, "strerror", None) or str(error)
    return text[:1].lower() + text[1:]
