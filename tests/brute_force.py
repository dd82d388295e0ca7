"""A plain matcher for a few segments and points: try every host for every element, and solve a linear program."""

import numpy as np
from scipy.optimize import linprog

# A map is (a, b, c, d, e, f): x ↦ a·x + b·y + e, y ↦ c·x + d·y + f.
_UNIT = np.eye(6)


def _image_rows(point):
    return np.array([[*point, 0, 0, 1, 0], [0, 0, *point, 0, 1]], float)


def _classes(transforms, mirror, first, hosts):
    """Systems of linear equations whose solutions together make up the class of transforms."""
    if transforms == "affine":
        return [(np.zeros((0, 6)), [])]
    if transforms == "translation":
        return [(_UNIT[:4], [1, 0, 0, 1])]
    signs = (1, -1) if mirror else (1,)
    if transforms == "similarity":
        return [(np.array([[1, 0, 0, -s, 0, 0], [0, 1, s, 0, 0, 0]]), [0, 0]) for s in signs]
    heading = np.angle(complex(*(first[2:] - first[:2])))
    turns = {
        (s, np.round(np.exp(1j * (np.angle(way * complex(*(host[2:] - host[:2]))) - s * heading)), 13))
        for host in hosts
        for way in (1, -1)
        for s in signs
    }
    return [(_UNIT[:4], [z.real, -s * z.imag, z.imag, s * z.real]) for s, z in turns]


def _solutions(equations, values, forms, spans, rng):
    """Some maps that span what the constraints allow."""
    solution, _, rank, _ = np.linalg.lstsq(equations, values, rcond=1e-10)
    if rank == 6:
        along = forms @ solution
        return [solution] if ((along >= spans[:, 0] - 1e-8) & (along <= spans[:, 1] + 1e-8)).all() else []
    found = []
    for aim in rng.normal(size=(4, 6)):
        for sign in (1, -1):
            limits = np.vstack([forms, -forms]), np.append(spans[:, 1], -spans[:, 0]) + 1e-9
            result = linprog(sign * aim, *limits, equations, values, bounds=(None, None))
            if result.status != 0:
                return found
            found.append(result.x)
    return found


def count_matches(pattern, design, transforms, mirror=True):
    """The number of images, or "indeterminate". Both are (segments, points), with maximal segments."""
    rng, images = np.random.default_rng(0), set()
    wanted = [*pattern[0], *pattern[1]]

    def extend(depth, equations, values, forms, spans):
        """Lay element `depth` on each host in turn. True if there are infinitely many matches."""
        if len(equations):
            solution = np.linalg.lstsq(equations, values, rcond=1e-10)[0]
            if np.abs(equations @ solution - values).max() > 1e-8:
                return False
            free = np.linalg.svd(equations)[2][np.linalg.matrix_rank(equations, 1e-9) :]
            a, b, c, d = (solution + rng.normal(size=len(free)) @ free)[:4]
            if abs(a * d - b * c) < 1e-9:
                return False
        if depth == len(wanted):
            return judge(_solutions(equations, values, np.array(forms), np.array(spans), rng))
        element = wanted[depth]
        for host in design[len(element) == 2]:
            if len(element) == 2:
                more = _image_rows(element), host, [], []
            else:
                d = (host[2:] - host[:2]) / np.linalg.norm(host[2:] - host[:2])
                n, tips = np.array([-d[1], d[0]]), [_image_rows(element[:2]), _image_rows(element[2:])]
                more = (
                    [n @ t for t in tips],
                    [n @ host[:2]] * 2,
                    [d @ t for t in tips],
                    [(d @ host[:2], d @ host[2:])] * 2,
                )
            if extend(
                depth + 1, np.vstack([equations, more[0]]), np.append(values, more[1]), forms + more[2], spans + more[3]
            ):
                return True
        return False

    def judge(solutions):
        """Record the image that the maps give. True if they form a continuous family."""
        for weights in rng.dirichlet(np.full(len(solutions), 0.5), 20) if solutions else ():
            a, b, c, d, *_ = solution = weights @ np.array(solutions)
            if (abs(a * d - b * c) if mirror else a * d - b * c) > 1e-5:
                if np.ptp(solutions, axis=0).max() > 1e-5:
                    return True
                spots = [
                    [tuple(np.round(_image_rows(p) @ solution + 1e-6 * np.pi, 4)) for p in e.reshape(-1, 2)]
                    for e in wanted
                ]
                images.add(frozenset(map(frozenset, spots)))
        return False

    for equations, values in _classes(transforms, mirror, pattern[0][0], design[0]):
        if extend(0, equations, np.array(values, float), [], []):
            return "indeterminate"
    return len(images)
