"""Make a vase, a pierced lantern and other ornaments with real Blender. All that it needs is installed first."""

import argparse
from pathlib import Path

import environment

# Each picture of the gallery that the demo makes, and the format in which it exports the active object.
_PIECES = {"vase": ".stl", "lantern": ".stl", "gardener": None, "scroll-grown": None, "grammar-star-screen": ".dxf"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    environment.add_blender_flag(parser)
    parser.add_argument("--output", type=Path, default=environment.ROOT / "out", help="folder to write to")
    parser.add_argument("--only", choices=list(_PIECES), help="make just this piece")
    arguments = parser.parse_args()
    environment.enter(arguments.blender)

    import bpy
    import gallery
    import studio

    import arabesque

    arabesque.register()
    arguments.output.mkdir(parents=True, exist_ok=True)
    written = []
    for name in [arguments.only] if arguments.only else _PIECES:
        base = arguments.output.resolve() / name
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        gallery.scenes()[name]()
        if suffix := _PIECES[name]:
            bpy.ops.arabesque.export_drawing(filepath=f"{base}{suffix}")
        bpy.ops.wm.save_as_mainfile(filepath=f"{base}.blend", compress=True)
        studio.render(base.with_suffix(".png"))
        written += [f"{base}{ending}" for ending in (".blend", suffix, ".png") if ending]
    print("\nWrote", *written, sep="\n  ")


if __name__ == "__main__":
    main()
