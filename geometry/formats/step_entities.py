"""The records of a STEP file (ISO 10303-21, application protocol 214), in millimetres."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ... import __version__
from ..base.arrays import Floats
from ..curves.curve import NurbsCurve
from ..curves.surface import NurbsSurface

_UNSAFE = re.compile(r"[^ -&(-\[\]-~]")


def string(text: str) -> str:
    """`text` as a STEP string. Quotes, backslashes and all but printable ASCII are written by their codes."""

    def code(match: re.Match[str]) -> str:
        number = 0xFFFD if 0xD800 <= ord(match[0]) < 0xE000 else ord(match[0])
        return f"\\X2\\{number:04X}\\X0\\" if number < 0x10000 else f"\\X4\\{number:08X}\\X0\\"

    return f"'{_UNSAFE.sub(code, text[:250])}'"


def listed(items: Iterable[Any]) -> str:
    """A STEP list, on lines of moderate length."""
    texts = [str(item) for item in items]
    return "(" + ",\n".join(",".join(texts[k : k + 10]) for k in range(0, len(texts), 10)) + ")"


def reals(values: Any) -> list[str]:
    """Numbers in full, each with the point and the capital E that STEP requires."""
    texts = map(repr, (np.ravel(values) + 0.0).tolist())
    return [text.replace("e", "E" if "." in text else ".E") if "e" in text else text for text in texts]


class Records:
    """Numbered records. Each method adds some, and returns the reference to the last, such as "#12"."""

    def __init__(self) -> None:
        self._records: list[str] = []
        application = self.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')")
        self.add(f"APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,{application})")
        self._product_context = self.add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
        self._design = self.add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
        units = [
            self.add("(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))"),
            self.add("(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))"),
            self.add("(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())"),
        ]
        accuracy = self.add(
            f"UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-06),{units[0]},'distance_accuracy_value','')"
        )
        self._space = self.add(
            f"(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT(({accuracy}))\n"
            f"GLOBAL_UNIT_ASSIGNED_CONTEXT({listed(units)}) REPRESENTATION_CONTEXT('',''))"
        )

    def add(self, record: str) -> str:
        """Any record."""
        self._records.append(record)
        return f"#{len(self._records)}"

    def points(self, points: Floats) -> list[str]:
        """A record for each point; plane ones get z = 0."""
        rows = points.reshape(-1, points.shape[-1])
        texts = iter(reals(np.column_stack([rows, np.zeros(len(rows))]) if rows.shape[1] == 2 else rows))
        return [self.add(f"CARTESIAN_POINT('',({x},{y},{z}))") for x, y, z in zip(texts, texts, texts, strict=True)]

    def directions(self, vectors: Floats) -> list[str]:
        """A record for the direction of each vector."""
        texts = iter(reals(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)))
        return [self.add(f"DIRECTION('',({x},{y},{z}))") for x, y, z in zip(texts, texts, texts, strict=True)]

    def straights(self, points: list[str], vectors: Floats) -> list[str]:
        """An endless line from each of some recorded points along its vector. Its parameter is the distance."""
        steps = [self.add(f"VECTOR('',{direction},1.)") for direction in self.directions(vectors)]
        return [self.add(f"LINE('',{point},{step})") for point, step in zip(points, steps, strict=True)]

    def placement(self, origin: Floats, normal: Floats) -> str:
        """Axes at a point, with z along `normal`."""
        across = np.eye(3)[np.abs(normal).argmin()]
        z, x = self.directions(np.array([normal, across * (normal @ normal) - normal * (normal @ across)]))
        return self.add(f"AXIS2_PLACEMENT_3D('',{self.points(origin)[0]},{z},{x})")

    def curve(self, curve: NurbsCurve) -> str:
        """A B-spline curve."""
        curve = _clamped(curve)
        closed = curve.points[0].tolist() == curve.points[-1].tolist()
        form = f"{curve.degree},{listed(self.points(curve.points))},.UNSPECIFIED.,.{'FT'[closed]}.,.U."
        knots = "{},{},.UNSPECIFIED.".format(*_knot_lists(curve.knots))
        if not np.ptp(curve.weights):
            return self.add(f"B_SPLINE_CURVE_WITH_KNOTS('',{form},{knots})")
        return self.add(
            f"(BOUNDED_CURVE() B_SPLINE_CURVE({form})\nB_SPLINE_CURVE_WITH_KNOTS({knots}) CURVE()\n"
            f"GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE({listed(reals(curve.weights))})\n"
            "REPRESENTATION_ITEM(''))"
        )

    def surface(self, surface: NurbsSurface) -> str:
        """A B-spline surface, which must be clamped and not closed."""
        net = _nested(self.points(surface.points), surface.points.shape[1])
        form = f"{surface.degrees[0]},{surface.degrees[1]},{net},.UNSPECIFIED.,.F.,.F.,.U."
        knots = "{0},{2},{1},{3},.UNSPECIFIED.".format(*_knot_lists(surface.knots_u), *_knot_lists(surface.knots_v))
        if not np.ptp(surface.weights):
            return self.add(f"B_SPLINE_SURFACE_WITH_KNOTS('',{form},{knots})")
        weights = _nested(reals(surface.weights), surface.weights.shape[1])
        return self.add(
            f"(BOUNDED_SURFACE() B_SPLINE_SURFACE({form})\nB_SPLINE_SURFACE_WITH_KNOTS({knots})\n"
            f"GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_SURFACE({weights})\nREPRESENTATION_ITEM('') SURFACE())"
        )

    def face(self, surface: str, *loops: Iterable[tuple[str, bool]], outward: bool = True) -> str:
        """The part of a surface left of the loops, the outer one first: each is edges, and if they run forwards.

        The face's normal is the surface's if that points `outward`, and else its opposite.
        """
        bounds = []
        for index, loop in enumerate(loops):
            edges = [self.add(f"ORIENTED_EDGE('',*,*,{edge},.{'FT'[forwards]}.)") for edge, forwards in loop]
            ring = self.add(f"EDGE_LOOP('',{listed(edges)})")
            bounds.append(self.add(f"FACE_{'' if index else 'OUTER_'}BOUND('',{ring},.T.)"))
        return self.add(f"ADVANCED_FACE('',{listed(bounds)},{surface},.{'FT'[outward]}.)")

    def product(self, name: str, representation: str, *items: str) -> str:
        """A named part whose shape is some items, in a kind of `representation`."""
        axes = self.placement(np.zeros(3), np.eye(3)[2])
        shape = self.add(
            f"{representation}_SHAPE_REPRESENTATION({string(name)},{listed([axes, *items])},{self._space})"
        )
        product = self.add(f"PRODUCT({string(name)},{string(name)},'',({self._product_context}))")
        self.add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,({product}))")
        formation = self.add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
        definition = self.add(f"PRODUCT_DEFINITION('design','',{formation},{self._design})")
        aspect = self.add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
        return self.add(f"SHAPE_DEFINITION_REPRESENTATION({aspect},{shape})")

    def lines(self, name: str) -> Iterator[str]:
        """The file's text, in parts. It carries no true date, so the same geometry gives the same file."""
        yield (
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
            f"FILE_NAME({string(name)},'1970-01-01T00:00:00',(''),(''),'Arabesque {__version__}','Arabesque','');\n"
            "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n"
        )
        yield from (f"#{number}={record};\n" for number, record in enumerate(self._records, 1))
        yield "ENDSEC;\nEND-ISO-10303-21;\n"


def _clamped(curve: NurbsCurve) -> NurbsCurve:
    """The same curve with the knots that STEP's readers accept."""
    counts = list(Counter(curve.knots.tolist()).values())
    if max(counts[1:-1], default=0) > curve.degree:
        return curve.elevated(curve.degree)
    return curve if counts[0] == counts[-1] == curve.degree + 1 else curve.clamped()


def _nested(items: list[str], width: int) -> str:
    return "(" + ",\n".join(listed(items[k : k + width]) for k in range(0, len(items), width)) + ")"


def _knot_lists(knots: Floats) -> tuple[str, str]:
    counts = Counter(knots.tolist())
    return listed(counts.values()), listed(reals(list(counts)))
