"""Fetch pages from the site, politely, and only from its own origin."""

import ssl
import string
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from urllib.parse import quote, urljoin, urlsplit

import requests
from requests.adapters import HTTPAdapter
from urllib3.exceptions import DecodeError, HTTPError, InvalidHeader, ProtocolError
from urllib3.util import Retry

from boundsdb._core.errors import InputError, UnreachableError
from boundsdb._core.limits import MAX_RESPONSE_BYTES
from boundsdb._core.version import VERSION

CONNECTIONS = 4

_ATTEMPTS = 4
_BACK_OFF = 0.25
_TIME_OUT = 4.0
"""Seconds of silence that end an attempt. A site that has never answered gets no second wait."""

_LONGEST_RESPONSE = 120.0
_LONGEST_PAUSE = 120.0
_REDIRECTS = 5
_TRANSIENT = {408, 429, 500, 502, 503, 504}


class _TryAgainError(Exception):
    def __init__(self, reason: str, pause: float = 0.0) -> None:
        super().__init__(reason)
        self.pause = pause


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """We follow redirects ourselves. Requests would parse each, and read its body whole."""


class Site:
    def __init__(self, url: str) -> None:
        self._origin = _origin(url)
        self._session = _Session()
        self._session.headers["User-Agent"] = f"boundsdb/{VERSION} (admissible tuples)"
        for scheme in ("http://", "https://"):
            self._session.mount(scheme, HTTPAdapter(pool_maxsize=CONNECTIONS, pool_block=True))
        self._closed = threading.Event()
        self._quiet_until = 0.0
        self._has_answered = False

    def close(self) -> None:
        self._closed.set()
        self._session.close()

    def fetch(self, url: str) -> tuple[str, bytes]:
        """The address after redirects, and the content."""
        pause = reason = None
        for attempt in range(_ATTEMPTS):
            if self._closed.wait(max(pause or 0, self._quiet_until - time.monotonic())):
                break
            try:
                return self._follow(url)
            except _TryAgainError as error:
                # Retry-After speaks for the whole site, so every connection waits.
                self._quiet_until = max(self._quiet_until, time.monotonic() + error.pause)
                reason = str(error)
            except requests.Timeout:
                reason = "it does not answer"
                if not self._has_answered:
                    break
            except (OSError, HTTPError) as error:
                reason = _reason(error)
                if isinstance(_root(error), ssl.SSLCertVerificationError):
                    break
            pause = _BACK_OFF * 2**attempt
        raise UnreachableError(reason or "the import has ended")

    def fetch_all(self, base: str, links: Iterable[str]) -> Iterator[Future[tuple[str, bytes]]]:
        """The fetches of the links in order, with only a few started ahead of their reader."""
        pool = ThreadPoolExecutor(CONNECTIONS)
        ahead: deque[Future[tuple[str, bytes]]] = deque()
        try:
            for link in links:
                ahead.append(pool.submit(lambda link: self.fetch(_join(base, link)), link))
                if len(ahead) > 2 * CONNECTIONS:
                    yield ahead.popleft()
            yield from ahead
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _follow(self, url: str) -> tuple[str, bytes]:
        for _ in range(_REDIRECTS + 1):
            if _origin(url) != self._origin:
                raise InputError(f"{url} is outside the source's own origin, and was not fetched")
            time_out = _TIME_OUT * (5 if self._has_answered else 1)
            with self._session.get(
                url, stream=True, timeout=time_out, allow_redirects=False
            ) as reply:
                self._has_answered = True
                if not reply.is_redirect:
                    return url, _content(reply)
                # A header is bytes in any encoding. They go back to the server as they came.
                location = reply.headers["Location"].encode("latin-1")
                url = _join(url, quote(location, safe=string.punctuation))
        raise InputError("there are too many redirects")


def _root(error: BaseException) -> BaseException:
    """The fault itself, which the HTTP libraries wrap in several errors of their own."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return error


def _reason(error: Exception) -> str:
    root = _root(error)
    detail = str(getattr(root, "strerror", None) or root).strip()[:200]
    if isinstance(root, ssl.SSLCertVerificationError):
        return (
            f"its certificate could not be verified ({root.verify_message}). To trust another "
            "authority, name its file in REQUESTS_CA_BUNDLE"
        )
    kinds: dict[type[Exception], str] = {
        requests.exceptions.ProxyError: "no connection could be made through the proxy",
        requests.exceptions.SSLError: "no secure connection could be made",
        requests.ConnectionError: "no connection could be made",
        DecodeError: "the response could not be unpacked",
        ProtocolError: "the response was cut short",
    }
    kind = next(
        (text for kind, text in kinds.items() if isinstance(error, kind)), "the request failed"
    )
    return f"{kind} ({detail})"


def _content(reply: requests.Response) -> bytes:
    if reply.status_code != 200:
        answer = f"the server answered {reply.status_code} {reply.reason}"
        if reply.status_code not in _TRANSIENT:
            raise InputError(answer)
        try:
            pause = Retry().parse_retry_after(reply.headers.get("Retry-After", "0"))
        except (InvalidHeader, ValueError, OverflowError):
            pause = 0
        if pause > _LONGEST_PAUSE:
            raise UnreachableError(f"{answer}, and asks us to come back in {pause:.0f} s")
        raise _TryAgainError(answer, pause)
    content, deadline = bytearray(), time.monotonic() + _LONGEST_RESPONSE
    while piece := reply.raw.read1(2**16, decode_content=True):
        content += piece
        if len(content) > MAX_RESPONSE_BYTES:
            raise InputError(f"the response is past the limit of {MAX_RESPONSE_BYTES >> 20} MB")
        if time.monotonic() > deadline:
            raise UnreachableError(f"the response took over {_LONGEST_RESPONSE:.0f} s")
    return bytes(content)


def _join(base: str, link: str) -> str:
    try:
        return urljoin(base, link)
    except ValueError as error:
        raise InputError(f"the link {link} is malformed: {error}") from None


def _origin(url: str) -> tuple[str, str, int]:
    try:
        parts = urlsplit(url)
        # A backslash ends the host for the HTTP client but not for urlsplit.
        if parts.scheme not in ("http", "https") or not parts.hostname or "\\" in parts.netloc:
            raise ValueError("it must start with http:// or https:// and a host")
        return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError as error:
        raise InputError(f"{url} is not a web address: {error}") from None
