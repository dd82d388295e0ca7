"""The two halves of applying a rule: taking the left side away, and drawing the right side."""
