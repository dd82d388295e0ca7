"""The live repeat."""
