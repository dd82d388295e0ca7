"""A printable vase from its parameters."""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Floats, to_complex, to_points
from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...curves.surface import NurbsSurface
from ...curves.swung import swing
from ...meshes.mesh import Mesh
from ...parameters.vase import VaseParameters
from ...planar import polygons
from .meridian import cappable, floorable, upright
from .normal_inside import normal_inside
from .outside import sample_outside
from .profiles import section_of, sized_profile
from .radial_inside import RadialInside
from .rings import Rings, Shell
from .wall import Wall

# Chords stray on average by two thirds of the tolerance, so this keeps a solid's volume within 0.2%.
_DEPTH_SHARE = 0.003
# However coarse the tolerance, the mesh of either face of a wall strays by at most this share of its thickness.
_WALL_ERROR = 0.03
# A section is a circle if its radius varies by less than this share, which float32 and centring leave.
_ROUND = 3e-5


@dataclass(frozen=True, eq=False)
class Vase:
    """One closed body. `inside` runs from the floor up, and is None for a solid. `note` tells of a wall left out."""

    section: NurbsCurve
    profile: NurbsCurve
    twist: float
    tolerance: float
    outside: Rings
    inside: Rings | None
    shell: Shell
    open_ends: bool = False
    note: str = ""

    @property
    def mesh(self) -> Mesh:
        """The watertight mesh."""
        return self.shell.mesh

    @property
    def capacity(self) -> float:
        """The volume of the hollow. A solid that has none is printed in vase mode as a skin, and holds its own."""
        if self.inside:
            return abs(self.inside.volume())
        if self.profile.closed:
            return 0.0
        rings = self.outside
        rim = int(np.flatnonzero(rings.z >= rings.z.max() - 1e-9 * np.ptp(rings.z))[-1])
        # A profile that is drawn with its wall comes down again from the rim.
        return abs(rings[rim:].volume() or rings.volume())

    def size(self) -> Floats:
        """The mesh's extent along x, y and z."""
        points, z = self.outside.points, np.append(self.outside.z, self.inside.z if self.inside else [])
        if self.inside and self.inside.z.max() > self.outside.z.max():
            # Only the wall of a level or drooping lip lies outside the profile.
            points = np.concatenate([points, self.inside.points])
        return np.array([np.ptp(points.real), np.ptp(points.imag), np.ptp(z)])

    def surface(self) -> NurbsSurface:
        """The exact outside."""
        return swing(self.section, self.profile, self.twist)

    def meridian(self) -> list[NurbsCurve]:
        """If the vase is round, the curves (x, z) that lines join up into half of its cross-section; else none."""
        t = np.union1d(np.linspace(*self.section.domain, 5 * len(self.section.points)), self.section.breaks)
        radii = np.linalg.norm(self.section.evaluate(t), axis=1)
        if np.ptp(radii) > _ROUND * radii.max():
            return []
        curves = [self.profile.with_points(self.profile.points * [radii.mean(), 1])]
        if self.inside:
            corners = np.column_stack([np.abs(self.inside.points).mean(axis=1), self.inside.z])
            curves.append(NurbsCurve(corners[::-1], 1))
        curves = curves[::-1] if self.profile.ends[1, 0] == 0 else curves
        feet = [[0, curves[-1].ends[1, 1]], [0, curves[0].ends[0, 1]]]
        return curves if self.open_ends or self.profile.closed else [*curves, NurbsCurve(feet, 1)]

    def tubes(self) -> list[NurbsSurface]:
        """The exact outside and then, from the rim down, the faceted inside: what `write_step_solid` takes."""
        tubes = [self.surface()] + ([self.inside[::-1].surface()] if self.inside else [])
        # A dome's rim is at its foot, so there the inside comes first.
        return tubes[::-1] if self.profile.ends[1, 0] == 0 else tubes


