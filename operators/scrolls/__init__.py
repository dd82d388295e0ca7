"""Operators for scrolls."""
