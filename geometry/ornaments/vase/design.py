"""A finished vase."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...parameters.band import BandParameters
from ...parameters.vase import VaseParameters
from ...planar.drawing import Drawing
from ...planar.regions.faces import Lines
from ...planar.regions.region import Region
from ..repeat.tiles import Tile
from .body import Form, make_body
from .carving.carver import Carver, check_bands
from .carving.tiles import as_tile, built_in_tile
from .vase import Vase

# The plain wall strays by at most this share of the depth of a relief on it.
_UNDER_RELIEF = 0.05
# A preview's mesh strays this many times as far, and so has about that share of the faces.
_ROUGH_PREVIEW = 5


def make_vase(
    parameters: VaseParameters | None = None,
    profile: NurbsCurve | None = None,
    section: NurbsCurve | None = None,
    *,
    foot: NurbsCurve | None = None,
    ornaments: Sequence[Tile | Drawing | Region | Lines | None] = (),
    preview: bool = False,
) -> Vase:
    """The vase round the z axis. A `profile` (x, z) replaces the preset, and a closed `section` or `foot` the built-in.

    `ornaments` has a drawing for each of the parameters' bands, or None for its built-in tile. Any that has no band
    gets one with the defaults. A `preview` is a rough plain body with a sketch of what would be cut.
    """
    given = parameters or VaseParameters()
    if not isinstance(ornaments, Sequence):
        raise GeometryError("The ornaments are a list, with one for each band: write ornaments=[drawing]")
    given = replace(given, bands=given.bands + (BandParameters(),) * (len(ornaments) - len(given.bands)))
    check_bands(given)
    form = Form.of(given, profile, section, foot)
    depths = [band.depth for band in given.bands if band.mode in ("emboss", "engrave") and not preview]
    vase = make_body(given, form, _UNDER_RELIEF * min(depths, default=np.inf), _ROUGH_PREVIEW if preview else 1)
    if not is_carved(given):
        return vase
    drawn = [*ornaments, *[None] * (len(given.bands) - len(ornaments))]
    tiles = [built_in_tile(b.tile) if own is None else as_tile(own) for b, own in zip(given.bands, drawn, strict=True)]
    carver = Carver(vase, form, given, tiles)
    return replace(vase, carving=carver.sketched() if preview else carver.carved())


def is_carved(given: VaseParameters) -> bool:
    """Whether anything is done to the plain body."""
    return bool(given.bands or given.rim != "level" or given.drains or given.fitting != "none")
