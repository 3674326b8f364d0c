"""Fetch many files from one server, one at a time, at the pace that the server asks for."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any, Self
from urllib.parse import unquote
from urllib.request import getproxies, proxy_bypass

from urllib3 import BaseHTTPResponse, PoolManager, ProxyManager, Retry, make_headers
from urllib3.exceptions import HTTPError, InvalidHeader, ProtocolError, ReadTimeoutError
from urllib3.util import parse_url

from survnet.runtime.files import MAX_BYTES

TIMEOUT = 8  # seconds without an answer
MAX_RETRIES = 2  # of a file's connection, and of its transfer
MAX_STATUS_RETRIES = 3  # retries of a file after an error status or a rate limit
MAX_REDIRECTS = 10
BACKOFF_SECONDS = 0.25
MAX_FAILED_FILES = 2  # in a row, after which the server counts as unreachable
RATE_LIMITS = (HTTPStatus.FORBIDDEN, HTTPStatus.TOO_MANY_REQUESTS)  # GitHub answers with either
LIMIT_PAUSE = 60.0  # GitHub asks for a minute, doubled each time, where it names no time itself
MAX_PAUSE = 600.0
BLOCK = 2**16


class _RateLimitError(Exception):
    """The server wants a longer wait than we give it."""


class _GitHubRetry(Retry):
    """A retry policy that understands GitHub's rate-limit headers, and announces each pause."""

    announce: Callable[[str], None]

    def new(self, **changes: Any) -> Self:
        retry = super().new(**changes)
        retry.announce = self.announce
        return retry

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        with suppress(InvalidHeader):
            if (pause := super().get_retry_after(response)) is not None:
                return pause
        if response.status not in RATE_LIMITS:
            return None
        if response.headers.get("X-RateLimit-Remaining") == "0":
            with suppress(ValueError):
                return max(0, int(response.headers.get("X-RateLimit-Reset", "")) - time.time())
        refusals = sum(attempt.status in RATE_LIMITS for attempt in self.history)
        return LIMIT_PAUSE * 2 ** (refusals - 1)

    def sleep_for_retry(self, response: BaseHTTPResponse) -> bool:
        if pause := self.get_retry_after(response):
            if pause > MAX_PAUSE:
                raise _RateLimitError(f"for about {pause / 60:.0f} min more")
            self.announce(f"downloads: the server limits requests; waiting {pause:.0f} s")
            time.sleep(pause)
        return bool(pause)


@dataclass
class Fetcher:
    """Once the server is unreachable or wants too long a wait, it gets no more requests.

    Attributes:
        announce: Gets a line before each wait for a rate limit.
        given_up: Why the server gets no more requests, once that is so.
    """

    announce: Callable[[str], None]
    given_up: str | None = None
    _failed_files: int = 0

    def fetch(self, address: str) -> bytes | str:
        """The content, or the reason why there is none."""
        if self.given_up:
            return self.given_up
        try:
            status, content = _download(address, self._retry())
        except _RateLimitError as error:
            self.given_up = f"the server limits requests, {error}"
            return self.given_up
        except HTTPError as error:
            return self._failed(_describe(error))
        answer = f"the server answered {status}"
        if status in RATE_LIMITS:
            self.given_up = f"{answer}, and did so again after each pause"
            return self.given_up
        if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
            return self._failed(answer)
        self._failed_files = 0
        return content if status < HTTPStatus.MULTIPLE_CHOICES else answer

    def _failed(self, reason: str) -> str:
        self._failed_files += 1
        if self._failed_files >= MAX_FAILED_FILES:
            self.given_up = reason
        return reason

    def _retry(self) -> Retry:
        retry = _GitHubRetry(
            total=None,
            connect=MAX_RETRIES,
            read=MAX_RETRIES,
            other=MAX_RETRIES,
            redirect=MAX_REDIRECTS,
            status=MAX_STATUS_RETRIES,
            status_forcelist={*RATE_LIMITS, *range(500, 600)},
            raise_on_status=False,
            backoff_factor=BACKOFF_SECONDS,
        )
        retry.announce = self.announce
        return retry


def _download(address: str, retry: Retry) -> tuple[int, bytes]:
    """The status and the content. A transfer that is cut off resumes from its last byte."""
    content = bytearray()
    while True:
        rest = {"Range": f"bytes={len(content)}-"} if content else {}
        with _pool_for(address).request(
            "GET", address, headers=rest, retries=retry, timeout=TIMEOUT, preload_content=False
        ) as response:
            if response.status != HTTPStatus.PARTIAL_CONTENT:
                content.clear()
            try:
                while len(content) < MAX_BYTES and (block := response.read1(BLOCK)):
                    content += block
                return response.status, bytes(content)
            except (ProtocolError, ReadTimeoutError) as error:
                retry = retry.increment("GET", address, error=error)
        retry.sleep()


def _pool_for(address: str) -> PoolManager:
    """urllib3 does not read `https_proxy` and `no_proxy` itself."""
    url = parse_url(address)
    proxy = getproxies().get(url.scheme or "")
    if proxy is None or proxy_bypass(url.netloc or ""):
        return PoolManager()
    login = parse_url(proxy).auth
    headers = make_headers(proxy_basic_auth=login and unquote(login))
    return ProxyManager(proxy if "://" in proxy else f"http://{proxy}", proxy_headers=headers)


def _describe(error: HTTPError) -> str:
    cause = error.__cause__ or error  # the error of the last attempt
    if isinstance(cause, ReadTimeoutError):
        return f"the server was silent for {TIMEOUT:g} s"
    if isinstance(cause, ProtocolError):
        return "the transfer was cut off"
    return f"no connection ({cause})"
