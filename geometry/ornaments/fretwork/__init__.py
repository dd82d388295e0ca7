"""Fretwork: `bars` along lines, clipped to one of the `outlines`, with `repairs`; then `bodies` and `cuts`."""
