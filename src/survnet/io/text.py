"""File extensions, decompression and text decoding, for all formats."""

import codecs
import gzip
import io
import unicodedata
import zlib
from collections.abc import Collection
from pathlib import Path
from typing import TypeVar, cast

import webencodings

from survnet.errors import InputError
from survnet.runtime import files

GZIP = b"\x1f\x8b"
ZIP = b"PK\x03\x04"
# The default encoding of GML, and of formats that are ASCII except for their comments.
LATIN_1 = "iso-8859-1"
PREFIX_SIZE = 2**18  # bytes that are searched for a format's signature

T = TypeVar("T")


def read_unpacked(path: files.FilePath) -> bytes:
    """Read a file, and decompress it if it is gzipped."""
    data = files.read_bytes(path)
    if not data.startswith(GZIP):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(files.MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"this gzip archive is damaged or truncated ({error})") from None
    if len(data) > files.MAX_BYTES:
        raise InputError(f"unpacked, it is above the limit of {files.MAX_BYTES >> 20} MiB")
    return data


def extension(path: files.FilePath) -> str:
    """The extension of an input file in lower case, ignoring `.gz`.

    >>> extension("b01.STP.gz")
    '.stp'
    """
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def output_extension(path: files.FilePath, allowed: Collection[str]) -> str:
    """The extension in lower case. Raises `InputError` unless it is one of those `allowed`."""
    if (suffix := Path(path).suffix.lower()) not in allowed:
        raise InputError(f"{path}: the extension must be one of {', '.join(allowed)}")
    return suffix


def decode(data: bytes, encoding: str | None = None) -> str:
    """Decode a file with universal newlines, and refuse it if it is blank or binary.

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


def decode_prefix(data: bytes, encoding: str | None = None) -> str:
    """Decode the start of a file for format detection, replacing invalid bytes."""
    return _text(data[:PREFIX_SIZE], encoding or LATIN_1, errors="replace")


def _text(data: bytes, encoding: str, errors: str) -> str:
    codec = webencodings.Encoding(encoding, codecs.lookup(encoding))
    text: str = webencodings.decode(data, codec, errors)[0]
    return text.replace("\r\n", "\n").replace("\r", "\n")


def all_to_nfc(names: list[str]) -> list[str]:
    return names if all(map(str.isascii, names)) else list(map(to_nfc, names))


def to_nfc(name: T) -> T:
    """Normalise a name to Unicode NFC, so that both encodings of an accent compare equal."""
    return cast(T, unicodedata.normalize("NFC", name)) if isinstance(name, str) else name
