"""Matching, reduction included, against the time that shapely takes only to node 100,000 short segments."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from measuring import Ratio, peak_megabytes, seconds

from arabesque.geometry import Shape, find_matches
from arabesque.geometry.base.arrays import Floats, to_complex, to_points
from arabesque.geometry.curves.arcs import TAU, transform
from arabesque.geometry.planar.tolerance import DRAWN, EXACT

SQUARE = np.array([[0, 0, 1, 0], [1, 0, 1, 1], [1, 1, 0, 1], [0, 1, 0, 0]], float)
MOTIF = np.array(
    [[0, 0, 1, 0.1], [0.2, 0.4, 0.5, 1.2], [1.3, 0.3, 1.1, 1.1], [0.7, 0.6, 0.9, 1.4], [-0.3, 0.3, -0.2, 1.0]]
)
LENS = np.array([[0, 0, 1, 1, 0, -TAU / 6, TAU / 3], [1, 0, 1, 1, 0, TAU / 3, TAU / 3]])
OVALS = np.array([[0, 0, 1, 0.5, 0, 0, TAU], [0.9, 0.4, 0.8, 0.3, 1.0, 0, TAU]])
PETAL = np.array([[[8, 0], [15, 14], [30, 2], [50, 0]], [[50, 0], [35, -12], [20, 3], [8, 0]]]) / 40
QUADRILATERAL = np.array([[0, 0, 5, 0], [5, 0, 4, 3], [4, 3, 1, 1.7], [1, 1.7, 0, 0]])
PLANTED = 100


def similarities(rng: np.random.Generator, side: float) -> Floats:
    """Random similarities, half of them mirrored, that scatter a motif over a square."""
    x = rng.uniform(0.7, 1.5, PLANTED) * np.exp(1j * rng.uniform(0, TAU, PLANTED))
    y = 1j * x * rng.choice([-1, 1], PLANTED)
    matrices = np.tile(np.eye(3), (PLANTED, 1, 1))
    matrices[:, :2] = np.stack([to_points(x), to_points(y), rng.uniform(0, side, (PLANTED, 2))], axis=2)
    return matrices


def short_segments(count: int) -> Floats:
    """Segments about as long as they are far apart, with copies of the motif among them."""
    rng, side = np.random.default_rng(1), count**0.5
    starts = to_complex(rng.uniform(0, side, (count, 2)))
    ends = starts + rng.uniform(0.5, 2, count) * np.exp(1j * rng.uniform(0, TAU, count))
    matrices = similarities(rng, side)
    copies = MOTIF.reshape(-1, 2) @ matrices[:, :2, :2].transpose(0, 2, 1) + matrices[:, None, :2, 2]
    return rng.permutation(np.vstack([np.hstack([to_points(starts), to_points(ends)]), copies.reshape(-1, 4)]))


def short_cubics(count: int) -> Floats:
    """The same segments, each bent into a cubic at random, with copies of a petal among them."""
    rng, side = np.random.default_rng(3), count**0.5
    chords = rng.uniform(0.5, 2, (count, 1)) * np.exp(1j * rng.uniform(0, TAU, (count, 1)))
    shares = np.linspace(0, 1, 4) + to_complex(rng.uniform(-0.3, 0.3, (count, 4, 2))) * [0, 1, 1, 0]
    matrices = similarities(rng, side)
    copies = PETAL.reshape(-1, 2) @ matrices[:, :2, :2].transpose(0, 2, 1) + matrices[:, None, :2, 2]
    clutter = rng.uniform(0, side, (count, 1, 2)) + to_points(chords * shares)
    return rng.permutation(np.vstack([clutter, copies.reshape(-1, 4, 2)]))


def jittered_grid(cells: int) -> Floats:
    """The sides of convex cells, of which no two are alike."""
    steps = np.arange(cells + 1.0)
    nodes = to_points(steps + 1j * steps[:, None]) + np.random.default_rng(4).uniform(
        -0.2, 0.2, (cells + 1, cells + 1, 2)
    )
    return np.concatenate([np.dstack([rows[:, :-1], rows[:, 1:]]) for rows in (nodes, nodes.swapaxes(0, 1))]).reshape(
        -1, 4
    )


def turned_grid(cells: int) -> Floats:
    steps = np.arange(cells + 1.0)
    starts, ends = np.append(steps, 1j * steps), np.append(steps + 1j * cells, 1j * steps + cells)
    return np.hstack([to_points(starts * np.exp(0.5j)), to_points(ends * np.exp(0.5j))])


def ellipses(count: int, motif: Floats) -> Floats:
    """Random whole circles or ellipses, like the motif's, with copies of the motif's among them."""
    rng, side = np.random.default_rng(2), 1.5 * count**0.5
    a = rng.uniform(0.5, 1.5, count)
    b = a if motif[0, 2] == motif[0, 3] else a * rng.uniform(0.3, 0.9, count)
    rows = np.column_stack([rng.uniform(0, side, (count, 2)), a, b, rng.uniform(0, TAU, count), 0 * a, 0 * a])
    rows = np.vstack([rows, transform(motif, similarities(rng, side)[:, None]).reshape(-1, 7)])
    rows[:, 6] = TAU
    return rows


def finding(
    pattern: dict[str, Floats],
    design: dict[str, Floats],
    count: int,
    transforms: str = "similarity",
    tolerance: float = EXACT,
    face: bool = False,
) -> Callable[[], None]:
    def work() -> None:
        shapes = (Shape.from_arrays(**arrays, tolerance=tolerance) for arrays in (pattern, design))
        found = len(find_matches(next(shapes), next(shapes), transforms, face=face))
        # Among very many random circles, a few pairs make a lens by chance.
        if not count <= found <= count + 10 * ("arcs" in design):
            raise AssertionError(f"{found} matches, not {count}")

    return work


def run() -> Iterator[Ratio]:
    segments = short_segments(100_000)
    lines = shapely.linestrings(segments.reshape(-1, 2, 2))
    noding = "shapely noding 100,000 segments", seconds(lambda: shapely.unary_union(lines), 2)
    for tolerance, name in ((EXACT, ""), (DRAWN, ", at the tolerance of drawings")):
        motifs = finding({"segments": MOTIF}, {"segments": segments}, PLANTED, tolerance=tolerance)
        yield Ratio(f"100 motifs among 100,000 segments{name}", seconds(motifs, 3), *noding, 1)
    squares = finding({"segments": SQUARE}, {"segments": turned_grid(100)}, 338_350)
    yield Ratio("338,350 squares of a turned grid", seconds(squares, 3), *noding, 2)
    yield Ratio("Their memory", peak_megabytes(squares), "the cap", 2000, 1, "MB")
    few, many = (
        seconds(finding({"cubics": PETAL}, {"cubics": short_cubics(n)}, PLANTED), 2) for n in (10_000, 100_000)
    )
    yield Ratio("100 petals among 100,000 cubics", many, *noding, 2)
    yield Ratio("The same petals", many, "ten times the time among 10,000", 10 * few, 1.5)
    few, many = (
        seconds(finding({"segments": QUADRILATERAL}, {"segments": jittered_grid(n)}, n * n, "parametric", face=True), 3)
        for n in (32, 100)
    )
    yield Ratio("10,000 cells of a jittered grid, as parametric faces", many, *noding, 1)
    yield Ratio("The same cells", many, "ten times the time for 1,024", 10 * few, 1.5)
    for what, motif, transforms in (
        ("Lenses among 10,000 circles", LENS, "similarity"),
        ("A motif among 10,000 ellipses", OVALS, "similarity"),
        ("The same under affine maps", OVALS, "affine"),
    ):
        small, large = (
            seconds(finding({"arcs": motif}, {"arcs": ellipses(count, motif)}, PLANTED, transforms), 3)
            for count in (1_000, 10_000)
        )
        yield Ratio(what, large, "ten times the time among 1,000", 10 * small, 1.5)
