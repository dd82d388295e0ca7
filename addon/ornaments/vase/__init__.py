"""The live vase, and the bare swung surface that shares its settings."""
