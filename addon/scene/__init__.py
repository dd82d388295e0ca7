"""Reading and writing Blender's objects, with no knowledge of live ornaments."""
