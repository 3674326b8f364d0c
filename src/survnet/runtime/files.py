"""Reading, decoding and writing whole files, for every format."""

import codecs
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from survnet.errors import InputError

FilePath = str | os.PathLike[str]

MOST_BYTES = 512 * 2**20

# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_ARCHIVE_MARKS = {b"\x1f\x8b": "gzip", b"PK\x03\x04": "zip"}


class EncodingError(InputError):
    """The bytes are not text in the encoding that was tried."""


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any `InputError` raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def read_bytes(path: FilePath) -> bytes:
    """The content of a file or pipe of up to `MOST_BYTES`."""
    chunks = []
    try:
        with Path(path).open("rb") as file:
            stated_size, size = os.fstat(file.fileno()).st_size, 0
            while max(stated_size, size) <= MOST_BYTES:
                if not (chunk := file.read(2**20)):
                    break
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    if max(stated_size, size) > MOST_BYTES:
        raise InputError(f"the file is above the limit of {MOST_BYTES / 2**20:g} MiB")
    return b"".join(chunks)


def decode(data: bytes, *, lenient: bool = False, encoding: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32 as text that is not blank, with `\\n` for every line end.

    Args:
        lenient: Replace bytes that are not UTF-8, for formats where only comments can hold them.
        encoding: Use this one instead.
    """
    for mark, kind in _ARCHIVE_MARKS.items():
        if data.startswith(mark):
            raise InputError(f"this is a {kind} archive; unpack it first")
    encoding = encoding or _encoding(data)
    if encoding == "UTF-8" and b"\0" in data:
        raise InputError("this is a binary file, not text")
    try:
        text = data.decode(encoding, "replace" if lenient and encoding == "UTF-8" else "strict")
    except UnicodeDecodeError as error:
        line = (
            _with_plain_line_ends(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        )
        raise EncodingError(
            f"line {line}: byte 0x{data[error.start]:02X} is not valid {encoding}; "
            "save the file as UTF-8"
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"the encoding {encoding!r} is not known") from None
    # Old DOS programs end a file with Ctrl-Z.
    text = _with_plain_line_ends(text).lstrip("\ufeff").removesuffix("\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero halves of the first ASCII characters.
    zeros = [byte == 0 for byte in data[:8]]
    if zeros == [False, True] * 4:
        return "UTF-16-LE"
    if zeros == [True, False] * 4:
        return "UTF-16-BE"
    return "UTF-8"


def _with_plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def excerpt(text: str) -> str:
    """`text`, cut to a length that suits an error message."""
    return text if len(text) <= 60 else text[:57] + "..."


def write_atomically(path: FilePath, data: str | bytes, durable: bool = True) -> None:
    """Write the whole file or leave `path` as it was. Text is UTF-8; missing folders are made.

    Args:
        durable: Wait for the disk, so that this holds through a power cut too.
    """
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    # Not tempfile, whose files only their owner can read.
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(data.encode() if isinstance(data, str) else data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
