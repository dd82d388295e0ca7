"""One file or folder per ornament."""
