"""Reading and writing files, in millimetres."""
