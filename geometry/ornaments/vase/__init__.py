"""Printable vases: swung surfaces closed into solids or given an even wall."""
