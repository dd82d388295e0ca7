"""Where the extension may keep files of its own."""

from pathlib import Path

import bpy


def user_folder() -> Path:
    """The folder for presets and caches, which outlives an update. It may not exist yet."""
    package = __name__.rsplit(".", 2)[0]
    if package.startswith("bl_ext."):
        return Path(bpy.utils.extension_path_user(package))
    return Path(bpy.utils.user_resource("CONFIG"), "arabesque")
