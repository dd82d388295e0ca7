"""Scrolls and vines from control circles: `circles` → `layout` → `strokes` → taper, leaves and outlines."""
