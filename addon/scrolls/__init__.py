"""Scrolls in the scene: control circles as objects, reading them, and writing strokes and leaves."""
