"""Drawings to write to files, and probes of those that are read back."""

import numpy as np

from arabesque.geometry import Drawing, GeometryError, Label

AWKWARD_LABELS = [
    Label(),
    Label("", "#000000"),
    Label("0", "#ffffff"),
    Label("Découpe 日本", "#12ab9f"),
    Label("\"a\" <b> & 'c' ]]> \\U+0041 ^J", "#ff0000"),
    Label("two\nlines\r\n0\nEOF\t"),
    Label("cut"),
    Label("CUT"),
    Label(" cut "),
    Label("long " * 80),
]


def random_drawing(seed):
    """Elements of every kind at any scale, with half, whole, nearly whole, tiny and mirrored arcs among them."""
    random = np.random.default_rng(seed)
    sweeps = np.array([np.pi, 2 * np.pi, np.pi - 1e-9, np.pi + 1e-7, 2 * np.pi - 1e-4, 1e-4, 2, 4, 5.5] * 2)
    arcs = np.column_stack(
        [random.uniform(-3, 3, (18, 2)), random.uniform(0.02, 2, (18, 2)), random.normal(size=(18, 2))]
    )
    arcs[9:, 3] = arcs[9:, 2]
    arcs = np.column_stack([arcs, sweeps * random.choice([-1, 1], 18)])
    drawing = Drawing.from_arrays(
        random.normal(size=(4, 4)), arcs, random.normal(size=(3, 4, 2)), points=random.normal(size=(2, 2))
    )
    scale = 10.0 ** random.integers(-4, 7)
    return drawing.transformed([[scale * (-1) ** seed, 0, 50 * scale], [0, scale, 0], [0, 0, 1]])


def landmarks(drawing):
    """Points spread evenly over each element, whatever its direction and wherever a whole ellipse starts."""
    share = np.linspace(0, 1, 5)
    x, y, a, b, rotation, start, sweep = drawing.arcs.T[..., None]
    whole = np.abs(sweep) > 2 * np.pi - 1e-9
    t = np.where(whole, np.arctan2(-b * np.sin(rotation), a * np.cos(rotation)), start) + sweep * share
    on_arcs = x + 1j * y + np.exp(1j * rotation) * (a * np.cos(t) + 1j * b * np.sin(t))
    others = np.concatenate([drawing.segments.reshape(-1, 2), drawing.cubics.reshape(-1, 2), drawing.points])
    return np.concatenate([on_arcs.ravel(), others @ [1, 1j]])


def farthest(first, second):
    """The Hausdorff distance between two sets of complex points."""
    distances = np.abs(np.subtract.outer(first, second))
    return max(distances.min(axis=0).max(), distances.min(axis=1).max())


def box(drawing):
    return np.concatenate(drawing.bounds()).tolist()


def labels_of(drawing):
    return [drawing.labels[k] for k in drawing.element_labels]


def mutants(text, words, count, seed=0):
    """The text with a few random stretches cut out, repeated, or replaced by some of the `words`."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        mutant = text
        for _ in range(random.integers(1, 4)):
            at, span = random.integers(len(mutant) + 1), random.integers(0, 7)
            filling = ["", mutant[at : at + span] * 2, *random.choice(words, 3)][random.integers(5)]
            mutant = mutant[:at] + filling + mutant[at + span :]
        yield mutant


def outcome(read, source):
    """What `read` gives, or None if it refuses."""
    try:
        return read(source)
    except GeometryError:
        return None
