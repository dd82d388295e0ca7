"""Shapes, matching, rules and grammars."""
