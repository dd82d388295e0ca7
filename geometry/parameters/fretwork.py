"""The parameters of fretwork."""

from dataclasses import dataclass

from .fields import Parameters, setting

FORMS = {
    "plate": "A flat plate with no thickness",
    "solid": "One closed body, with a thickness and an edge",
    "panes": "The openings alone, as panes or pieces of inlay; those of one shape have one colour",
    "woven": "Ribbons that pass over and under each other in turn",
}
JOINS = {
    "round": "Bars turn corners, and end, in arcs",
    "miter": "Bars turn corners in points, and end square",
    "bevel": "Bars' corners are cut off straight, and they end square",
}
SHAPES = {
    "none": "The lines are not clipped, unless an outline is given",
    "rectangle": "A rectangle",
    "arch": "A rectangle under a half circle",
    "lancet": "A rectangle under a pointed arch",
    "ellipse": "A circle or an ellipse",
}
EDGES = {
    "square": "A plain edge, as it comes from a cutter",
    "bevel": "The top edge is cut at 45°",
    "round": "The top edge is a quarter round",
    "moulded": "The top edge is a hollow between two small steps, as on stone tracery",
}
LOOSE = {
    "keep": "Leave the pieces that would fall out, and show them",
    "bridge": "Tie each piece to its nearest neighbour with short bars",
    "drop": "Keep only the largest piece",
}
WEBS = {
    "keep": "Leave the webs that are too thin, and show them",
    "bridge": "Widen them to the least width",
    "drop": "Cut them away",
}


@dataclass(frozen=True)
class FretworkParameters(Parameters):
    """Bars along lines, as a thing to cut, print or glaze."""

    width: float = setting(4.0, "Width of the bars", unit="length", positive=True)
    join: str = setting("round", "How bars turn corners", choices=JOINS)
    fill: bool = setting(
        False, "Closed paths are solid too, as letters and leaves should be", label="Fill Closed Paths"
    )
    shape: str = setting("none", "A built-in outline, centred on the lines", choices=SHAPES)
    across: float = setting(200.0, "Width of the built-in outline", unit="length", positive=True)
    height: float = setting(200.0, "Height of the built-in outline", unit="length", positive=True)
    frame: float = setting(8.0, "Width of the frame inside the outline", unit="length", low=0)
    radius: float = setting(
        0.0, "Round the inner corners for a router bit of this radius", label="Bit Radius", unit="length", low=0
    )
    smallest: float = setting(1.0, "Fill the openings of less than this area", unit="area", low=0)
    form: str = setting("solid", "What is made", choices=FORMS)
    thickness: float = setting(3.0, "Thickness of the material", unit="length", positive=True)
    edge: str = setting("square", "The profile of the top edge", choices=EDGES)
    edge_size: float = setting(
        0.6, "How far the edge reaches towards the middle of a bar", unit="factor", low=0.05, high=0.95
    )
    glazed: bool = setting(False, "Set coloured panes in the openings")
    gap: float = setting(0.0, "Room round each pane, so that it fits its opening", unit="length", low=0)
    kerf: float = setting(
        0.0, "Width that the cutter takes away; cuts are moved out by half of it", unit="length", low=0
    )
    loose: str = setting("keep", "What to do with loose pieces", label="Loose Pieces", choices=LOOSE)
    least_web: float = setting(0.8, "Material narrower than this is too thin; 0 does not look", unit="length", low=0)
    webs: str = setting("keep", "What to do with webs that are too thin", label="Thin Webs", choices=WEBS)
    tolerance: float = setting(
        0.0025, "How far arcs and facets may stray from curves, as a share of the width", low=1e-6, high=0.1
    )


PRESETS = {
    "laser_cut": FretworkParameters(3, kerf=0.15, loose="bridge"),
    "routed": FretworkParameters(8, radius=1.6, frame=16, thickness=6, loose="bridge", least_web=3),
    "carved": FretworkParameters(5, "miter", thickness=5, edge="bevel", edge_size=0.8),
    "stained_glass": FretworkParameters(2, thickness=2.4, edge="round", edge_size=0.9, glazed=True),
    "inlay": FretworkParameters(1, "miter", form="panes", thickness=1.5, least_web=0),
    "strapwork": FretworkParameters(4, "miter", form="woven"),
}
