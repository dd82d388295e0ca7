"""Shape rules in the scene: reading sides and designs, rewriting curves, the current search, and grammars."""
