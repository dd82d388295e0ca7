"""Render the manual's pictures with real Blender.

Each module of `scenes/` has `SCENES`, which maps a picture's name to a function that fills an empty file and sets
the stage. Name some pictures, or the start of their names, to render only those.
"""

import argparse
import pkgutil
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

import environment

HERE = Path(__file__).resolve().parent


def scenes() -> dict[str, Callable[[], None]]:
    """Every picture's name and builder."""
    modules = [import_module(f"scenes.{module.name}") for module in pkgutil.iter_modules([str(HERE / "scenes")])]
    return {name: build for module in modules for name, build in module.SCENES.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--output", type=Path, default=HERE.parent / "docs" / "images", help="folder to write to")
    environment.add_blender_flag(parser)
    arguments = parser.parse_args()
    environment.enter(arguments.blender)

    import bpy
    import studio

    import arabesque

    arabesque.register()
    for name, build in scenes().items():
        if name.startswith(tuple(arguments.names or [""])):
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            build()
            studio.render(arguments.output / f"{name}.jpg")


if __name__ == "__main__":
    main()
