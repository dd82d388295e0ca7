"""Render the small pictures by which presets are chosen. Name some kinds of ornament to render only those."""

import argparse

import environment

_SIZE = (128, 128)
_COLORS = {"flower": "#c9606b", "vase": "#4f8fab", "gardener": "#3f7d4e", "scroll": "#2f3138", "repeat": "#27457a"}


def _add(kind: str, name: str) -> None:
    import bpy
    import studio

    operator = getattr(bpy.ops.arabesque, f"add_{kind}")
    if kind == "vase":
        operator(style=name.upper())
    elif kind in ("scroll", "repeat", "grammar"):
        more = {"grammar": {"finish": True}, "scroll": {"repeats": 3}}.get(kind, {})
        operator(preset=name.upper(), **more)
    else:
        operator(**{"width": 0.08} if kind == "fretwork" else {})
        bpy.ops.arabesque.use_preset(name=name, built_in=True)
    obj = bpy.context.active_object
    if kind == "flower":
        obj.data.fill_mode, obj.data.extrude = "BOTH", 0.04
    elif kind in ("gardener", "repeat"):
        bpy.context.view_layer.update()
        obj.data.dimensions, obj.data.fill_mode = "3D", "FULL"
        obj.data.bevel_depth = max(obj.dimensions) / (110 if kind == "gardener" else 230)
    for shown in (obj, *obj.children):
        if shown.data and not (shown.data.materials and shown.data.materials[0]):
            material = studio.material(_COLORS.get(kind, "#8a5a2f"))
            if shown.data.materials:
                shown.data.materials[0] = material
            else:
                shown.data.materials.append(material)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND")
    environment.add_blender_flag(parser)
    arguments = parser.parse_args()
    environment.enter(arguments.blender)

    import bpy
    import studio

    import arabesque
    from arabesque.addon.files.gallery import picture_of
    from arabesque.addon.live.ornament import ORNAMENTS

    arabesque.register()
    for kind in arguments.kinds or [kind for kind in ORNAMENTS if kind != "surface"]:
        for name in (*ORNAMENTS[kind].presets, *ORNAMENTS[kind].designs):
            bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
            _add(kind, name)
            studio.set_stage({"vase": 66, "fretwork": 40}.get(kind, 0), _SIZE)
            # Styles of fretwork differ only in their details, so the camera zooms in.
            bpy.context.scene.camera.data.ortho_scale *= 0.36 if kind == "fretwork" else 1
            bpy.context.scene.cycles.filter_width = 1.1
            studio.render(picture_of(kind, name))


if __name__ == "__main__":
    main()
