"""The live grammar, its runs, and the boards on which its rules are drawn."""
