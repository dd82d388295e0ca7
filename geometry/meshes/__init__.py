"""Polygon meshes."""
