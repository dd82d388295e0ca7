"""Carving a plain vase as its parameters ask. All is checked and laid out before anything is cut."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ....base.arrays import Floats
from ....base.errors import GeometryError
from ....meshes.booleans import Shaded, combined
from ....meshes.edges import edges_of, face_normals
from ....parameters.band import BandParameters
from ....parameters.vase import VaseParameters
from ...repeat.tiles import Tile
from ..body import Form
from ..radial_surface import RadialSurface
from ..vase import Vase
from ..wall import Wall
from .chart import Chart
from .cutters import on_rays, piercers, relief
from .layout import Layout, laid_out
from .openings import Rim, drill, hole_sketch, holes_of
from .pattern import pattern_of
from .result import Carving
from .shading import shaded
from .tracery import as_chains, curves_of, sketch_of

_MODE_NOUNS = {"pierce": "piercing", "emboss": "embossing", "engrave": "engraving"}
# A detached part with more than this share of the volume is not a loose piece: the vase has been cut apart.
_LOOSE_SHARE = 0.03
_NOT_STAR_SHAPED = (
    "The axis cannot see the whole section, so the wall cannot be carved: use a plumper one, or lay on curves"
)
_IN_TWO = (
    "The piercing goes all the way round, and would cut the vase in two: "
    "leave room between the shapes, or for a lattice pierce the ground and not the lines"
)
_GROUND_IN_TWO = (
    "The ground goes all the way round, so piercing it would cut the vase in two: "
    "make the shapes touch each other and the band's edges (spacing 0), or pierce the shapes"
)
# An engraving must be shallower than this share of the wall.
_DEEPEST_ENGRAVING = 0.9


def check_bands(given: VaseParameters) -> None:
    """Refuse what can be told from the numbers alone."""
    for number, band in enumerate(given.bands):
        with _naming_band(given, number):
            if band.mode == "pierce" and not given.wall:
                raise GeometryError("A solid cannot be pierced: give the vase a wall, or emboss or engrave it")
            if band.mode == "engrave" and 0 < given.wall <= band.depth / _DEEPEST_ENGRAVING:
                raise GeometryError(
                    f"The engraving is {band.depth / given.wall:.0%} as deep as the wall, and would break through: "
                    "keep its depth under 90% of the wall, make the wall thicker, or pierce it"
                )


@contextmanager
def _naming_band(given: VaseParameters, number: int) -> Iterator[None]:
    """Prefix a refusal with the band's number, if there are several bands."""
    try:
        yield
    except GeometryError as error:
        if len(given.bands) > 1:
            raise type(error)(f"Band {number + 1}: {error}") from error
        raise


