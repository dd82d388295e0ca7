"""Save pictures of what the manual's own commands make, and of the window's tours. It needs rsvg-convert and Pillow."""

import argparse
import contextlib
import io
import subprocess
import sys
import tempfile
from pathlib import Path

import manual
from PIL import Image

from arabesque.cli.main import main as arabesque
from arabesque.geometry import read_drawing
from arabesque.geometry.formats.svg.writer import Sheet


def _vase() -> tuple[bytes, int]:
    return Path("trials/contact-sheet.svg").read_bytes(), 1000


def _garden() -> tuple[bytes, int]:
    return Path("plan.svg").read_bytes(), 1400


def _screen() -> tuple[bytes, int]:
    panel, cuts = read_drawing("panel.svg"), read_drawing("screen.dxf")
    low, high = panel.bounds()
    pitch = (high - low)[0] + 40
    sheet = Sheet(low - 30, high + 30 + [2 * pitch, 0], background="#f1ede4")
    sheet.stroke(panel, "#4d4a55", 1.2)
    sheet.stroke(cuts.transformed([[1, 0, pitch], [0, 1, 0], [0, 0, 1]]), "#a8323e", 0.8)
    sheet.fill(cuts.transformed([[1, 0, 2 * pitch + 2], [0, 1, -2], [0, 0, 1]]), "#d6cfc0", "evenodd")
    sheet.fill(cuts.transformed([[1, 0, 2 * pitch], [0, 1, 0], [0, 0, 1]]), "#74492a", "evenodd")
    return sheet.svg().encode(), 1000


def _batch() -> tuple[bytes, int]:
    return Path("grilles/contact-sheet.svg").read_bytes(), 900


# Each picture's page, and what gives its SVG and its width in pixels once the page's commands have run.
PICTURES = {
    "vase-twists": ("vase-mode", _vase),
    "dahlia-screen": ("grammar-example", _screen),
    "garden-plan": ("tutorials/garden", _garden),
    "batch": ("batch", _batch),
}
# Each screenshot's file in `out/screens`, and the part of it that is shown.
_WHOLE = (0, 26, 1400, 1126)
SCREENSHOTS = {f"tutorial-{name}": (f"tutorial-{name}", _WHOLE) for name in ("lantern", "screen", "gate", "garden")}
SCREENSHOTS |= {"handles": ("handles_vine", (60, 280, 1120, 900)), "gallery": ("menu grammars", (0, 300, 915, 790))}
SCREENSHOTS |= {"rules": ("rules_picked", (60, 50, 1400, 900))}


def _save_screenshot(name: str, output: Path) -> None:
    shot, box = SCREENSHOTS[name]
    picture = Image.open(manual.DOCS.parent / "out" / "screens" / f"{shot}.png").convert("RGB").crop(box)
    picture.save(output / f"{name}.jpg", quality=80, optimize=True)


def _save(name: str, output: Path) -> None:
    page, picture = PICTURES[name]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        manual.copy_inputs(Path(folder))
        for program, *words in manual.commands(page):
            if program == "arabesque" and arabesque([word.replace(".pdf", ".svg") for word in words]):
                sys.exit(f"A command of {page}.md failed")
        svg, width = picture()
    command = ["rsvg-convert", "--background-color", "white", "--width", str(width)]
    png = subprocess.run(command, input=svg, capture_output=True, check=True).stdout
    colours = Image.open(io.BytesIO(png)).convert("RGB").quantize(96, Image.Quantize.MAXCOVERAGE, kmeans=2)
    colours.save(output / f"{name}.png", optimize=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {', '.join(PICTURES | SCREENSHOTS)}")
    parser.add_argument("--output", type=Path, default=manual.DOCS / "images", help="folder to write to")
    arguments = parser.parse_args()
    for name in arguments.names or PICTURES | SCREENSHOTS:
        (_save if name in PICTURES else _save_screenshot)(name, arguments.output)
