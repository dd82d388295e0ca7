"""Finding the images of a pattern in a design: `pattern` → `plan` → `sliding` or `turning` → `verification`."""
