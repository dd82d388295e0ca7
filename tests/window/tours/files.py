"""Opening files through Blender's dialogs."""

import bpy

SIGN = """<!-- Generator: Adobe Illustrator 27.0 --><svg viewBox="0 0 288 144">
<rect width="288" height="144" fill="#fff"/>
<clipPath id="c"><rect x="9" y="9" width="270" height="126" rx="30"/></clipPath><g clip-path="url(#c)">
<path fill="#1d4e89" d="M0 0H288V144H0"/><circle cx="250" cy="130" r="70" fill="#e0a030"/></g>
<ellipse cx="80" cy="70" rx="40" ry="25" fill="#fff"/></svg>"""


def tour_importing(window):
    bpy.context.preferences.view.filebrowser_display_type = "SCREEN"
    (window.folder / "sign.svg").write_text(SIGN)
    yield from window.press("import_drawing", filepath=str(window.folder / "sign.svg"), filled=True)
    window.active.data.extrude = 0.002
    yield from window.frame("TOP")
    yield from window.shot("a filled import")
    assert abs(window.active.dimensions.x - 270 / 72 * 0.0254) < 1e-6 and len(window.active.data.materials) == 2
    for operator, pattern in (("import_drawing", "*.dxf"), ("import_stakes", "*.xlsx")):
        with window.context():
            getattr(bpy.ops.arabesque, operator)("INVOKE_DEFAULT")
        yield from (None,) * 4
        areas = [area for area in bpy.context.window_manager.windows[0].screen.areas if area.type == "FILE_BROWSER"]
        assert pattern in areas[0].spaces[0].params.filter_glob
        yield from window.shot(f"the dialog of {operator}")
        yield from window.key("ESC")
        yield from window.wait()
