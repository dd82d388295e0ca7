"""A vase, and what is measured on it."""

from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Floats
from ...curves.curve import NurbsCurve
from ...curves.morphs import radius_of
from ...curves.surface import NurbsSurface
from ...curves.swung import swing
from ...meshes.mesh import Mesh
from .carving.result import Carving
from .rings import Rings, Shell

# A section is a circle if its radius varies by less than this share, which float32 and centring leave.
_ROUND = 3e-5


@dataclass(frozen=True, eq=False)
class Vase:
    """One closed body. `inside` runs from the floor up, and is None for a solid. `note` tells of a wall left out.

    The `foot` may have another section, which turns into the main one between two shares of the height, `change`. A
    dome is closed above and open below. `carving` has what is cut from the plain body, or laid on it.
    """

    section: NurbsCurve
    profile: NurbsCurve
    twist: float
    tolerance: float
    outside: Rings
    inside: Rings | None
    shell: Shell
    open_ends: bool = False
    note: str = ""
    foot: NurbsCurve | None = None
    change: tuple[float, float] = (0.0, 1.0)
    is_dome: bool = False
    carving: Carving = field(default_factory=Carving)

    @property
    def mesh(self) -> Mesh:
        """The watertight mesh."""
        return self.carving.body.mesh if self.carving.body else self.shell.mesh

    @property
    def curves(self) -> list[NurbsCurve]:
        """The ornament that is laid on as curves."""
        return self.carving.curves.curves() if self.carving.curves else []

    def warnings(self) -> list[str]:
        """What has fallen out or would break, and what to do about it."""
        return self.carving.warnings()

    @property
    def capacity(self) -> float:
        """The volume of the hollow. For a solid, it is what a skin printed in vase mode would hold."""
        if self.inside:
            return abs(self.inside.up_to(self.carving.brim).volume())
        if self.profile.closed:
            return 0.0
        rings = self.outside
        rim = int(np.flatnonzero(rings.z >= rings.z.max() - 1e-9 * np.ptp(rings.z))[-1])
        # A profile that is drawn with its wall comes down again from the rim.
        return abs(rings[rim:].volume() or rings.volume())

    def size(self) -> Floats:
        """The mesh's extent along x, y and z."""
        if self.carving.body:
            return self.mesh.size()
        points, z = self.outside.points, np.append(self.outside.z, self.inside.z if self.inside else [])
        if self.inside and self.inside.z.max() > self.outside.z.max():
            # Only the wall of a level or drooping lip lies outside the profile.
            points = np.concatenate([points, self.inside.points])
        return np.array([np.ptp(points.real), np.ptp(points.imag), np.ptp(z)])

    def surface(self) -> NurbsSurface:
        """The exact outside, without its carving."""
        return swing(self.section, self.profile, self.twist, self.foot, self.change)

    def meridian(self) -> list[NurbsCurve]:
        """If the vase is round, the curves (x, z) that lines join up into half of its cross-section; else none."""
        if self.foot or not (radius := radius_of(self.section, _ROUND)):
            return []
        curves = [self.profile.with_points(self.profile.points * [radius, 1])]
        if self.inside:
            corners = np.column_stack([np.abs(self.inside.points).mean(axis=1), self.inside.z])
            curves.append(NurbsCurve(corners[::-1], 1))
        curves = curves[::-1] if self.is_dome or self.profile.ends[1, 0] == 0 else curves
        feet = [[0, curves[-1].ends[1, 1]], [0, curves[0].ends[0, 1]]]
        return curves if self.open_ends or self.profile.closed else [*curves, NurbsCurve(feet, 1)]

    def tubes(self) -> list[NurbsSurface]:
        """The exact outside and then, from the rim down, the faceted inside: what `write_step_solid` takes."""
        tubes = [self.surface()] + ([self.inside[::-1].surface()] if self.inside else [])
        # A dome's rim is at its foot, so there the inside comes first.
        return tubes[::-1] if self.is_dome or self.profile.ends[1, 0] == 0 else tubes
