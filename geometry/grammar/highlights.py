"""Showing matches: the lines of a viewport's overlay, the match under a click, and a sheet in SVG."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats, apply_matrix, to_points
from ..curves import bezier
from ..curves.sampling import chord_distances, sample_pieces
from ..formats.svg.writer import Sheet
from ..planar.chaining import chains_of_drawing
from ..planar.drawing import Drawing, Label
from ..planar.paths import Paths
from .matching.matches import Matches
from .registration import registration_points
from .rewriting import joined
from .rule import Rule
from .shape import Shape

MOST_LINES = 500_000
_FINENESS = 1e-3
_MOST_NUMBERED = 100
_COLORS = ("#d1495b", "#00798c", "#e09f1e", "#30638e", "#5a9a3c", "#8d5a97")


def lines_of(shape: Shape) -> Floats:
    """Chords, (n, 2, 2), that look like the shape on a screen. A point is a small cross."""
    drawing, size = _unjoined(shape.to_drawing()), shape.size() or 1.0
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


def placed_lines(lines: Floats, matrices: Floats) -> Floats:
    """The lines under each of the (k, 3, 3) matrices, or under as many of the first as make `MOST_LINES`."""
    matrices = matrices[: max(MOST_LINES // max(len(lines), 1), 1)]
    return apply_matrix(matrices, lines.reshape(-1, 2)).reshape(-1, 2, 2)


def preview_lines(rule: Rule, matrices: Floats) -> tuple[Floats, Floats]:
    """What the rule would erase at these places, and what it would put there."""
    erased = rule.left.labelled(Label()) - rule.right.labelled(Label())
    return placed_lines(lines_of(erased), matrices), placed_lines(lines_of(rule.right), matrices)


def registration_lines(shape: Shape, reach: float) -> Floats:
    """The shape's registration points, each a small diamond, and their spokes, `reach` long."""
    found = registration_points(shape)
    corners = to_points(0.3 * reach * 1j ** np.array([[0, 1], [1, 2], [2, 3], [3, 0]]))
    hubs = found.points[found.owners]
    spokes = np.stack([hubs + 0.3 * reach * found.spokes, hubs + reach * found.spokes], axis=1)
    return np.concatenate([(found.points[:, None, None] + corners).reshape(-1, 2, 2), spokes])


def match_at(matches: Matches, point: Floats) -> int:
    """The match whose lines pass nearest to a point; of those that share such a line, the one most nearly round it."""
    lines = lines_of(matches.pattern)
    batch = max(MOST_LINES // len(lines), 1)
    distances = []
    for first in range(0, len(matches), batch):
        images = placed_lines(lines, matches.matrices[first : first + batch]).reshape(-1, len(lines), 2, 2)
        distances.append(chord_distances(point, images[:, :, 0], images[:, :, 1]).min(axis=1))
    return int(np.argmin(np.concatenate(distances) + 0.02 * np.linalg.norm(centres_of(matches) - point, axis=1)))


def centres_of(matches: Matches) -> Floats:
    """Where each match puts the middle of the pattern's box."""
    return matches.matrices[:, :2] @ np.append(np.mean(matches.pattern.bounds(), axis=0), 1)


def in_space(lines: Floats, frame: Floats) -> Floats:
    """The ends of plane lines, (2n, 3), under a 4 × 4 frame."""
    return apply_matrix(frame, np.pad(lines.reshape(-1, 2), [(0, 0), (0, 1)]))


def ray_on_plane(origin: Floats, direction: Floats, frame: Floats) -> Floats | None:
    """The x and y at which a line of sight meets a rigid frame's XY plane; None if it sees the plane edge on."""
    start, along = (np.asarray(origin) - frame[:3, 3]) @ frame[:3, :3], np.asarray(direction) @ frame[:3, :3]
    return None if abs(along[2]) < 1e-6 * np.linalg.norm(along) else (start - along * start[2] / along[2])[:2]


def matches_svg(matches: Matches) -> str:
    """The design in grey, with the matches over it in colours, and numbered if they are few."""
    design, size = joined(matches.design), matches.design.size() or 1.0
    sheet = Sheet.around(design, size / 25, f"{len(matches)} matches", background="#ffffff")
    with sheet.layer("Design"):
        sheet.stroke(design, "#9a9a9a", size / 700)
    with sheet.layer("Matches"):
        for place, color in enumerate(_COLORS[: len(matches)]):
            sheet.stroke(_unjoined(matches[place :: len(_COLORS)].images()), color, size / 220, opacity=0.7)
    if len(matches) <= _MOST_NUMBERED:
        with sheet.layer("Numbers"):
            for place, (x, y) in enumerate(centres_of(matches)):
                color = _COLORS[place % len(_COLORS)]
                sheet.text((x, y - size / 170), str(place + 1), size / 60, color, "middle")
    return sheet.svg()


def _unjoined(drawing: Drawing) -> Drawing:
    """With one path an element: stringing them together would be slow, and would show nothing more."""
    return replace(drawing, paths=Paths.apart(len(drawing)))
