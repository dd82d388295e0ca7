"""Circles and ellipses through points, under the names that the manual gives. They live in `curves.conics`."""

from ..curves.conics import KNOTS_FIRST, LARGEST, ellipse_through, fit_circles, fit_ellipses, round_frames

__all__ = ["KNOTS_FIRST", "LARGEST", "ellipse_through", "fit_circles", "fit_ellipses", "round_frames"]
