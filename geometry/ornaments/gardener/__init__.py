"""Juhász's gardener's spline: the hull of the pins, the walk round it, the curve's other forms, and its plan."""
