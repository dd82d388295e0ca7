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
    names = [arguments.only] if arguments.only else list(_PIECES)
    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] {name}: building", end="", flush=True)
        base, suffix = arguments.output.resolve() / name, _PIECES[name]
        with studio.quiet():
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            gallery.scenes()[name]()
            if suffix:
                bpy.ops.arabesque.export_drawing(filepath=f"{base}{suffix}")
            bpy.ops.wm.save_as_mainfile(filepath=f"{base}.blend", compress=True)
        print(", rendering", end="", flush=True)
        studio.render(base.with_suffix(".png"))
        print(", wrote", *(f"{name}{ending}" for ending in (".blend", suffix, ".png") if ending), flush=True)
    print(f"The files are in {arguments.output.resolve()}")


if __name__ == "__main__":
    main()