def make_vase(
    parameters: VaseParameters | None = None, profile: NurbsCurve | None = None, section: NurbsCurve | None = None
) -> Vase:
    """The vase round the z axis. A `profile` (x, z) replaces the preset, and a closed `section` the flower."""
    given = parameters or VaseParameters()
    sectors = int(given.pairs) if section is None else 1
    section, profile = section_of(given, section), upright(sized_profile(given, profile))
    closed_top = profile.closed or profile.ends[1, 0] == 0
    if given.wall and not closed_top:
        return _walled(given, section, sectors, profile)
    if given.wall and given.open_bottom and profile.ends[0, 0] > 0 and not profile.closed:
        return _dome(given, section, sectors, profile)
    profile = cappable(profile)
    tolerance = given.tolerance or _fitting_tolerance(section, profile)
    outside = sample_outside(section, sectors, profile, given.twist, tolerance)
    rings = outside.rings(outside.u)
    _check_nesting(rings)
    shell = Shell(rings[:-1], looped=True) if profile.closed else Shell(rings)
    note = "The profile leaves no opening, so the body is solid and the wall is not used" if given.wall else ""
    return Vase(section, profile, given.twist, tolerance, rings, None, shell, note=note)


def _walled(given: VaseParameters, section: NurbsCurve, sectors: int, profile: NurbsCurve) -> Vase:
    open_ends = bool(given.open_bottom and profile.ends[0, 0] > 0)
    profile = profile if open_ends else floorable(profile)
    coarsest = min(given.tolerance or np.inf, _WALL_ERROR * given.wall)
    tolerance = min(given.tolerance or 2 * _fitting_tolerance(section, profile), coarsest)
    outside = sample_outside(section, sectors, profile, given.twist, tolerance, sides=2)
    # The outside's chords cut into the wall, so the inside keeps that much more away.
    wall = Wall(given.wall + tolerance / 2, None if open_ends else given.floor or given.wall, coarsest)
    radial = RadialInside(outside, wall)
    if radial.suits:
        u, inside = radial.rings()
    else:
        outside = sample_outside(section, 1, profile, given.twist, tolerance, sides=2)
        _check_nesting(outside.rings(outside.u))
        u, inside = normal_inside(outside, wall)
    rings = outside.rings(u)
    shell = Shell(rings.then(inside[::-1]), looped=open_ends)
    return Vase(section, profile, given.twist, tolerance, rings, inside, shell, open_ends)


def _dome(given: VaseParameters, section: NurbsCurve, sectors: int, profile: NurbsCurve) -> Vase:
    """A shade that is closed at the top and open below is a bowl upside down."""
    turned = section.with_points(to_points(to_complex(section.points) * np.exp(1j * given.twist)))
    mirrored = profile.with_points(profile.points * [1, -1]).reversed()
    bowl = _walled(replace(given, twist=-given.twist, open_bottom=False), turned, sectors, mirrored)
    assert bowl.inside is not None
    outside, inside = bowl.outside.upside_down(), bowl.inside.upside_down()
    return Vase(section, profile, given.twist, bowl.tolerance, outside, inside, Shell(inside[::-1].then(outside)))


def _check_nesting(rings: Rings) -> None:
    """Two sizes of a section share a level where the profile turns back, and only those of a star never cross."""
    if np.any(np.diff(rings.z) < -1e-6 * np.ptp(rings.z)) and not polygons.is_star(rings.points[1]):
        raise GeometryError(
            "A section that the axis cannot see whole crosses itself where the profile turns back: "
            "centre the section on the axis, or keep the profile rising"
        )


def _fitting_tolerance(section: NurbsCurve, profile: NurbsCurve) -> float:
    """A mesh that strays by t loses less than t times its area in volume. Both are estimated here."""
    t = np.linspace(*profile.domain, 64)
    x, z = profile.evaluate(np.union1d(t, profile.breaks)).T
    outline = section.evaluate(np.union1d(np.linspace(*section.domain, 8 * len(section.points)), section.breaks))
    steps = np.diff(outline, axis=0)
    area = np.sum(outline[:-1, 0] * steps[:, 1] - outline[:-1, 1] * steps[:, 0]) / 2
    middles = (x[1:] + x[:-1]) / 2
    volume = area * middles**2 @ np.abs(np.diff(z))
    skin = middles @ np.hypot(np.linalg.norm(steps, axis=1).sum() * np.diff(z), 2 * area * np.diff(x))
    return _DEPTH_SHARE * volume / skin
