"""Fetch pages from the site: one at a time, and only from its own origin."""

import re
import ssl
import string
import time
from contextlib import suppress
from email.utils import parsedate_to_datetime
from urllib.parse import quote, urljoin, urlsplit
from urllib.request import getproxies

import requests
from requests.adapters import HTTPAdapter
from urllib3 import BaseHTTPResponse, Retry
from urllib3.exceptions import DecodeError, HTTPError, ProtocolError

from boundsdb._core.errors import CutShortError, DeniedError, InputError, UnreachableError
from boundsdb._core.limits import MAX_RESPONSE_BYTES
from boundsdb._core.locations import without_credentials
from boundsdb._core.version import VERSION

_BACK_OFF = 0.25
_TIME_OUT = 4.0, 10.0
"""Seconds to wait for a connection, and then for each part of the answer."""

_LONGEST_RESPONSE = 120.0
_LONGEST_PAUSE = 120.0
_REDIRECTS = 5
_RETRIES_OF_A_BODY = 2
_TRANSIENT = {408, 429, 500, 502, 503, 504}
_DENIED = {401, 403, 451}


class _Retry(Retry):
    def parse_retry_after(self, retry_after: str) -> float:
        """urllib3 refuses a fraction and shortens a long pause. What is no time counts as none."""
        if re.fullmatch(r"\s*[0-9]+\.?[0-9]*\s*", retry_after):
            return float(retry_after)
        try:
            return max(parsedate_to_datetime(retry_after).timestamp() - time.time(), 0)
        except (ValueError, OverflowError):
            return 0

    def get_retry_after(self, response: BaseHTTPResponse) -> float | None:
        if (pause := super().get_retry_after(response)) and pause > _LONGEST_PAUSE:
            answer = f"the server answered {response.status} {response.reason}"
            raise UnreachableError(f"{answer}, and asks us to come back in {pause:.0f} s")
        return pause


class _Session(requests.Session):
    def get_redirect_target(self, resp: requests.Response) -> None:
        """We follow redirects ourselves. Requests would parse each, and read its body whole."""


class Site:
    """A name and a password in the `url` go with each request, and into no message."""

    def __init__(self, url: str) -> None:
        self._origin, self._session = _origin(url), _Session()
        self._session.headers["User-Agent"] = f"boundsdb/{VERSION} (admissible tuples)"
        if any(login := requests.utils.get_auth_from_url(url)):
            self._session.auth = login[0].encode(), login[1].encode()  # type: ignore[assignment]
        retry = _Retry(
            3,
            connect=0,
            read=1,
            other=0,
            status_forcelist=_TRANSIENT,
            backoff_factor=_BACK_OFF,
            raise_on_status=False,
        )
        self._session.mount(f"{self._origin[0]}://", HTTPAdapter(max_retries=retry))

    def close(self) -> None:
        self._session.close()

    def fetch(self, url: str, base: str = "") -> tuple[str, bytes]:
        """The address after redirects, and the content. The `url` may be relative to a `base`."""
        for attempt in range(_RETRIES_OF_A_BODY):
            with suppress(CutShortError):
                return self._follow(_join(base, url))
            time.sleep(_BACK_OFF * 2**attempt)
        return self._follow(_join(base, url))

    def _follow(self, url: str) -> tuple[str, bytes]:
        for _ in range(_REDIRECTS + 1):
            if _origin(url) != self._origin:
                outside = without_credentials(url)
                raise InputError(f"{outside} is outside the source's origin, and was not fetched")
            with self._get(url) as reply:
                if not reply.is_redirect:
                    return url, _content(reply)
                # A header is bytes in any encoding. They go back to the server as they came.
                location = reply.headers["Location"].encode("latin-1")
                url = _join(url, quote(location, safe=string.punctuation))
        raise InputError("there are too many redirects")

    def _get(self, url: str) -> requests.Response:
        try:
            return self._session.get(url, stream=True, timeout=_TIME_OUT, allow_redirects=False)
        except UnreachableError:
            raise
        except (OSError, HTTPError, ValueError) as error:
            raise UnreachableError(_reason(error)) from None


def _root(error: BaseException) -> BaseException:
    """The fault itself, which the HTTP libraries wrap in several errors of their own."""
    while inner := error.__cause__ or error.__context__:
        error = inner
    return error


def _reason(error: Exception) -> str:
    root = _root(error)
    if isinstance(error, ValueError) and any("@" in each for each in getproxies().values()):
        # The libraries quote an address that they cannot parse, or any piece of it.
        return "an address is malformed: check the proxy variables, such as HTTPS_PROXY"
    detail = str(getattr(root, "strerror", None) or root).strip()[:200]
    if isinstance(root, TimeoutError):
        return "it does not answer"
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
    if (status := reply.status_code) != 200:
        final = DeniedError if status in _DENIED else InputError
        kind = UnreachableError if status in _TRANSIENT else final
        raise kind(f"the server answered {status} {reply.reason}")
    content, deadline = bytearray(), time.monotonic() + _LONGEST_RESPONSE
    try:
        while piece := reply.raw.read1(2**16, decode_content=True):
            content += piece
            if len(content) > MAX_RESPONSE_BYTES:
                raise InputError(f"the response is past the limit of {MAX_RESPONSE_BYTES >> 20} MB")
            if time.monotonic() > deadline:
                raise UnreachableError(f"the response took over {_LONGEST_RESPONSE:.0f} s")
    except (OSError, HTTPError) as error:
        raise CutShortError(_reason(error)) from None
    return bytes(content)


def _join(base: str, link: str) -> str:
    try:
        return urljoin(base, link)
    except ValueError:
        raise InputError(f"the link {without_credentials(link)} is malformed") from None


def _origin(url: str) -> tuple[str, str, int]:
    try:
        parts = urlsplit(url)
        # A backslash ends the host for the HTTP client but not for urlsplit.
        if parts.scheme not in ("http", "https") or not parts.hostname or "\\" in parts.netloc:
            raise ValueError
        return parts.scheme, parts.hostname, parts.port or (443 if parts.scheme == "https" else 80)
    except ValueError:
        form = "http:// or https://, a host, and perhaps a port"
        raise InputError(f"{without_credentials(url)} is not a web address: give {form}") from None
