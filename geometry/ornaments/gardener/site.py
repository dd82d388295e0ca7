"""The part of a stake-out plan that is drawn to scale. Points on paper are complex numbers, in millimetres."""

from collections.abc import Sequence

import numpy as np

from ...base.arrays import Complexes, Floats, to_complex, to_points
from ...formats.svg.writer import Sheet
from ...planar.drawing import Drawing
from .bed import Bed
from .lettering import FAINT, GREEN, INK, LETTER_WIDTH, RED, Crowd, rule, text, text_along
from .page import Page, round_step
from .schedule import Stakes, Unit

# How far a drawn curve may stray from the true one.
_ACCURACY = 0.005
# The size of the figures on the hull's sides.
_FIGURE_SIZE = 2.5
# Letters keep off an ornament whose radius is less than this.
_SMALL_MOTIF = 18
# Turns away from the best direction for a label, the smallest first.
_LABEL_TURNS = np.exp(1j * np.pi / 6 * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6]))


class Site:
    """Draws the ground between the corners of `box` in the middle of a page's view."""

    def __init__(self, sheet: Sheet, page: Page, box: Floats, unit: Unit) -> None:
        self.sheet, self.page, self.box, self.unit = sheet, page, box, unit
        self.matrix = np.diag([1 / page.scale, 1 / page.scale, 1])
        self.matrix[:2, 2] = page.view.mean(axis=0) - box.mean(axis=0) / page.scale
        self.crowd = Crowd()
        self._letter_reach = 12.0

    def draw(
        self, beds: Sequence[Bed], letters: Sequence[str], stakes: Sequence[Stakes], drawings: Sequence[Drawing]
    ) -> None:
        """Draw everything, each kind on its own layer."""
        with self.sheet.layer("Grid"):
            self._draw_grid()
        with self.sheet.layer("Beds"):
            for bed in beds:
                self._draw_bed(bed)
        with self.sheet.layer("Ornament"):
            pins = np.concatenate([to_points(bed.hull.corners) for bed in beds])
            for drawing in drawings:
                self._draw_ornament(drawing, pins)
        with self.sheet.layer("Pins"):
            for group in stakes:
                self.crowd.add(self._placed(group.points), 1.0)
            for group in stakes:
                self._draw_stakes(group)
        with self.sheet.layer("Dimensions"):
            self._draw_overall_dimensions()
            for bed in beds:
                if bed.outline is None:
                    self._draw_sides(bed)
            for bed, letter in zip(beds, letters, strict=True):
                if letter:
                    self._draw_letter(bed, letter)

    def _placed(self, points: Floats) -> Complexes:
        """Points on the ground, as points on paper."""
        return to_complex(points / self.page.scale + self.matrix[:2, 2])

    def _draw_grid(self) -> None:
        """Lines at round coordinates, with their figures along the bottom and the left."""
        step = round_step(16 * self.page.scale)
        (left, bottom), (right, top) = edges = self.page.view + np.array([[6, 6], [0, 0]])
        ground = (edges + np.array([[5, 5], [-5, -5]]) - self.matrix[:2, 2]) * self.page.scale / step
        xs, ys = (step * np.arange(np.ceil(low), np.floor(high) + 1) for low, high in ground.T)
        lines = []
        for x in xs:
            at = x / self.page.scale + self.matrix[0, 2]
            lines.append((at, bottom, at, top))
            text_along(self.sheet, complex(at, bottom - 2.6), 1, self.unit.brief(x), 2.3, FAINT)
        for y in ys:
            at = y / self.page.scale + self.matrix[1, 2]
            lines.append((left, at, right, at))
            text_along(self.sheet, complex(left - 2.6, at), 1j, self.unit.brief(y), 2.3, FAINT)
        rule(self.sheet, lines, "#cfd6dc", 0.12)

    def _draw_bed(self, bed: Bed) -> None:
        rings = [ring.drawing().transformed(self.matrix) for ring in bed.rings]
        if len(rings) > 1:
            self.sheet.fill(Drawing.combined([rings[0], rings[-1]]), "#d9c9a0", "evenodd", fill_opacity=0.35)
        self._keep_clear(self._placed(bed.rings[0].curve.sample(0.05 * self.page.scale)))
        self.sheet.fill(rings[0], "#9cc47c", fill_opacity=0.33)
        for number, ring in enumerate(rings):
            self.sheet.stroke(ring, GREEN, 0.3 if number else 0.55)
        if bed.outline is not None:
            self.sheet.stroke(bed.outline.transformed(self.matrix), FAINT, 0.35, _ACCURACY)
        elif len(bed.hull) > 1:
            self.sheet.stroke(bed.hull_drawing().transformed(self.matrix), INK, 0.2, stroke_dasharray="1.6 1")
            self._keep_clear(self._placed(bed.hull.pins[np.append(bed.hull.indices, bed.hull.indices[0])]))

    def _draw_ornament(self, drawing: Drawing, pins: Floats) -> None:
        """Closed shapes are tinted, and letters keep off small ones, unless they lie round pins as a fence does."""
        low, high = drawing.bounds()
        apart = len(drawing) > 0 and not ((low < pins) & (pins < high)).all(axis=1).any()
        placed, radius = drawing.transformed(self.matrix), (high - low).max() / 2 / self.page.scale
        tinted = apart and drawing.joined().closed.all()
        if tinted:
            self.sheet.fill(placed, "#e9c98b", "evenodd", _ACCURACY, fill_opacity=0.8)
        self.sheet.stroke(placed, None, 0.15 if tinted else 0.3, _ACCURACY, stroke_opacity=0.8)
        if apart and radius < _SMALL_MOTIF:
            self.crowd.add(self._placed((low + high) / 2), radius)
            self._letter_reach = max(self._letter_reach, radius + 6)

    def _keep_clear(self, polyline: Complexes) -> None:
        """Keep letters off a line."""
        run = np.append(0, np.cumsum(np.abs(np.diff(polyline))))
        self.crowd.add(np.interp(np.arange(0, run[-1], 1.5), run, polyline), 0.0)

    def _draw_stakes(self, stakes: Stakes) -> None:
        points = self._placed(stakes.points)
        if not len(points):
            return
        self.sheet.dots(to_points(points[~stakes.holding]), 0.75, "#ffffff", stroke=FAINT, stroke_width=0.3)
        self.sheet.dots(to_points(points[stakes.holding]), 0.9, RED)
        outward = np.exp(1j * np.angle(points - points[stakes.holding].mean()))
        for k in np.argsort(~stakes.holding, kind="stable"):
            radius = 0.7 + 0.8 * len(stakes.marks[k])
            reaches = radius + 1.1 + 2 * radius * np.arange(4)[:, None]
            at = self.crowd.settle((points[k] + reaches * outward[k] * _LABEL_TURNS).ravel(), radius)
            ink, way = RED if stakes.holding[k] else FAINT, at - points[k]
            if abs(way) > radius + 2:
                rule(self.sheet, _segments([points[k]], [at - radius * way / abs(way)]), ink, 0.1)
            text(self.sheet, (at.real, at.imag - 1.05), stakes.marks[k], 3, ink, "middle", font_weight="bold")

    def _draw_sides(self, bed: Bed) -> None:
        """The length of each side of the hull that has room for it."""
        sides = bed.hull.sides[: len(bed.hull) if len(bed.hull) > 2 else len(bed.hull) - 1]
        starts = self._placed(to_points(bed.hull.corners))
        for start, side in zip(starts, sides, strict=False):
            figure, along = self.unit.figure(abs(side)), side / abs(side)
            half = len(figure) * _FIGURE_SIZE * LETTER_WIDTH / 2
            if abs(side) / self.page.scale < 2 * half + 2:
                continue
            for offset in (-2j * along, 2j * along):
                centre = start + side / self.page.scale / 2 + offset
                discs = centre + along * np.linspace(1 - half, half - 1, len(figure))
                if not self.crowd.overlaps(discs, 1.1).any():
                    self.crowd.add(discs, 1.1)
                    text_along(self.sheet, centre, along, figure, _FIGURE_SIZE)
                    break

    def _draw_letter(self, bed: Bed, letter: str) -> None:
        middle, steps = self._placed(bed.hull.centre), np.arange(0, self._letter_reach, 2)[:, None]
        at = self.crowd.settle((middle + steps * 1j * _LABEL_TURNS).ravel(), 2.6)
        text(self.sheet, (at.real, at.imag - 1.8), letter, 5, GREEN, "middle", font_weight="bold")

    def _draw_overall_dimensions(self) -> None:
        low, high = self._placed(self.box)
        width, height = self.box[1] - self.box[0]
        self._draw_dimension(complex(low.real, high.imag), high, 1j, width)
        self._draw_dimension(complex(high.real, low.imag), high, 1, height)

    def _draw_dimension(self, start: complex, end: complex, outward: complex, length: float) -> None:
        ends, slash = np.array([start, end]) + 9 * outward, 0.9 + 0.9j
        lines = [(ends[:1], ends[1:]), (ends - 7 * outward, ends + 1.5 * outward)]
        rule(self.sheet, np.concatenate([_segments(*line) for line in lines]), INK, 0.18)
        rule(self.sheet, _segments(ends - slash, ends + slash), INK, 0.4)
        figure = f"{self.unit.figure(length)} {self.unit.name}"
        text_along(self.sheet, ends.mean() + 2.4 * outward, 1j * outward, figure, 3)


def _segments(starts: Sequence[complex] | Complexes, ends: Sequence[complex] | Complexes) -> Floats:
    return np.hstack([to_points(np.asarray(starts)), to_points(np.asarray(ends))])
