"""Operators for vases and surfaces."""
