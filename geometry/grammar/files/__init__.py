"""Grammars as TOML files."""

FORMAT = 2
"""Format 2 differs from 1 in one default: it allows for a drawing's rounding."""
