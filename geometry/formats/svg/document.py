"""An SVG file's bytes as a tree of elements. Nothing that the file names is ever opened."""

import codecs
import re
import zlib
from xml.etree import ElementTree
from xml.parsers.expat import errors

from ...base.errors import GeometryError
from ...base.limits import MAX_FILE_BYTES
from ..files import decode

_SVG = "{http://www.w3.org/2000/svg}"
# Adding 16 makes zlib expect a gzip header.
_GZIP_WBITS = 16 + zlib.MAX_WBITS
_CUT_OFF = {
    errors.codes[message]
    for message in (
        errors.XML_ERROR_NO_ELEMENTS,
        errors.XML_ERROR_UNCLOSED_TOKEN,
        errors.XML_ERROR_PARTIAL_CHAR,
        errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


def text_of(data: bytes) -> str:
    """The file's text, unpacked and decoded."""
    if data.startswith(b"\x1f\x8b"):
        data = _unzipped(data)
    return decode(data, _declared_encoding(data))


def parse_tree(text: str) -> ElementTree.Element:
    """The root element. SVG's own tags come without their namespace."""
    if not text.lstrip().startswith("<"):
        raise GeometryError(f"The file is {'not SVG' if text.strip() else 'empty'}: save the drawing as SVG")
    # The text is decoded by now, and whoever saved it last may not have kept the declaration true or first.
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", lambda match: "\n" * match[0].count("\n"), text)
    if "xlink:" in text and "xmlns:xlink" not in text:
        # Markup copied from a web page has no need of this declaration.
        text = re.sub(r"<svg(?=[\s>])", '<svg xmlns:xlink="http://www.w3.org/1999/xlink"', text, count=1)
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise GeometryError(_explained(error)) from error
    for element in root.iter():
        element.tag = element.tag.removeprefix(_SVG)
    if root.tag != "svg":
        raise GeometryError(f"The file holds <{root.tag[-40:]}> and not <svg>: save the drawing as SVG")
    return root


def _explained(error: ElementTree.ParseError) -> str:
    if error.code in _CUT_OFF:
        return f"The file is cut off at line {error.position[0]}: save or download it again"
    if "amplification" in str(error) or "recursive entity" in str(error):
        return "Its XML entities form a loop or expand past the limit: save it as plain SVG"
    if "undefined entity" in str(error) or "external entity" in str(error):
        return f"Line {error.position[0]} uses an XML entity from outside the file, which is never opened: remove it"
    return f"The XML is damaged ({error}): correct it, or save the drawing again"


def _declared_encoding(data: bytes) -> str:
    match = re.match(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""", data[:200])
    try:
        name = codecs.lookup(match[1].decode()).name if match else "utf"
    except LookupError:
        name = "utf"
    return name if name.startswith(("cp", "iso", "shift", "euc", "gb", "big5", "koi", "mac")) else "cp1252"


def _unzipped(data: bytes) -> bytes:
    stream = zlib.decompressobj(_GZIP_WBITS)
    try:
        text = stream.decompress(data, MAX_FILE_BYTES + 1)
    except zlib.error as error:
        raise GeometryError("The compressed file is damaged: save or download it again") from error
    if len(text) > MAX_FILE_BYTES:
        raise GeometryError(f"Unpacked, it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB: split it")
    if not stream.eof:
        raise GeometryError("The file is cut off: save or download it again")
    return text
