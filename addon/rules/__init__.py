"""Shape rules in the scene: reading sides and designs, rewriting curves, and the current search."""
