import os
import subprocess

import ezdxf
import numpy as np
import pytest
import shapely
from areas import circle, inside, rectangle
from drawings import random_drawing
from ezdxf import path as dxf_paths
from judges import distance_to_curve

from arabesque.geometry import Drawing, GeometryError, Label, NurbsCurve, flower, read_drawing, scroll, write_drawing
from arabesque.geometry.parameters.files import DXF_FORMS

QUINTIC = NurbsCurve([(0, 0), (20, 40), (40, -30), (60, 50), (80, -10), (100, 20)], 5)


def entities(folder, drawing, form="standard", tolerance=None):
    write_drawing(folder / "out.dxf", drawing, tolerance, form)
    document = ezdxf.readfile(folder / "out.dxf")
    assert not document.audit().has_errors and document.dxfversion == ("AC1009" if form == "r12" else "AC1024")
    return list(document.modelspace())


def flattened(entity):
    return np.array([(v.x, v.y) for v in dxf_paths.make_path(entity).flattening(1e-4)])


@pytest.mark.parametrize("form", DXF_FORMS)
def test_a_closed_contour_is_one_closed_polyline_with_bulges(tmp_path, form):
    (contour,) = entities(tmp_path, inside(rectangle(0, 0, 30, 20)).offset(5).to_drawing(), form)
    assert contour.dxftype() == ("POLYLINE" if form == "r12" else "LWPOLYLINE") and contour.is_closed
    bulges = [v.dxf.bulge for v in contour.vertices] if form == "r12" else [p[4] for p in contour]
    assert sorted(bulges) == pytest.approx([0] * 4 + [np.tan(np.pi / 8)] * 4)
    assert shapely.Polygon(flattened(contour)).area == pytest.approx(600 + 500 + 25 * np.pi, rel=1e-4)


@pytest.mark.parametrize("form", ["cutter", "r12"])
@pytest.mark.parametrize("tolerance", [0.2, 0.005])
def test_a_cutter_gets_only_lines_and_arcs_within_the_tolerance(tmp_path, form, tolerance):
    curves = [flower(50, 15, 20), QUINTIC]
    *found, ring = entities(tmp_path, Drawing.combined([Drawing.from_curves(curves), circle(0, 0, 3)]), form, tolerance)
    assert all(entity.dxftype().endswith("POLYLINE") for entity in (*found, ring))
    assert [entity.is_closed for entity in (*found, ring)] == [True, False, True]
    for entity, curve in zip(found, curves, strict=True):
        # ezdxf draws an arc as cubics, which stray a little themselves.
        assert distance_to_curve(flattened(entity), curve).max() < tolerance + 2e-3


def test_entities_come_in_the_order_of_the_paths(tmp_path):
    parts = [circle(5, 5, 1), rectangle(0, 0, 9, 9), Drawing.from_curves([QUINTIC]), circle(0, 0, 200)]
    assert [e.dxftype() for e in entities(tmp_path, Drawing.combined(parts))] == [
        "CIRCLE",
        "LWPOLYLINE",
        "SPLINE",
        "CIRCLE",
    ]


@pytest.mark.parametrize("form", DXF_FORMS)
@pytest.mark.parametrize("seed", range(3))
def test_every_form_reads_back_with_its_length_layers_and_points(tmp_path, form, seed):
    drawing = Drawing.combined([random_drawing(seed), Drawing.from_curves([QUINTIC], Label("Tür: außen"))])
    write_drawing(tmp_path / "out.dxf", drawing, 1e-4, form)
    back = read_drawing(tmp_path / "out.dxf")
    assert back.length() == pytest.approx(drawing.length(), rel=1e-4) and len(back.points) == len(drawing.points)
    assert "Tür: außen" in {label.layer for label in back.labels}
    first = (tmp_path / "out.dxf").read_bytes()
    write_drawing(tmp_path / "out.dxf", drawing, 1e-4, form)
    assert (tmp_path / "out.dxf").read_bytes() == first


@pytest.mark.parametrize("form", ["standard", "cutter", "r12"])
def test_librecad_shows_every_stroke(tmp_path, form, program):
    from PIL import Image
    from scipy.spatial import cKDTree

    made = scroll([(0, 0, 20), (70, 0, 12), (120, 30, 16)])
    curves = [*made.curves(), flower(30, 9, 12).transformed([[1, 0, 20], [0, 1, 70], [0, 0, 1]])]
    write_drawing(tmp_path / "out.dxf", Drawing.from_curves(curves), dxf=form)
    home = {
        "QT_QPA_PLATFORM": "offscreen",
        "HOME": str(tmp_path),
        "XDG_RUNTIME_DIR": str(tmp_path),
        "PATH": os.environ["PATH"],
    }
    for command in (
        [program("librecad"), "dxf2pdf", "--fit", "out.dxf"],
        [program("pdftoppm"), "-gray", "-singlefile", "out.pdf", "out"],
    ):
        subprocess.run(command, cwd=tmp_path, env=home, check=True, capture_output=True, timeout=60)
    ink = np.argwhere(np.array(Image.open(tmp_path / "out.pgm"))[::-1].T < 240)
    wanted = np.concatenate([curve.sample(0.002) for curve in curves])
    ink, wanted = ((points - points.min(axis=0)) / np.ptp(points, axis=0).max() for points in (ink, wanted))
    assert cKDTree(ink).query(wanted)[0].max() < 0.006


def test_an_unknown_form_is_refused(tmp_path):
    with pytest.raises(GeometryError, match="standard, cutter, r12, exact"):
        write_drawing(tmp_path / "out.dxf", circle(0, 0, 1), dxf="r14")
