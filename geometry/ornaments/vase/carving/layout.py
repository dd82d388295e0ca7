"""Where a band's tiles go on the chart of a vase."""

from dataclasses import dataclass

import numpy as np

from ....base.arrays import Complexes, to_complex
from ....base.errors import GeometryError
from ....base.limits import MAX_TILES, check_limit
from ....parameters.band import BandParameters
from ....planar.copies import copied
from ....planar.drawing import Drawing
from ...repeat.tiles import Tile
from .chart import Chart
from .tiles import areas_and_lines

FEWER = "use fewer tiles round the vase, fewer rows, or a narrower band"


@dataclass(frozen=True, eq=False)
class Layout:
    """One tile's `areas` and `lines` on the chart, which is enlarged here to the band's average `girth`.

    The tile is moved by each of the `steps`, one per row, and by every multiple of the `pitch`. What lies between the
    two y of the `window` counts.
    """

    band: BandParameters
    chart: Chart
    girth: float
    areas: Drawing
    lines: Drawing
    steps: Complexes
    window: tuple[float, float]
    rows: int

    @property
    def pitch(self) -> float:
        """The width of a cell."""
        return self.girth / self.band.around

    @property
    def levels(self) -> tuple[float, float]:
        """The heights of the window's ends."""
        low, high = self.chart.z_at(np.array(self.window) / self.girth)
        return float(low), float(high)

    def cells(self) -> Complexes:
        """The steps to every cell."""
        return (self.steps[:, None] + self.pitch * np.arange(self.band.around)).ravel()


def laid_out(band: BandParameters, tile: Tile, whole: Chart, room: tuple[float, float]) -> Layout:
    """The band on the chart of the `whole` outside, between the floor and the rim, whose levels are `room`."""
    chart, (low, high) = _stretch(band, whole, room)
    areas, lines = (copied(part, tile.placings) for part in areas_and_lines(tile.drawing, band.fill))
    corner, far = to_complex(np.array(Drawing.combined([areas, lines]).bounds()))
    size = complex((far - corner).real or (far - corner).imag, (far - corner).imag or (far - corner).real)
    width, height = tile.pitch or size.real * (1 + band.spacing), tile.rise[1] or size.imag * (1 + band.spacing)
    across = up = 1 / (band.around * width)
    rows = int(band.rows or np.floor((high - low) / (height * up) + 1e-6))
    if band.rows:
        up = (high - low) / (rows * height)
    elif not rows:
        rows, fitting = 1, (high - low) / (tile.rise[1] or min(size.imag, height))
        if fitting < up and (tile.pitch or band.spacing <= 0):
            raise GeometryError(
                f"A tile is taller than the band: use at least {np.ceil(1 / (fitting * width)):,.0f} round the vase, "
                "make the band taller, or give the number of rows"
            )
        across = up = min(up, fitting)
    check_limit(band.around * rows, MAX_TILES, "holes" if band.mode == "pierce" else "tiles", FEWER)

    reach = min(rows * height * up, high - low) / 2
    girth = float(chart.girth_at((low + high) / 2 + reach * np.linspace(-1, 1, 33)).mean())
    origin = complex(width / 2, height / 2) if tile.rise[1] else (corner + far) / 2
    matrix = np.diag([across * girth, up * girth, 1]) @ [[1, 0, -origin.real], [0, 1, -origin.imag], [0, 0, 1]]
    # A wallpaper's motifs may reach into the window from the rows beyond it.
    beyond = int(np.ceil(max(-corner.imag, far.imag - height, 0) / height + 0.01)) if tile.rise[1] else 0
    row = np.arange(-beyond, rows + beyond)
    slides = (band.shift + 0.5 + row * (tile.rise[0] / width + band.stagger / 2)) % 1 / band.around
    steps = girth * (slides + 1j * ((low + high) / 2 + (row - (rows - 1) / 2) * height * up))
    window = (low + high) / 2 + reach * np.array([-1, 1])
    if not tile.rise[1] and not band.ground:
        # The edges of the outermost lines may run into the margin.
        outermost = np.clip(np.add(room, np.array([1, -1]) * band.margin / 4), chart.z[0], chart.z[-1])
        spare = band.line_width / girth + 0.01 * reach + max(size.imag - height, 0) * up / 2
        window = np.clip(window + spare * np.array([-1, 1]), *chart.y_at(outermost))
    ends = float(girth * window[0]), float(girth * window[1])
    return Layout(band, chart, girth, areas.transformed(matrix), lines.transformed(matrix), steps, ends, rows)


def _stretch(band: BandParameters, whole: Chart, room: tuple[float, float]) -> tuple[Chart, tuple[float, float]]:
    """The part of the chart on which the band lies, and the y of its two ends."""
    foot, height = whole.z.min(), np.ptp(whole.z)
    if min(band.bottom, band.top) < 0 or max(band.bottom, band.top) > 1:
        raise GeometryError(
            f"The band from {band.bottom:g} to {band.top:g} is off the vase: give shares of its height, from 0 to 1"
        )
    if band.bottom >= band.top:
        raise GeometryError(f"The band's bottom, {band.bottom:g}, is not below its top, {band.top:g}: swap them")
    lowest, highest = room[0] + band.margin, room[1] - band.margin
    if lowest >= highest:
        raise GeometryError("The margins at the floor and the rim leave no room for the band: make the margin smaller")
    low, high = max(foot + band.bottom * height, lowest), min(foot + band.top * height, highest)
    if low >= high:
        raise GeometryError(
            f"The band is off the vase's wall: keep it between {(lowest - foot) / height:.2f} and "
            f"{(highest - foot) / height:.2f} of the height, or make the margin smaller"
        )
    if (chart := whole.without_points().steepest(low, high)) is None:
        raise GeometryError("The wall is too flat for ornament in that band: move it to where the profile rises")
    # Where the stretch ends short of the floor or the rim, the band keeps clear of that too.
    clear = min(band.margin, np.ptp(chart.z) / 4) / 2
    ends = chart.y_at(np.array([max(low, chart.z[0] + clear), min(high, chart.z[-1] - clear)]))
    if ends[0] >= ends[1]:
        raise GeometryError("The wall is too flat for ornament in that band: move it to where the profile rises")
    return chart, (float(ends[0]), float(ends[1]))
