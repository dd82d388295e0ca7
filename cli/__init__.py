"""The command line, on the core alone."""
