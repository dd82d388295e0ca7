"""Where carriers meet, under the names that the manual gives. They live in `planar.intersections`."""

from ..planar.intersections import ellipse_ellipse, line_ellipse, line_line

__all__ = ["ellipse_ellipse", "line_ellipse", "line_line"]
