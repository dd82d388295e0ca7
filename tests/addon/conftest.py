import dataclasses

import pytest
from blender import empty_file  # noqa: F401

from arabesque.addon.live.ornament import ORNAMENTS


@pytest.fixture
def builds(monkeypatch):
    """The names of the data that are written from now on, in order."""
    written = []
    for name, ornament in ORNAMENTS.items():

        def write(job, result, real=ornament.write):
            written.append(job.data.name)
            return real(job, result)

        monkeypatch.setitem(ORNAMENTS, name, dataclasses.replace(ornament, write=write))
    return written
