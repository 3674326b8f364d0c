"""From a file to its bytes, and from bytes to text. Every reader does both here."""

import codecs
import gzip
import io
import zlib
from pathlib import Path

import webencodings

from survnet.errors import InputError
from survnet.runtime import files

GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
# For formats that are ASCII but for their comments, and for GML, whose own encoding it is.
LATIN_1 = "iso-8859-1"
GLANCE = 2**18  # bytes in which a format is recognised


def read_unpacked(path: files.FilePath) -> bytes:
    """The content of a file, which gzip may have packed."""
    data = files.read_bytes(path)
    if not data.startswith(GZIP):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(files.MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"this gzip archive is damaged or cut off ({error})") from None
    if len(data) > files.MAX_BYTES:
        raise InputError(f"unpacked, it is above the limit of {files.MAX_BYTES >> 20} MiB")
    return data


def extension(path: files.FilePath) -> str:
    """
    >>> extension("b01.STP.gz")
    '.stp'
    """
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text that is not blank, with `\\n` for every line end.

    A byte-order mark gives the encoding. Without one it is `encoding`, by default UTF-8.
    """
    try:
        text = _text(data, encoding or "utf-8", errors="strict")
    except UnicodeDecodeError as error:
        name = error.encoding.upper() if error.encoding.startswith("utf") else encoding
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"line {line}: byte 0x{error.object[error.start]:02X} is not valid "
            f"{name}; name the file's encoding with --encoding, "
            "such as cp1252 for a file from Excel"
        ) from None
    if "\0" in text:
        raise InputError("this is a binary file, or text whose encoding --encoding must name")
    # Old DOS programs end a file with Ctrl-Z.
    text = text.removesuffix("\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def glance(data: bytes, encoding: str | None = None) -> str:
    """The start of any file as text, in which to look for a format's signature."""
    return _text(data[:GLANCE], encoding or LATIN_1, errors="replace")


def _text(data: bytes, encoding: str, errors: str) -> str:
    codec = webencodings.Encoding(encoding, codecs.lookup(encoding))
    text: str = webencodings.decode(data, codec, errors)[0]
    return text.replace("\r\n", "\n").replace("\r", "\n")
