"""Panels, menus and overlays."""
