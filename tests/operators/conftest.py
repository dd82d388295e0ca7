from blender import empty_file  # noqa: F401
