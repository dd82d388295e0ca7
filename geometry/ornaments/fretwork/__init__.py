"""Fretwork: `design` clips `bars` to one of the `outlines` and repairs them; `bodies` and `cuts` are its outputs."""
