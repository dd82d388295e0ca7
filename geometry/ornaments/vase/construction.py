"""The lines that show how a surface is made: iso-lines, the control net and the profile's polygon."""

import numpy as np

from ...curves.curve import NurbsCurve
from ...curves.surface import NurbsSurface
from ...parameters.vase import SurfaceParameters


def control_net(surface: NurbsSurface, refinement: int) -> np.ndarray:
    """The (nu, nv, 3) net after each span has been halved `refinement` times."""
    return surface.refined(2**refinement, 2**refinement).points


def construction_lines(surface: NurbsSurface, profile: NurbsCurve, shown: SurfaceParameters) -> list[NurbsCurve]:
    """The lines that the parameters show, as exact curves in space."""
    lines = []
    if shown.show_u_lines:
        lines += [surface.curve_at_v(v) for v in np.linspace(*surface.domain_v, shown.u_lines)]
    if shown.show_v_lines:
        lines += [surface.curve_at_u(u) for u in np.linspace(*surface.domain_u, shown.v_lines, endpoint=False)]
    if shown.show_net:
        net = control_net(surface, shown.refinement)
        lines += [NurbsCurve(row, 1) for row in (*net[:-1], *net.swapaxes(0, 1))]
    if shown.show_polygon:
        lines.append(NurbsCurve(np.insert(profile.refined(2**shown.refinement).points, 1, 0, axis=1), 1))
    return lines
