"""Fetch many files from one server, one at a time, at the pace that the server asks for.

pooch would replace none of this: it neither heeds a rate limit nor resumes a transfer.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from http.client import HTTPException
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from survnet.runtime.files import MOST_BYTES

TIMEOUT = 8  # seconds without an answer
TRIES = 3  # for each file
FIRST_PAUSE = 0.25  # seconds before a request that follows a failure; it doubles with each more
MOST_FAILURES = 5  # in a row, after which the server counts as out of reach
LIMIT_PAUSE = 60.0  # GitHub asks for a minute, doubled each time, where it names no time itself
MOST_LIMIT_WAIT = 600.0  # seconds spent on a rate limit with no file to show for it
MOST_REFUSALS = 8  # by a rate limit, in a row
BLOCK = 2**16


@dataclass
class _Transfer:
    address: str
    data: bytearray = field(default_factory=bytearray)
    failures: int = 0


@dataclass
class Fetcher:
    """Once the server is out of reach or wants too long a wait, it gets no more requests.

    Attributes:
        announce: Gets a line before each wait for a rate limit.
    """

    announce: Callable[[str], None]
    _given_up: str | None = None
    _failures: int = 0
    _refusals: int = 0
    _waited: float = 0.0

    def fetch(self, addresses: Iterable[str]) -> Iterator[tuple[str, bytes | str]]:
        """Each address with its content, or with the reason why there is none."""
        queue = deque(map(_Transfer, addresses))
        while queue and not self._given_up:
            transfer = queue.popleft()
            if self._failures:
                time.sleep(FIRST_PAUSE * 2 ** (self._failures - 1))
            outcome: bytes | str
            try:
                outcome = _download(transfer)
                try_again = False
            except HTTPError as answer:
                answer.close()
                if (pause := self._pause_asked_by(answer)) is not None:
                    queue.appendleft(transfer)
                    self._wait(pause)
                    continue
                outcome = f"the server answered {answer.code}"
                try_again = answer.code >= HTTPStatus.INTERNAL_SERVER_ERROR
            except (HTTPException, OSError) as error:
                outcome = _describe(error)
                try_again = True
            if not try_again:
                self._failures = 0
                self._refusals = 0
                self._waited = 0.0
                yield transfer.address, outcome
                continue
            transfer.failures += 1
            # A transfer that was cut off still shows that the server is there.
            self._failures = 1 if transfer.data else self._failures + 1
            if self._failures >= MOST_FAILURES:
                self._given_up = str(outcome)
            if transfer.failures < TRIES:
                queue.append(transfer)  # at the back, so that one bad file holds up no other
            else:
                yield transfer.address, outcome
        for transfer in queue:
            yield transfer.address, str(self._given_up)

    def _pause_asked_by(self, answer: HTTPError) -> float | None:
        """Seconds to hold off, or None if this answer is no rate limit."""
        headers = answer.headers
        if answer.code not in (403, 429, 503):
            return None
        with suppress(ValueError):
            return float(int(headers.get("Retry-After", "")))
        with suppress(ValueError):
            return parsedate_to_datetime(headers.get("Retry-After", "")).timestamp() - time.time()
        if headers.get("X-RateLimit-Remaining") == "0":
            with suppress(ValueError):
                return int(headers.get("X-RateLimit-Reset", "")) - time.time()
        return LIMIT_PAUSE * 2**self._refusals if answer.code == 429 else None

    def _wait(self, pause: float) -> None:
        pause = max(pause, FIRST_PAUSE * 2**self._refusals)
        self._refusals += 1
        self._waited += pause
        if self._waited > MOST_LIMIT_WAIT or self._refusals >= MOST_REFUSALS:
            minutes = max(1, round(pause / 60))
            self._given_up = f"the server limits requests, for about {minutes} min more"
        else:
            self.announce(f"downloads: the server limits requests; waiting {pause:.0f} s")
            time.sleep(pause)


def _download(transfer: _Transfer) -> bytes:
    """Go on from the bytes that an earlier try left, if the server can."""
    rest = {"Range": f"bytes={len(transfer.data)}-"} if transfer.data else {}
    with urlopen(Request(transfer.address, headers=rest), timeout=TIMEOUT) as response:
        if response.status != HTTPStatus.PARTIAL_CONTENT:
            transfer.data.clear()
        while len(transfer.data) < MOST_BYTES and (block := response.read1(BLOCK)):
            transfer.data += block
        if response.length:
            raise HTTPException("fewer bytes than announced")
    return bytes(transfer.data)


def _describe(error: Exception) -> str:
    if isinstance(error, URLError):
        return f"no connection ({error.reason})"
    if isinstance(error, TimeoutError):
        return f"the server was silent for {TIMEOUT:g} s"
    return "the transfer was cut off"
