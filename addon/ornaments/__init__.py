"""One file or folder per live ornament: its settings, its build and its panel."""
