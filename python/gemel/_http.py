"""JSON over HTTP, with the standard library."""

from __future__ import annotations

import http.client
import json
import ssl
import urllib.error
import urllib.request
from typing import Any

Json = dict[str, Any]


class GemelError(Exception):
    """A refusal, with its HTTP ``status``. That is None if no answer came."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class GemelWarning(UserWarning):
    """The server has answered, and has a doubt about the answer or the data."""


class Connection:
    def __init__(self, url: str, token: str | None, ca: str | None, timeout: float) -> None:
        if not url.startswith(("http://", "https://")):
            raise ValueError(f"{url!r} is no address; write it like http://127.0.0.1:8080")
        self._url = url.rstrip("/")
        self._token = token
        self._tls = ssl.create_default_context(cafile=ca)
        self._timeout = timeout

    def call(self, path: str, body: bytes | None = None) -> Json:
        """GET, or POST with a body."""
        request = urllib.request.Request(
            self._url + path, body, {"Content-Type": "application/json"})
        if self._token:
            request.add_unredirected_header("Authorization", f"Bearer {self._token.strip()}")
        try:
            with urllib.request.urlopen(request, timeout=self._timeout, context=self._tls) as reply:
                answer: Json = json.load(reply)
                return answer
        except urllib.error.HTTPError as refusal:
            raise GemelError(_message(refusal), refusal.code) from None
        except (OSError, http.client.HTTPException, json.JSONDecodeError) as failure:
            raise GemelError(
                f"no answer from Gemel at {self._url} ({failure}); check the address, "
                "and that gemel serve is running") from failure


def _message(refusal: urllib.error.HTTPError) -> str:
    with refusal:
        try:
            return str(json.load(refusal)["error"])
        except (ValueError, KeyError, TypeError):
            return f"status {refusal.code}, {refusal.reason}"
