"""Showing matches: the lines of a viewport's overlay, the match under a click, and a sheet in SVG."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, apply_matrix, to_complex, to_points
from ..base.grouping import blocks
from ..curves import bezier
from ..curves.sampling import chord_distances, sample_pieces
from ..formats.svg.writer import Sheet
from ..planar.chaining import chains_of_drawing
from ..planar.drawing import Drawing, Label
from ..planar.paths import Paths
from ..planar.spatial import Index, boxes_round
from .finding.matches import Matches
from .finding.placements import Maps, Placement
from .placing import Placing, centres_of
from .registration import registration_points
from .rewriting import joined
from .rule import Rule
from .shape import Pile, Shape

MOST_LINES = 500_000
_FINENESS = 1e-3
_MOST_NUMBERED, _MOST_PREVIEWED = 100, 20_000
_NEAR_COLOR = "#b040ff"
_COLORS = ("#d1495b", "#00798c", "#e09f1e", "#30638e", "#5a9a3c", "#8d5a97")


def lines_of(shape: Pile, size: float = np.inf) -> Floats:
    """Chords, (n, 2, 2), that draw the shape on a screen, down to parts of this `size`. A point is a small cross."""
    drawing, size = _unjoined(shape.to_drawing()), min(shape.size(), size) or 1.0
    lines = [_crosses(drawing.points, 0.02 * size)]
    for chains in chains_of_drawing(drawing, drawing.joined()):
        which, start = sample_pieces(chains.pieces, _FINENESS * size, max_turn=0.2)
        end = np.append(start[1:], 0)
        spans = np.stack([start, np.where(end == 0, 1, end)], axis=1)
        lines.append(bezier.project(bezier.evaluate(chains.pieces[which], spans)))
    return np.concatenate(lines)


def _crosses(points: Floats, reach: float) -> Floats:
    arms = reach * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
    return (points[:, None, None] + arms).reshape(-1, 2, 2)


def placed_lines(lines: Floats, placement: Placement) -> Floats:
    """The lines at each place, or at as many of the first as make `MOST_LINES`."""
    placement = placement.take(slice(max(MOST_LINES // max(len(lines), 1), 1)))
    return to_points(placement.points(to_complex(lines).ravel())).reshape(-1, 2, 2)


def preview_lines(rule: Rule, placing: Placing) -> tuple[Floats, Floats]:
    """What the rule would erase at these places, and what it would put there."""
    matches, sizes, turns = placing
    is_adjusted = sizes is not None or rule.is_adjusted
    whole = is_adjusted and rule.adjust == "all"
    erased = rule.left if whole else rule.left.labelled(Label()) - rule.right.labelled(Label())
    lost, placement = placed_lines(lines_of(erased), matches.placement), matches.placement
    if not is_adjusted and isinstance(placement, Maps):
        return lost, placed_lines(lines_of(rule.right), placement)
    some = slice(_MOST_PREVIEWED // max(len(rule.right), 1))
    drawn = rule.drawn_at(placement.take(some), *(None if row is None else row[some] for row in (sizes, turns)))
    return lost, lines_of(drawn, rule.left.size() * float(matches.scales.min(initial=np.inf)))


def marks_of(matches: Matches) -> Complexes:
    """(k, 2): corners of two tilted boxes round each image. They identify a match across searches and variants."""
    z = to_complex(lines_of(matches.pattern)).ravel()
    images = [matches[block].placement.points(z) for block in blocks(len(matches), MOST_LINES // len(z))]
    boxes = [np.column_stack([_extremes(part, turn) for turn in (np.exp(0.4j), np.exp(2.9j))]) for part in images]
    return np.concatenate([np.zeros((0, 2), complex), *boxes])


def _extremes(points: Complexes, turn: complex) -> Complexes:
    turned = points * turn
    return (turned.real.max(axis=1) + 1j * turned.imag.max(axis=1)) / turn


def are_at(matches: Matches, marks: Complexes) -> Bools:
    """Which matches have some of these marks."""
    own, found = marks_of(matches), np.zeros(len(matches), bool)
    reach = 2 * matches.places.slack + 2 * _FINENESS * matches.pattern.size() * matches.scales
    for one, other, _ in Index(boxes_round(marks[:, 0], 0.0)).near(boxes_round(own[:, 0], reach)):
        found[one[np.abs(own[one, 1] - marks[other, 1]) <= reach[one]]] = True
    return found


def registration_lines(shape: Shape, reach: float) -> Floats:
    """The shape's registration points, each a small diamond, and their spokes, `reach` long."""
    found = registration_points(shape)
    corners = to_points(0.3 * reach * 1j ** np.array([[0, 1], [1, 2], [2, 3], [3, 0]]))
    hubs = found.points[found.owners]
    spokes = np.stack([hubs + 0.3 * reach * found.spokes, hubs + reach * found.spokes], axis=1)
    return np.concatenate([(found.points[:, None, None] + corners).reshape(-1, 2, 2), spokes])


def match_at(matches: Matches, point: Floats) -> int:
    """The match whose lines pass nearest to a point; of those that share a line, the one with the nearest centre."""
    lines = lines_of(matches.pattern)
    batch = max(MOST_LINES // len(lines), 1)
    distances = []
    for first in range(0, len(matches), batch):
        images = placed_lines(lines, matches[first : first + batch].placement).reshape(-1, len(lines), 2, 2)
        distances.append(chord_distances(point, images[:, :, 0], images[:, :, 1]).min(axis=1))
    return int(np.argmin(np.concatenate(distances) + 0.02 * np.abs(centres_of(matches) - complex(*point))))


def in_space(lines: Floats, frame: Floats) -> Floats:
    """The ends of plane lines, (2n, 3), under a 4 × 4 frame."""
    return apply_matrix(frame, np.pad(lines.reshape(-1, 2), [(0, 0), (0, 1)]))


def ray_on_plane(origin: Floats, direction: Floats, frame: Floats) -> Floats | None:
    """The x and y at which a line of sight meets a rigid frame's XY plane; None if it sees the plane edge on."""
    start, along = (np.asarray(origin) - frame[:3, 3]) @ frame[:3, :3], np.asarray(direction) @ frame[:3, :3]
    return None if abs(along[2]) < 1e-6 * np.linalg.norm(along) else (start - along * start[2] / along[2])[:2]


def matches_sheet(matches: Matches) -> Sheet:
    """The design in grey, with the matches over it in colours, numbered if they are few, and any near misses."""
    design, size = joined(matches.design), matches.design.size() or 1.0
    sheet = Sheet.around(design, size / 25, f"{len(matches)} matches", background="#ffffff")
    with sheet.layer("Design"):
        sheet.stroke(design, "#9a9a9a", size / 700)
    with sheet.layer("Matches"):
        for place, color in enumerate(_COLORS[: len(matches)]):
            sheet.stroke(_unjoined(matches[place :: len(_COLORS)].images()), color, size / 220, opacity=0.7)
    if matches.known_near:
        with sheet.layer("Near misses"):
            sheet.stroke(_unjoined(matches.near.images()), _NEAR_COLOR, size / 400)
    if len(matches) <= _MOST_NUMBERED:
        with sheet.layer("Numbers"):
            for place, (x, y) in enumerate(to_points(centres_of(matches))):
                color = _COLORS[place % len(_COLORS)]
                sheet.text((x, y - size / 170), str(place + 1), size / 60, color, "middle")
    return sheet


def _unjoined(drawing: Drawing) -> Drawing:
    """With one path per element: stringing them together would be slow, and would show nothing more."""
    return replace(drawing, paths=Paths.apart(len(drawing)))
