"""Scrolls in the scene: control circles as objects, reading and evaluating them, and writing strokes and leaves."""
