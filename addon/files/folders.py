"""Where the extension may keep files of its own."""

from pathlib import Path

import bpy

from ...geometry.base.processes import PACKAGE


def user_folder() -> Path:
    """The folder for presets and caches, which outlives an update. It may not exist yet."""
    if PACKAGE.startswith("bl_ext."):
        return Path(bpy.utils.extension_path_user(PACKAGE))
    return Path(bpy.utils.user_resource("CONFIG"), "arabesque")