class Carver:
    """The rim, the holes and the bands of one vase, each band with its tile."""

    def __init__(self, vase: Vase, form: Form, given: VaseParameters, tiles: Sequence[Tile]) -> None:
        self._vase, self._form, self._given = vase, form._replace(profile=vase.profile), given
        chart = Chart.of(vase)
        self._rim = Rim(vase, chart, given) if given.rim != "level" else None
        self._holes = holes_of(given, vase)
        self._layouts: list[Layout] = []
        for number, (band, tile) in enumerate(zip(given.bands, tiles, strict=True)):
            with _naming_band(given, number):
                self._layouts.append(layout := laid_out(band, tile, chart, self._room(band)))
                self._check(layout)

    def sketched(self) -> Carving:
        """A quick preview: lines where the cuts will be."""
        lines = [sketch_of(layout, 3 * self._vase.tolerance) for layout in self._layouts]
        lines += [self._rim.sketch()] if self._rim else []
        lines += [hole_sketch(self._vase, self._holes)] if self._holes else []
        return replace(self._plain(), sketch=np.concatenate(lines))

    def carved(self) -> Carving:
        """The finished body."""
        vase, given = self._vase, self._given
        curves = [curves_of(layout, vase.tolerance) for layout in self._layouts if layout.band.mode == "curves"]
        added, removed, carving = self.solids()
        carving = replace(carving, curves=as_chains(curves) if curves else None)
        if not added and not removed:
            return carving
        whole = combined(plain := shaded(vase.shell), added, removed)
        unpierced = plain.genus + len(self._holes)
        # If each hole added one to the genus, nothing has come loose.
        if whole.genus == unpierced + carving.holes and not given.bands[1:]:
            return replace(carving, body=whole)
        body, loose, volumes = whole.largest_body()
        if len(volumes) and volumes.max() > _LOOSE_SHARE * body.mesh.volume() and given.bands[1:]:
            raise GeometryError("Together the cuts take the vase apart: move the bands apart, or use more spacing")
        # Less than this is a crumb that rounding has left.
        count = int((volumes > (4 * vase.tolerance) ** 3).sum())
        edges = _creases(loose) if count else carving.loose_edges
        # Shapes that touch make one hole, and those in a loose piece make none.
        holes = max(body.genus - unpierced, 0) if carving.holes else 0
        return replace(carving, body=body, holes=holes, loose=count, loose_edges=edges)

    def solids(self) -> tuple[list[Shaded], list[Shaded], Carving]:
        """The solids to add to the plain body, those to subtract from it, and the `Carving` without its body."""
        vase, given, carving = self._vase, self._given, self._plain()
        added, removed = list[Shaded](), [drill(vase, *hole, given.wall) for hole in self._holes]
        removed += [self._rim.cutter()] if self._rim else []
        highest = max((band.depth for band in given.bands if band.mode == "emboss"), default=0.0)
        for number, layout in enumerate(self._layouts):
            if (band := layout.band).mode == "curves":
                continue
            with _naming_band(given, number):
                pattern = pattern_of(layout, vase.tolerance, given.least_web)
                if band.mode == "pierce" and pattern.outlines.go_round():
                    raise GeometryError(_GROUND_IN_TWO if band.ground else _IN_TWO)
                outlines = on_rays(pattern.outlines, layout.chart, vase.tolerance, band.mode == "pierce")
                if band.mode == "pierce":
                    removed.append(piercers(vase, layout.chart, outlines, given.wall, highest))
                    thin = np.vstack([carving.thin_places, layout.chart.in_space(pattern.thin_places)])
                    carving = replace(carving, holes=carving.holes + pattern.shapes, thin_places=thin)
                    continue
                outside, raised = self._form.sampled(given, vase.tolerance), band.mode == "emboss"
                if not RadialSurface(outside, Wall(band.depth, None, band.depth)).suits:
                    raise GeometryError(_NOT_STAR_SHAPED)
                behind = (
                    (0.8 * given.wall if vase.inside else _narrowest(layout) / 8)
                    if raised
                    else 2 * band.depth + highest
                )
                height = band.depth if raised else -band.depth
                (added if raised else removed).append(relief(vase, outside, layout.chart, outlines, height, behind))
        return added, removed, carving

    def _plain(self) -> Carving:
        given, rim = self._given, self._rim
        kinds = [_MODE_NOUNS[band.mode] for band in given.bands if band.mode in _MODE_NOUNS]
        kinds += ["shaped rim"] * bool(rim) + ["holes in the floor"] * bool(self._holes)
        deepest = max((band.depth for band in given.bands if band.mode == "engrave"), default=0.0)
        too_deep = deepest and self._vase.inside and given.wall - deepest < given.least_web * (1 - 1e-6)
        return Carving(
            kinds=tuple(dict.fromkeys(kinds)),
            rows=tuple(layout.rows for layout in self._layouts),
            brim=rim.lowest if rim and rim.sense > 0 else np.inf,
            remarks=("The wall under the engraving is too thin: engrave less deep, or thicken it",) * bool(too_deep),
        )

    def _room(self, band: BandParameters) -> tuple[float, float]:
        """The levels between which there is a wall to work on."""
        vase, rim = self._vase, self._rim
        low, high = float(vase.outside.z.min()), float(vase.outside.z.max())
        if vase.inside:
            # Only piercing needs the hollow; a solid foot can take relief.
            floor = np.inf if band.mode == "pierce" else self._given.floor or self._given.wall
            low, high = (
                max(low, min(vase.inside.z.min(), low + floor)),
                min(high, max(vase.inside.z.max(), high - floor)),
            )
        if rim:
            return (low, rim.lowest) if rim.sense > 0 else (rim.lowest, high)
        return low, high

    def _check(self, layout: Layout) -> None:
        band = layout.band
        if band.mode == "pierce" and self._vase.inside is None:
            raise GeometryError("A solid cannot be pierced: open the profile at one end, or emboss or engrave it")
        if band.mode != "curves" and np.diff(layout.chart.angles).min() <= 0:
            raise GeometryError(_NOT_STAR_SHAPED)
        if band.mode in ("emboss", "engrave") and band.depth > (narrowest := _narrowest(layout)) / 2:
            raise GeometryError(
                f"The depth is {band.depth / narrowest:.0%} of the vase's radius there: keep it under half of that"
            )


def _narrowest(layout: Layout) -> float:
    chart = layout.chart
    return float(np.interp(np.linspace(*layout.levels, 33), chart.z, np.abs(chart.rings).min(axis=1)).min())


def _creases(solid: Shaded) -> Floats:
    edges = edges_of(solid.mesh, face_normals(solid.mesh), np.radians(45))
    return solid.mesh.vertices[edges.vertices[edges.sharp]]
