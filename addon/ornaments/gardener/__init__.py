"""The live gardener's spline, its pins and its stake-out plan."""
