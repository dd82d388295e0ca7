"""Text in Helvetica, which every reader of PDF has, so that no font is put into the file."""

import unicodedata

# The widths of the characters from the space to the tilde, in thousandths of the size.
_WIDTHS = (
    "278 278 355 556 556 889 667 191 333 333 389 584 278 333 278 278 556 556 556 556 556 556 556 556 556 556 278 278 "
    "584 584 584 556 1015 667 667 722 722 667 611 778 722 278 500 667 556 833 722 778 667 778 722 667 611 722 667 944 "
    "667 667 611 278 278 278 469 556 333 556 556 500 556 556 278 556 556 222 222 500 222 833 556 556 556 556 333 500 "
    "278 556 500 722 500 500 500 334 260 334 584"
)
_WIDTH_OF = {chr(code): int(width) for code, width in enumerate(_WIDTHS.split(), 32)}
_WIDTH_OF |= {"·": 278, "²": 333, "°": 400, "×": 584, "…": 1000, "—": 1000}
_STAND_INS = str.maketrans({"−": "–", "′": "'", "″": '"', "\u2009": " ", "\u202f": " ", "ł": "l", "Ł": "L"})
# Bold letters are about this much wider; bold digits are not.
_BOLD = 1.08
# For a character that is not listed: a digit's width.
_DEFAULT_WIDTH = 556


def encoded(text: str) -> tuple[bytes, bool]:
    """The text in the font's encoding, and whether that could hold it. A letter that it lacks may lose its accent."""
    letters = unicodedata.normalize("NFC", text).translate(_STAND_INS)
    codes = [letter.encode("cp1252", "ignore") or _unaccented(letter).encode("cp1252", "ignore") for letter in letters]
    return b"".join(code or b"?" for code in codes), all(codes)


def width_of(text: str, size: float, bold: bool) -> float:
    """How long a line is."""
    widths = (
        _WIDTH_OF.get(_unaccented(letter), _DEFAULT_WIDTH) * (_BOLD if bold and letter.isalpha() else 1)
        for letter in text
    )
    return size * sum(widths) / 1000


def _unaccented(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]
