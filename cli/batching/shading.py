"""A shaded view of a closed mesh, as a PNG, with numpy alone."""

import zlib

import numpy as np

from ...geometry.base.arrays import Floats, Ints

_TILT = np.radians(18)
_VIEW = np.array([[1, 0, 0], [0, np.sin(_TILT), np.cos(_TILT)], [0, -np.cos(_TILT), np.sin(_TILT)]])
# The directions of the key light, the fill light and the highlight, in the view's frame.
_KEY, _FILL, _SPECULAR = (
    v / np.linalg.norm(v) for v in np.array([[-0.6, 0.55, 0.6], [0.9, 0, 0.3], [-0.33, 0.3, 0.9]])
)
# From shadow to highlight. The last is the page's white, so that averaging the shades also smooths the edge.
_PALETTE = np.array([(8, 36, 46), (18, 88, 100), (58, 146, 148), (158, 210, 198), (255, 255, 255)])
_BLOCK = 20_000
_GOLDEN_ANGLE = 2.4


def shaded_png(triangles: Floats, pixels: int) -> bytes:
    """A square picture of (n, 3, 3) outward triangles with z up, seen from the front and a little above.

    The triangles are scan-converted into a depth buffer of twice the size, which is averaged down to smooth the edges.
    """
    size, corners = 2 * pixels, triangles @ _VIEW.T
    low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
    corners = (corners - (low + high) / 2) * (size - 4) / (high - low)[:2].max() + size / 2
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facing = normals[:, 2] > 1e-9
    corners, normals = corners[facing], normals[facing] / np.linalg.norm(normals[facing], axis=1, keepdims=True)
    depth, nearest = np.full(size * size, -np.inf), np.zeros(size * size, np.int64)
    for first in range(0, len(corners), _BLOCK):
        faces, places, depths = _fragments(corners[first : first + _BLOCK], size)
        np.maximum.at(depth, places, depths)
        front = depths == depth[places]
        nearest[places[front]] = first + faces[front]
    # Ambient light, two diffuse lights and a specular highlight.
    light = 0.2 + 0.56 * np.maximum(normals @ _KEY, 0) + 0.16 * np.maximum(normals @ _FILL, 0)
    light += 0.14 * np.maximum(normals @ _SPECULAR, 0) ** 24
    depth = depth.reshape(size, size)
    shades = np.where(np.isfinite(depth), light[nearest].reshape(size, size) * _ambient_occlusion(depth), 1)
    return _png(shades.reshape(pixels, 2, pixels, 2).mean(axis=(1, 3))[::-1])


def _fragments(corners: Floats, size: int) -> tuple[Ints, Ints, Floats]:
    """For each pixel that a triangle covers: the triangle, the pixel's index and the depth there."""
    corners = np.take_along_axis(corners, np.argsort(corners[:, :, 1], axis=1)[:, :, None], axis=1)
    faces, y = _integers_in_ranges(corners[:, 0, 1], corners[:, 2, 1])
    bottom, middle, top = corners[faces].transpose(1, 0, 2)
    below = (y < middle[:, 1])[:, None]
    one = _at_height(bottom, top, y)
    other = _at_height(np.where(below, bottom, middle), np.where(below, middle, top), y)
    rows, x = _integers_in_ranges(np.minimum(one[:, 0], other[:, 0]), np.maximum(one[:, 0], other[:, 0]))
    one, other = one[rows], other[rows]
    depths = one[:, 2] + (other[:, 2] - one[:, 2]) * (x - one[:, 0]) / (other[:, 0] - one[:, 0])
    return faces[rows], y[rows] * size + x, depths


def _integers_in_ranges(lows: Floats, highs: Floats) -> tuple[Ints, Ints]:
    """For every integer in the ranges [low, high): the index of its range, and the integer."""
    firsts = np.ceil(lows).astype(np.int64)
    counts = np.ceil(highs).astype(np.int64) - firsts
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (firsts + counts - np.cumsum(counts))[owners]


def _at_height(start: Floats, end: Floats, y: Ints) -> Floats:
    return start + (end - start) * ((y - start[:, 1]) / (end[:, 1] - start[:, 1]))[:, None]


def _ambient_occlusion(depth: Floats) -> Floats:
    """The share of light that reaches each pixel: less than 1 where it lies behind its neighbours, as in a groove.

    Each depth is compared with 16 others on a spiral round it, which reaches 4% of the picture's side.
    """
    depth, hidden = np.maximum(depth, -1e6).astype(np.float32), np.zeros(depth.shape, np.float32)
    for k in range(1, 17):
        reach, angle = len(depth) * k / 400, _GOLDEN_ANGLE * k
        shift = round(reach * np.sin(angle)), round(reach * np.cos(angle))
        hidden += np.clip((np.roll(depth, shift, (0, 1)) - depth) / np.float32(3 * reach) - 0.15, 0, 1)
    return 1 - hidden / 20


def _png(shades: Floats) -> bytes:
    stops = np.linspace(0, 255, len(_PALETTE))
    palette = np.stack([np.interp(np.arange(256), stops, channel) for channel in _PALETTE.T], axis=1)
    levels = np.rint(np.clip(shades, 0, 1) * 255).astype(np.uint8)
    # Each row starts with its filter: 2 stores the differences from the row above.
    rows = np.insert(np.diff(levels, axis=0, prepend=np.uint8(0)), 0, 2, axis=1)
    # The header says: square, 8 bits per pixel, with a palette (colour type 3).
    chunks = [
        b"IHDR" + len(shades).to_bytes(4) * 2 + bytes([8, 3, 0, 0, 0]),
        b"PLTE" + np.rint(palette).astype(np.uint8).tobytes(),
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join((len(c) - 4).to_bytes(4) + c + zlib.crc32(c).to_bytes(4) for c in chunks)
