"""Arabesque in Blender: the scene, live updates, files, rules, ornaments and panels."""
