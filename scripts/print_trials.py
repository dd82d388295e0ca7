"""Carve every style in every mode at full size, and have trimesh and PrusaSlicer judge the STL files."""

import argparse
import runpy
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

import environment

_MODES = ("pierce", "emboss", "engrave")
# How far a relief may be from its depth, as a share of that depth.
_DEPTH_TOLERANCE = 0.05
_SLICING = ["--layer-height", "0.35", "--fill-density", "0", "--bed-shape", "0x0,300x0,300x300,0x300"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mode", choices=_MODES, action="append", help="try just this mode")
    parser.add_argument("styles", nargs="*", metavar="STYLE")
    environment.add_blender_flag(parser)
    arguments = parser.parse_args()
    environment.enter(arguments.blender, ["test"])

    import trimesh

    from arabesque.geometry import BandParameters, make_vase, write_vase
    from arabesque.geometry.parameters.vase import STYLES

    judges, failed = runpy.run_path(str(environment.ROOT / "tests" / "solids.py")), 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "vase.stl")
        for style, mode in ((style, mode) for style in arguments.styles or STYLES for mode in arguments.mode or _MODES):
            band = BandParameters(mode=mode)
            write_vase(path, vase := make_vase(replace(STYLES[style], bands=(band,))))
            body, holes = trimesh.load_mesh(path), band.around * vase.carving.rows[0] * (mode == "pierce")
            info = subprocess.run(["prusa-slicer", "--info", path], capture_output=True, text=True, check=True).stdout
            slicing = ["prusa-slicer", "-g", *_SLICING, "--max-print-height", "300", str(path)]
            depth_error = 0 if holes else abs(judges["relief_heights"](vase, band.depth) / band.depth - 1).max()
            checks = {
                "watertight": body.is_volume and body.body_count == 1,
                "genus": judges["genus"](body) == holes + vase.open_ends,
                "manifold": "manifold = yes" in info and "number_of_parts =  1" in info,
                "slices": not subprocess.run(slicing, capture_output=True, check=False).returncode,
                "depth": depth_error < _DEPTH_TOLERANCE,
            }
            faults = [name for name, passed in checks.items() if not passed]
            failed += bool(faults)
            print(
                f"{style} {mode}: {holes} holes, relief within {depth_error:.1%}, fails: {', '.join(faults) or 'none'}",
                flush=True,
            )
    return int(failed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
