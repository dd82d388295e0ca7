"""Using Arabesque from outside the checkout, in a process of its own."""

import os
import subprocess

import pytest
import trimesh


def run(*command, cwd, **variables):
    """Run a command without the checkout's `PYTHONPATH`, and return what it printed. It must succeed."""
    outside = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | variables
    result = subprocess.run([str(part) for part in command], cwd=cwd, env=outside, capture_output=True, timeout=600)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout.decode()


def assert_is_a_lantern(path):
    """One closed body, as tall as the teardrop, with hundreds of holes through it."""
    body = trimesh.load(path)
    assert body.is_watertight and body.body_count == 1 and body.extents[2] == pytest.approx(190)
    assert 1 - body.euler_number / 2 > 200
