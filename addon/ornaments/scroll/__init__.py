"""The live scroll: control circles as objects, reading and evaluating them, and writing strokes and leaves."""
