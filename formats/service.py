"""Ask a web service for JSON, with a time-out, bounded retries and a cache on disk."""

import contextlib
import datetime
import json
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import httpx

from .. import __version__
from ..problem.errors import InputError
from ..problem.services import Parsed, ServiceRefusal
from .cache import cache_file
from .writing import write_file

TIMEOUT_S = 20.0
PAUSES_S = (1.0, 3.0)  # before the second and the third try
_CACHE_DAYS = 30
_MAX_REPLY_BYTES = 50_000_000
_WORTH_RETRYING = (429, 500, 502, 503, 504)


class Service(contextlib.AbstractContextManager["Service"]):
    """`label` names the service and its host, and never a key or a password in its URL."""

    def __init__(
        self,
        name: str,
        base_url: str,
        refresh: bool = False,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self._refresh, self._asked = refresh, set[Path]()
        self.cached_on: datetime.date | None = None  # of a reply that an earlier run stored
        try:
            self.url = httpx.URL(base_url)
        except httpx.InvalidURL:
            self.url = httpx.URL()
        if self.url.scheme not in ("http", "https") or not self.url.host:
            raise InputError(f"the URL of {name} must start with http:// or https:// and a host")
        self.label = f"{name} at {self.url.netloc.decode()}"
        self._client = httpx.Client(
            timeout=TIMEOUT_S,
            headers={"User-Agent": f"windroute/{__version__}", **(headers or {})},
            trust_env=self.url.host not in ("127.0.0.1", "localhost", "::1"),
        )

    @property
    def asked(self) -> int:
        """The replies for which the cache would not do."""
        return len(self._asked)

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def get(self, path: str, query: Mapping[str, Any]) -> dict[str, Any]:
        """`query` values go in as they are, since OSRM reads its `;` and `,` unescaped."""
        pairs = [self.url.query.decode(), *(f"{key}={value}" for key, value in query.items())]
        base = str(self.url.copy_with(query=None)).rstrip("/")
        url = f"{base}{path}?{'&'.join(filter(None, pairs))}"
        for pause in (*PAUSES_S, None):
            try:
                status, reply = self._once(url)
            except httpx.TimeoutException:
                reason = f"no answer in {TIMEOUT_S:g} s"
            except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
                reason = str(error) or type(error).__name__
            else:
                if status == 200 and reply:
                    return reply
                said = reply.get("reason") or reply.get("message") or "no JSON in the reply"
                reason = f"HTTP {status}: {str(said)[:300]}"
                if status not in _WORTH_RETRYING:
                    raise ServiceRefusal(f"{self.label} answered {reason}", reply)
            if pause is not None:
                time.sleep(pause)
        raise InputError(f"{self.label} failed {len(PAUSES_S) + 1} times: {reason}")

    def cached(self, path: str, query: Mapping[str, Any], parse: Callable[[Any], Parsed]) -> Parsed:
        """`parse(reply)`, from disk if asked in the last 30 days. Bad replies are not kept."""
        file = cache_file("replies", f"{self.url} {path} {query}").with_suffix(".json")
        misshapen = (LookupError, TypeError, ValueError, AttributeError)
        with contextlib.suppress(OSError, *misshapen):
            stored_at = file.stat().st_mtime
            is_recent = time.time() - stored_at < _CACHE_DAYS * 86_400
            if file in self._asked or (is_recent and not self._refresh):
                parsed = parse(json.loads(file.read_bytes()))
                if file not in self._asked:
                    self.cached_on = datetime.date.fromtimestamp(stored_at)
                return parsed
        self._asked.add(file)
        reply = self.get(path, query)
        try:
            parsed = parse(reply)
        except misshapen as error:
            raise InputError(f"{self.label} sent a reply of the wrong shape: {error!r}") from error
        with contextlib.suppress(InputError):  # a read-only cache only costs time
            write_file(file, json.dumps(reply))
        return parsed

    def _once(self, url: str) -> tuple[int, dict[str, Any]]:
        body, deadline = bytearray(), time.monotonic() + 2 * TIMEOUT_S
        with self._client.stream("GET", url) as response:
            for chunk in response.iter_bytes():
                body += chunk
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("the reply trickles")
                if len(body) > _MAX_REPLY_BYTES:
                    raise InputError(f"{self.label} sent more than {_MAX_REPLY_BYTES // 10**6} MB")
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = {}
        return response.status_code, reply if isinstance(reply, dict) else {}
