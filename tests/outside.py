"""Using Arabesque from outside the checkout, in a process of its own."""

import os
import subprocess

import pytest
import trimesh


def run(*command, cwd, **variables):
    outside = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | variables
    result = subprocess.run([str(part) for part in command], cwd=cwd, env=outside, capture_output=True, timeout=600)
    assert result.returncode == 0, (result.stdout + result.stderr).decode(errors="replace")
    return result.stdout.decode()


def assert_is_the_default_vase(path):
    body = trimesh.load(path)
    assert body.is_watertight and body.extents[2] == pytest.approx(200)
