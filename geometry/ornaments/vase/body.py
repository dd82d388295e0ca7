"""The plain body of a vase, from its parameters."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import to_complex, to_points
from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...curves.morphs import Morph
from ...parameters.vase import VaseParameters
from ...planar import polygons
from .meridian import cappable, floorable, upright
from .normal_inside import normal_inside
from .outside import Outside, sample_outside
from .profiles import foot_of, section_of, sized_profile
from .radial_inside import RadialInside
from .rings import Rings, Shell
from .vase import Vase
from .wall import Wall

# Chords stray on average by two thirds of the tolerance, so this keeps a solid's volume within 0.2%.
_DEPTH_SHARE = 0.003
# However coarse the tolerance, the mesh of either face of a wall strays by at most this share of its thickness.
_WALL_ERROR = 0.03


class Form(NamedTuple):
    """An upright profile, the section with the number of its equal `sectors`, and the foot's if that is another."""

    profile: NurbsCurve
    section: NurbsCurve
    sectors: int
    foot: NurbsCurve | None

    @classmethod
    def of(
        cls, given: VaseParameters, profile: NurbsCurve | None, section: NurbsCurve | None, foot: NurbsCurve | None
    ) -> "Form":
        """From what is drawn, and from the parameters for the rest."""
        upper = section_of(given, section)
        lower = foot_of(given, upper, foot)
        is_round = given.section_shape == "round" and lower is None
        sectors = 1 if section or foot else 4 if is_round else int(given.pairs)
        return cls(upright(sized_profile(given, profile)), upper, sectors, lower)

    def sampled(self, given: VaseParameters, tolerance: float, sides: int = 1) -> Outside:
        """The outside, to a tolerance."""
        section, morph = self.section, None
        if self.foot:
            low, high = (corner[1] for corner in self.profile.bounds())
            section, morph = Morph.between(self.foot, section, low, high, (given.change_from, given.change_to))
        return sample_outside(section, self.sectors, self.profile, given.twist, tolerance, sides, morph)


def make_body(given: VaseParameters, form: Form, finest: float = np.inf, roughness: float = 1.0) -> Vase:
    """The plain vase round the z axis. Its tolerance is `finest` or less, times the `roughness` of a preview."""
    profile = form.profile
    closed_top = profile.closed or profile.ends[1, 0] == 0
    can_hang = given.wall and given.open_bottom and profile.ends[0, 0] > 0 and not profile.closed
    if can_hang and (closed_top or given.fitting != "none"):
        return _dome(given, form, finest, roughness)
    if given.wall and not closed_top:
        return _walled(given, form, finest, roughness)
    form = form._replace(profile=cappable(profile))
    tolerance = roughness * min(given.tolerance or _fitting_tolerance(form.section, form.profile), finest)
    outside = form.sampled(given, tolerance)
    rings = outside.rings(outside.u)
    _check_nesting(rings)
    shell = Shell(rings[:-1], looped=True) if profile.closed else Shell(rings)
    note = "The profile leaves no opening, so the body is solid and the wall is not used" if given.wall else ""
    return replace(_vase(given, form, tolerance, rings, None, shell), note=note)


def _vase(
    given: VaseParameters, form: Form, tolerance: float, outside: Rings, inside: Rings | None, shell: Shell
) -> Vase:
    change = given.change_from, given.change_to
    return Vase(
        form.section, form.profile, given.twist, tolerance, outside, inside, shell, foot=form.foot, change=change
    )


def _walled(given: VaseParameters, form: Form, finest: float, roughness: float) -> Vase:
    open_ends = bool(given.open_bottom and form.profile.ends[0, 0] > 0)
    form = form if open_ends else form._replace(profile=floorable(form.profile))
    coarsest = min(given.tolerance or np.inf, _WALL_ERROR * given.wall)
    tolerance = min(given.tolerance or 2 * _fitting_tolerance(form.section, form.profile), coarsest, finest)
    tolerance, coarsest = roughness * tolerance, roughness * coarsest
    outside = form.sampled(given, tolerance, sides=2)
    # The outside's chords cut into the wall, so the inside keeps that much more away.
    wall = Wall(given.wall + tolerance / 2, None if open_ends else given.floor or given.wall, coarsest)
    radial = RadialInside(outside, wall)
    if radial.suits:
        u, inside = radial.rings()
    elif form.foot:
        raise GeometryError("A section that changes with height must keep well clear of the axis: make it plumper")
    else:
        outside = form._replace(sectors=1).sampled(given, tolerance, sides=2)
        _check_nesting(outside.rings(outside.u))
        u, inside = normal_inside(outside, wall)
    rings = outside.rings(u)
    shell = Shell(rings.then(inside[::-1]), looped=open_ends)
    return replace(_vase(given, form, tolerance, rings, inside, shell), open_ends=open_ends)


def _dome(given: VaseParameters, form: Form, finest: float, roughness: float) -> Vase:
    """A shade that is closed at the top and open below is a bowl upside down."""
    turned = [
        curve.with_points(to_points(to_complex(curve.points) * np.exp(1j * given.twist)))
        for curve in filter(None, (form.foot, form.section))
    ]
    mirrored = form.profile.with_points(form.profile.points * [1, -1]).reversed()
    change = {"change_from": 1 - given.change_to, "change_to": 1 - given.change_from}
    upturned = Form(mirrored, turned[0], form.sectors, turned[1] if form.foot else None)
    bowl = _walled(replace(given, twist=-given.twist, open_bottom=False, **change), upturned, finest, roughness)  # type: ignore[arg-type]
    assert bowl.inside is not None
    outside, inside = bowl.outside.upside_down(), bowl.inside.upside_down()
    form = form._replace(profile=bowl.profile.with_points(bowl.profile.points * [1, -1]).reversed())
    return replace(_vase(given, form, bowl.tolerance, outside, inside, Shell(inside[::-1].then(outside))), is_dome=True)


def _check_nesting(rings: Rings) -> None:
    """Refuse a profile that turns back unless the section is star-shaped: two sizes of any other can cross."""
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
