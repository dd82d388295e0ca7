"""The commands and the code in the manual's pages, taken out so that they can be run."""

import re
import shlex
import shutil
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"


def blocks(page: str, language: str) -> list[str]:
    """The fenced blocks of one language in a page, such as "tutorials/vase"."""
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def commands(page: str) -> list[list[str]]:
    """The words of each shell command in a page."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def copy_inputs(folder: Path) -> None:
    """Put the files that the tutorials start from in a folder."""
    shutil.copytree(DOCS / "tutorials", folder, ignore=shutil.ignore_patterns("*.md"), dirs_exist_ok=True)
