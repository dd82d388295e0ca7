"""Operators: each reads the scene, calls the core and writes the scene."""
