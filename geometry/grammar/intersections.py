"""Where carriers meet, under the names that the manual gives. They live in `planar`."""

from ..planar.conic_meetings import conic_conic, ellipse_conic, line_conic
from ..planar.intersections import ellipse_ellipse, line_ellipse, line_line

__all__ = ["conic_conic", "ellipse_conic", "ellipse_ellipse", "line_conic", "line_ellipse", "line_line"]
