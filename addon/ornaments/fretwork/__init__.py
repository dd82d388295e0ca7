"""The live fretwork."""
