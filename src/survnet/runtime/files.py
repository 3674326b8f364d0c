"""Read whole files up to a size limit, and write them atomically."""

import os
import uuid
from pathlib import Path

from survnet.errors import InputError

FilePath = str | os.PathLike[str]

MAX_BYTES = 512 * 2**20


def read_bytes(path: FilePath) -> bytes:
    """The content of a file or pipe of up to `MAX_BYTES`."""
    chunks = []
    try:
        with Path(path).open("rb") as file:
            stated_size, size = os.fstat(file.fileno()).st_size, 0
            while max(stated_size, size) <= MAX_BYTES:
                if not (chunk := file.read(2**20)):
                    break
                chunks.append(chunk)
                size += len(chunk)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    if max(stated_size, size) > MAX_BYTES:
        raise InputError(f"the file is above the limit of {MAX_BYTES / 2**20:g} MiB")
    return b"".join(chunks)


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
