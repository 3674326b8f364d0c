"""Short hashes of values and of code."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any


def digest(*values: Any) -> str:
    """A short hash of values that can be written as JSON."""
    return bytes_digest(json.dumps(values, sort_keys=True).encode())


def bytes_digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


@dataclass(frozen=True)
class Code:
    """The code that something depends on.

    Attributes:
        files: For each path, such as `survnet/mip/rows.py`, a digest of the definitions that are
            reached in that file.
        libraries: The distributions that those definitions use, if they can change a result. One
            that is imported only on demand may not be installed.
    """

    files: dict[str, str]
    libraries: tuple[str, ...] = ()

    @cached_property
    def digest(self) -> str:
        return digest(self.files)
