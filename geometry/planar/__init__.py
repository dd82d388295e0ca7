"""The plane kernel: drawings and paths, the tolerance, the spatial index, elements, crossings and recognition."""
