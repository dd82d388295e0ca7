"""The sizes past which work is refused, before memory is spent."""

from .errors import PastALimit

MAX_ELEMENTS = 2_000_000
MAX_MATCHES = 2_000_000
MAX_PROPOSALS = 1_000_000_000
MAX_MEASURES = 25_000_000
MAX_CORNERS = 100
MAX_FACES = 20_000_000
MAX_CROSSINGS = 2_000_000
MAX_NEIGHBOURS = 100_000_000
MAX_PINS = 1_000_000
MAX_CIRCLES = 100_000
MAX_LEAVES = 100_000
MAX_TILES = 20_000
MAX_OUTLINE_POINTS = 1_000_000
MAX_GROWN = 2_000
MAX_MATRIX_SIDES = 10_000
MAX_PLAN_PINS = 1_000
MAX_SCENE_ARCS = 50_000
MAX_FILE_BYTES = 100_000_000
MAX_CLIPPINGS = 200_000
MAX_NESTING = 64
MAX_SAMPLES = 20_000_000
MAX_DEGREE = 25
MAX_STEPS = 100_000
MAX_STALLED_STEPS = 100
MAX_SHEET_PLACES = 1_024
MAX_LISTED_BARS = 2_000
MAX_TRACED = 500
MAX_PAGES = 1_000
MAX_VARIANTS = 10_000
MAX_PICTURE_ELEMENTS = 50_000
# Products of four coordinates must stay finite.
MAX_COORDINATE = 1e60


def check_limit(count: float, limit: int, what: str, remedy: str) -> None:
    """Refuse `count` of `what` (a plural noun) if that is past `limit`."""
    if not count <= limit:
        amount = f"{count:,.0f}" if count < 1e15 else "far too many"
        raise PastALimit(f"That makes {amount} {what}, and the limit is {limit:,}: {remedy}")
