"""One module a kind of live ornament: its settings, its build and its panel."""
