"""The routes, as methods."""

from __future__ import annotations

import datetime
import os
import urllib.parse
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Union

from ._answers import Forecast, Plan, Receipt, Roster
from ._encoding import batches, encode
from ._http import Connection, GemelWarning, Json

Duration = Union[str, float, datetime.timedelta]
Conditions = Union[str, Sequence[str]]


class Client:
    """A server. The token defaults to GEMEL_TOKEN, and ``ca`` is a PEM file of issuers to trust."""

    def __init__(self, url: str = "http://127.0.0.1:8080", *, token: str | None = None,
                 ca: str | os.PathLike[str] | None = None, timeout: float = 600) -> None:
        self._connection = Connection(
            url, token or os.environ.get("GEMEL_TOKEN"), None if ca is None else os.fspath(ca),
            timeout)

    def twins(self) -> list[str]:
        return list(_warned(self._connection.call("/api/twins"), 3)["twins"])

    def twin(self, name: str) -> Twin:
        """The name is a model's, or MODEL@SITE."""
        return Twin(self._connection, name)


class Twin:
    """The ``options`` of its methods are the further keys of their requests."""

    def __init__(self, connection: Connection, name: str) -> None:
        self._connection = connection
        self._path = "/api/twins/" + urllib.parse.quote(name, safe="")
        self.name = name

    def status(self) -> Json:
        """Its time, state, posteriors, counts and alerts."""
        return self._connection.call(self._path)

    def send(self, events: Any) -> Receipt:
        """Sends a DataFrame, a dict or an iterable of dicts, in order of time.

        Each is an event, or a row in the layout of the model's ``log``. Missing cells are left out.
        """
        answer: Json = {}
        received = 0
        for batch in batches(events):
            answer = self._connection.call(self._path + "/events", batch)
            received += answer["received"]
        if not answer:
            raise ValueError("there are no events to send")
        counts = answer["events"]
        if counts["rejected"]:
            warnings.warn(f"{self.name} has rejected {counts['rejected']} events so far; "
                          f"the latest: {answer['rejections'][-1]}", GemelWarning, stacklevel=2)
        return Receipt(received, counts["accepted"], counts["rejected"], counts["duplicate"],
                       answer["rejections"])

    def forecast(self, horizon: Duration | None = None, **options: object) -> Forecast:
        return Forecast(self._ask("/forecast", horizon=horizon, **options))

    def what_if(self, changes: Mapping[str, object] | Conditions,
                horizon: Duration | None = None, **options: object) -> Forecast:
        """Changes are like ``{"stations.agents.servers": "+2@14:00"}``."""
        return Forecast(self._ask("/forecast", set=changes, horizon=horizon, **options))

    def plan(self, target: Conditions, horizon: Duration | None = None, **options: object) -> Plan:
        """The cheapest servers that meet a target like ``"agents.mean_wait<20s"``."""
        return Plan(self._ask("/optimize", target=target, horizon=horizon, **options))

    def roster(self, target: Conditions, shifts: Mapping[str, object],
               horizon: Duration | None = None, **options: object) -> Roster:
        """The cheapest people on shifts. ``shifts`` has the keys of a file of shifts."""
        return Roster(
            self._ask("/roster", target=target, shifts=shifts, horizon=horizon, **options))

    def _ask(self, route: str, **body: object) -> Json:
        return _warned(self._connection.call(self._path + route, encode(body)), 4)


def _warned(answer: Json, depth: int) -> Json:
    for text in answer.get("warnings", []):
        warnings.warn(text, GemelWarning, stacklevel=depth)
    return answer
