"""JSON without what Python's parser lets through: NaN, infinities and repeated keys."""

import json
import re
from collections import Counter
from typing import Any, NoReturn

from survnet.errors import InputError, excerpt
from survnet.io.limits import MAX_NESTING

_TOO_DEEP = f"the JSON is nested more than {MAX_NESTING} levels deep"
_STRING_OR_CONSTANT = re.compile(r'"(?:[^"\\]|\\.)*"|(NaN|-?Infinity)')


def parse_json(text: str) -> Any:
    """The value that `text` holds, or an `InputError` with the place and the cause."""

    def refuse_constant(name: str) -> NoReturn:
        start = next(match.start() for match in _STRING_OR_CONSTANT.finditer(text) if match[1])
        raise json.JSONDecodeError(f"{name} is not a finite number", text, start)

    try:
        value = json.loads(text, parse_constant=refuse_constant, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if not text.rstrip().endswith("}") and text.lstrip().startswith("{"):
            cause += "" if cause == "Extra data" else "; the file seems truncated"
        raise InputError(f"line {error.lineno}, column {error.colno}: bad JSON: {cause}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in the JSON has too many digits") from None
    _check_depth(value)
    return value


def quote(value: Any) -> str:
    """A value in JSON notation, shortened for an error message."""
    return excerpt(json.dumps(value, ensure_ascii=False))


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {quote(key)} is repeated in {quote(record)}")
    return record


def _check_depth(value: Any) -> None:
    level: list[Any] = [[value]]
    for _ in range(MAX_NESTING + 1):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if type(child) is dict or type(child) is list
        ]
    if level:
        raise InputError(_TOO_DEEP)
