"""Import, export and users' presets."""
