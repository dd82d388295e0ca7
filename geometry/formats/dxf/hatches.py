"""The edges of DXF's hatches. Each is a path of its own, since programs write them in any order and direction."""

import math

from ezdxf.entities.boundary_paths import ArcEdge, EdgePath, EllipseEdge, LineEdge, PolylinePath, SplineEdge
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.entities.spline import Spline
from ezdxf.lldxf.const import BOUNDARY_PATH_TEXTBOX

from ..tracing import Tracer
from .entities import ENTITIES, Trace, bulged, conic


def _hatch(tracer: Tracer, hatch: DXFPolygon) -> None:
    for path in (path for path in hatch.paths if not path.path_type_flags & BOUNDARY_PATH_TEXTBOX):
        if isinstance(path, PolylinePath):
            bulged(tracer, list(path.vertices), True)
        for edge in path.edges if isinstance(path, EdgePath) else ():
            if isinstance(edge, LineEdge):
                bulged(tracer, [(*edge.start, 0.0), (*edge.end, 0.0)], False)
            elif isinstance(edge, ArcEdge):
                angles = math.radians(edge.start_angle), math.radians(edge.end_angle)
                conic(tracer, edge.center, edge.radius, edge.radius * 1j, *angles)
            elif isinstance(edge, EllipseEdge):
                major, start, end = complex(*edge.major_axis), edge.start_param, edge.end_param
                conic(tracer, edge.center, major, major * 1j * edge.ratio, start, end + math.tau * (start == end))
            elif isinstance(edge, SplineEdge):
                ENTITIES["SPLINE"](tracer, _as_spline(edge))


def _as_spline(edge: SplineEdge) -> Spline:
    spline = Spline.new(dxfattribs={"degree": edge.degree})
    spline.control_points, spline.fit_points = edge.control_points, edge.fit_points
    spline.knots, spline.weights = edge.knot_values, edge.weights
    return spline


HATCHES: dict[str, Trace] = {"HATCH": _hatch, "MPOLYGON": _hatch}
