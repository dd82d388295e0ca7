"""The options for writing files: forms of DXF, and the pages of a PDF."""

from dataclasses import dataclass

from .fields import Parameters, setting

DXF_FORMS = {
    "standard": "R2010 that common programs open whole: all is exact, but splines above degree 3 become cubic",
    "cutter": "R2010 with lines and arcs alone, so that every closed contour is one closed polyline",
    "r12": "As for a cutter, in the old format that the oldest machines need",
    "exact": "R2010 with splines of any degree, for CAD; LibreCAD and Inkscape leave out those above degree 3",
}

# Millimetres, upright.
PAGE_SIZES = {
    "a4": (210.0, 297.0),
    "a3": (297.0, 420.0),
    "a2": (420.0, 594.0),
    "a1": (594.0, 841.0),
    "a0": (841.0, 1189.0),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
}
_PAGES = {"one": "One page, as large as the drawing"} | {
    name: f"Tiled over pages of {width:g} × {height:g} mm" for name, (width, height) in PAGE_SIZES.items()
}


@dataclass(frozen=True)
class PageParameters(Parameters):
    """How a drawing at full size is spread over the pages of a PDF file. Lengths are millimetres of paper."""

    pages: str = setting("one", "The paper over which a PDF is tiled at full size", choices=_PAGES)
    page_overlap: float = setting(
        15.0, "Millimetres that neighbouring pages have in common", label="Overlap (mm)", low=0, high=80
    )
    page_margin: float = setting(
        10.0, "Millimetres at a page's edges that the printer may not reach", label="Margin (mm)", low=0, high=50
    )
