"""The choices that there are in reading and writing files."""

DXF_FORMS = {
    "standard": "R2010 that common programs open whole: all is exact, but splines above degree 3 become cubic",
    "cutter": "R2010 with lines and arcs alone, so that every closed contour is one closed polyline",
    "r12": "As for a cutter, in the old format that the oldest machines need",
    "exact": "R2010 with splines of any degree, for CAD; LibreCAD and Inkscape leave out those above degree 3",
}
