"""Single curves and surfaces, and arrays of like pieces: Béziers, NURBS, elliptic arcs, their maps and their fits."""
