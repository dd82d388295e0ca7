"""Matching by distance: maps are proposed in several ways, and how far the image lies from the drawing decides."""
