"""Polygon meshes, and triangulation."""
