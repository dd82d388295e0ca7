"""Running a page of the manual, in the current folder, as a reader would."""

import re
import runpy
import subprocess
from pathlib import Path
from types import SimpleNamespace

manual = SimpleNamespace(**runpy.run_path(str(Path(__file__).resolve().parent.parent / "scripts" / "manual.py")))


def run_commands(commands, cli, program):
    """Run shell commands; gives all that Arabesque printed."""
    manual.copy_inputs(Path.cwd())
    printed = ""
    for name, *words in commands:
        if name == "arabesque":
            status, out, err = cli(*words)
            assert (status, re.sub(r"arabesque: (Filled|Bridged) .*\n", "", err)) == (0, ""), words
            printed += out
        else:
            subprocess.run([program(name), *words], check=True, capture_output=True, timeout=300)
    return printed


def run_code(page, in_blender):
    """Run a page's Python blocks that use bpy, or those that do not; gives the names that they left."""
    manual.copy_inputs(Path.cwd())
    blocks, names = [code for code in manual.blocks(page, "python") if ("import bpy" in code) == in_blender], {}
    assert blocks
    for code in blocks:
        exec(compile(code, f"{page}.md", "exec"), names)
    return names
