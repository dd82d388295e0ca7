"""Scrolls as shapely sees them."""

import numpy as np
import shapely

from arabesque.geometry.planar.chaining import chains_of_drawing


def centre_lines(scroll, tolerance=1e-3):
    return [shapely.LineString(curve.sample(tolerance)) for curve in scroll.curves()]


def filled(drawing, tolerance=5e-3):
    """What lies inside an odd number of the closed paths."""
    shape = shapely.Polygon()
    for curve in (curve for chains in chains_of_drawing(drawing, drawing.joined()) for curve in chains.curves()):
        shape ^= shapely.make_valid(shapely.Polygon(curve.sample(tolerance)))
    return shape


def shaky_line(curvature, length, start=0j, heading=0.0, seed=0):
    """Points of a line whose curvature is a function of the share of its length, as a hand would draw it."""
    shares, step = np.linspace(0, 1, 300), length / 300
    line = start + np.cumsum(np.exp(1j * (heading + np.cumsum(curvature(shares)) * step))) * step
    return np.column_stack([line.real, line.imag]) + np.random.default_rng(seed).normal(0, length / 2500, (300, 2))
