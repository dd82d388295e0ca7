"""What the 3MF Consortium's own library makes of a file. Importing this skips a test where it is not installed."""

import pytest

lib3mf = pytest.importorskip("lib3mf")


def parts_in_3mf(path, closed=True):
    """The names of the meshes, each of which must be valid, and as a rule closed and oriented."""
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    meshes, names = model.GetMeshObjects(), []
    while meshes.MoveNext():
        mesh = meshes.GetCurrentMeshObject()
        assert mesh.IsValid() and mesh.IsManifoldAndOriented() == closed, mesh.GetName()
        names.append(mesh.GetName())
    return names
