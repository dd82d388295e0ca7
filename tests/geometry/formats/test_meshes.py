import subprocess
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

from arabesque.geometry import GeometryError, Mesh, write_mesh

PYRAMID = Mesh(
    np.array([(0, 0, 0), (30, 0, 0), (30, 20, 0), (0, 20, 0), (5, 5, 10.0)]),
    np.array([(3, 2, 1, 0)]),
    np.array([(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]),
)
NAME = 'é "<a>" &\nv 9 9 9\\'


@pytest.mark.parametrize("suffix", [".stl", ".obj"])
def test_trimesh_reads_the_same_solid_whatever_its_name(tmp_path, suffix):
    write_mesh(tmp_path / f"m{suffix}", PYRAMID, NAME)
    mesh = trimesh.load(tmp_path / f"m{suffix}")
    assert mesh.is_watertight
    assert [mesh.volume, *mesh.extents] == pytest.approx([2000, 30, 20, 10])


def test_3mf_states_its_unit_and_name(tmp_path):
    write_mesh(tmp_path / "m.3MF", PYRAMID, NAME)
    with zipfile.ZipFile(tmp_path / "m.3MF") as package:
        model = ElementTree.fromstring(package.read("3D/3dmodel.model"))
    assert (model.get("unit"), model.find(".//{*}object").get("name")) == ("millimeter", NAME)


def test_slicer_reads_3mf_as_a_manifold_of_the_right_volume(tmp_path, program):
    write_mesh(tmp_path / "m.3mf", PYRAMID, NAME)
    command = [program("prusa-slicer"), "--info", tmp_path / "m.3mf"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    facts = dict(line.replace(" ", "").split("=") for line in lines if "=" in line)
    assert (facts["manifold"], float(facts["volume"])) == ("yes", pytest.approx(2000, rel=1e-5))


@pytest.mark.parametrize(
    ("mesh", "cause"),
    [
        (Mesh(PYRAMID.vertices), "no faces"),
        (Mesh(PYRAMID.vertices * np.nan, PYRAMID.quads), "finite"),
        (Mesh(PYRAMID.vertices[:3], PYRAMID.quads), "vertices 0 to 2"),
    ],
)
def test_faulty_mesh_is_refused(tmp_path, mesh, cause):
    with pytest.raises(GeometryError, match=cause):
        write_mesh(tmp_path / "m.stl", mesh)
