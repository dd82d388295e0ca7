"""Regions whose boundaries are lines and circular arcs, which offsets and booleans keep exact.

`tracing` turns a drawing into `edges`, `noding` splits those where they meet, and `arrangement` finds the faces between
them. A `region` is the faces that a rule keeps, as `loops`. Its `offsets` and `strokes` are loops, resolved likewise.
"""
