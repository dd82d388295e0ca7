"""Evaluating a general rational surface on a grid, against two libraries and the bare matrix product."""

from collections.abc import Iterator

import numpy as np
import splipy
from geomdl import NURBS
from measuring import Ratio, seconds
from scipy.interpolate import BSpline

from arabesque.geometry import NurbsSurface

_SIDE, _GEOMDL_SIDE = 500, 50


def run() -> Iterator[Ratio]:
    random = np.random.default_rng(0)
    surface = NurbsSurface(random.random((25, 20, 3)), (3, 3), weights=random.uniform(0.5, 2, (25, 20)))
    t, net, knots = np.linspace(0, 1, _SIDE), surface.homogeneous, (surface.knots_u, surface.knots_v)
    ours, what = seconds(lambda: surface.evaluate_grid(t, t), 30), "25 × 20 rational surface on a 500 × 500 grid"

    peer = splipy.Surface(*(splipy.BSplineBasis(4, k) for k in knots), net.swapaxes(0, 1).reshape(-1, 4), rational=True)
    assert np.allclose(peer(t, t), surface.evaluate_grid(t, t))
    yield Ratio(what, ours, "Splipy", seconds(lambda: peer(t, t), 30), 1 / 2.5)

    slow = NURBS.Surface()
    slow.degree_u = slow.degree_v = 3
    slow.set_ctrlpts(net.reshape(-1, 4).tolist(), 25, 20)
    slow.knotvector_u, slow.knotvector_v = (k.tolist() for k in knots)
    slow.sample_size = _GEOMDL_SIDE
    yield Ratio(what, ours, "geomdl, from a 50 × 50 grid", seconds(slow.evaluate, 2) * (_SIDE / _GEOMDL_SIDE) ** 2)

    rows, columns = (BSpline.design_matrix(t, k, 3).toarray() for k in knots)
    planes = np.ascontiguousarray(net.transpose(2, 0, 1))
    yield Ratio(what, ours, "the matrix products alone", seconds(lambda: rows @ (planes @ columns.T), 30))
