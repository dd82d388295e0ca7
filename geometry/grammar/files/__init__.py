"""Grammars as TOML files."""

FORMAT = 1
