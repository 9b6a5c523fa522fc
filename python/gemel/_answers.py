"""The server's answers. Each keeps its whole ``json``. Durations are seconds."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from typing import Any

from ._http import Json

# A DataFrame where pandas is installed, and otherwise a list of dicts.
Table = Any


def _table(rows: list[Json], index: str) -> Table:
    try:
        import pandas
    except ImportError:
        return rows
    return pandas.DataFrame(rows, columns=None if rows else [index]).set_index(index)


def _time(iso: str, later: float = 0) -> datetime.datetime:
    # Before 3.11, fromisoformat takes neither a Z nor every length of fraction.
    whole, _, fraction = iso.removesuffix("Z").partition(".")
    return (datetime.datetime.fromisoformat(whole + "+00:00")
            + datetime.timedelta(seconds=later + float("0." + fraction)))


def _numbers(summary: Json) -> Json:
    return {key: value for key, value in summary.items() if not isinstance(value, (dict, list))}


def _summaries(named: Json, index: str) -> Table:
    return _table([{index: name, **_numbers(each)} for name, each in named.items()], index)


@dataclass(frozen=True)
class Receipt:
    """How many lines were ``received``, and the twin's counts since it began."""

    received: int
    accepted: int
    rejected: int
    duplicate: int
    rejections: list[str]


@dataclass(frozen=True)
class _Answer:
    json: Json = field(repr=False)

    @property
    def at(self) -> datetime.datetime:
        """The twin's time, in UTC."""
        return _time(self.json["at"])

    @property
    def warnings(self) -> list[str]:
        return list(self.json["warnings"])

    def _part(self, key: str, how: str) -> Any:
        if key not in self.json:
            raise ValueError(f"this answer has no {key}; ask with {how}")
        return self.json[key]


class Forecast(_Answer):
    @property
    def metrics(self) -> Table:
        """A row for each metric: mean, sd, q05, q50, q95 and the parts of its variance."""
        return _summaries(self.json["metrics"], "metric")

    @property
    def differences(self) -> Table:
        """For each metric, the what-if less the forecast without it."""
        return _summaries(self._part("differences", "what_if()"), "metric")

    @property
    def inputs(self) -> Table:
        """The posterior of each input's mean."""
        return _summaries(
            {name: {"observations": each["observations"], **each["mean"]}
             for name, each in self.json["inputs"].items() if "mean" in each}, "input")

    @property
    def chances(self) -> dict[str, float]:
        return dict(self._part("chances", "chance='agents.mean_wait>2m'"))

    @property
    def draws(self) -> Table:
        """A row for each run, and a column for each metric."""
        columns = {name: each["draws"] for name, each in self.json["metrics"].items()
                   if "draws" in each}
        if not columns:
            raise ValueError("this answer has no draws; ask with draws=True")
        return _table([{"run": run, **dict(zip(columns, values))}
                       for run, values in enumerate(zip(*columns.values()))], "run")

    def bands(self, metric: str) -> Table:
        """A metric in each step of the window, by the time at which the step ends."""
        bands = self._part("bands", "bands='15m'")
        ends = (min(self.json["horizon"], bands["step"] * (i + 1))
                for i in range(len(bands["metrics"][metric])))
        return _table([{"end": _time(self.json["at"], end), **step}
                       for end, step in zip(ends, bands["metrics"][metric])], "end")


class _Staffing(_Answer):
    @property
    def met(self) -> bool:
        """False if this is only the nearest to the target."""
        return bool(self.json["met"])

    @property
    def cost(self) -> float:
        return float(self.json["cost"])


class Plan(_Staffing):
    @property
    def chance(self) -> float:
        """That the target is met, by fresh runs."""
        return float(self.json["chance"]["estimate"])

    @property
    def periods(self) -> Table:
        """A row for each period, and a column for each thing that was varied."""
        plan = self.json["plan"]
        return _table([{"from": _time(self.json["at"], i * self.json["period"]),
                        **dict(zip(plan, counts))}
                       for i, counts in enumerate(zip(*plan.values()))], "from")

    @property
    def settings(self) -> list[str]:
        """The plan as changes for ``what_if``."""
        return list(self.json["set"])


class Roster(_Staffing):
    @property
    def shifts(self) -> Table:
        return _table([{**shift, "start": _time(shift["start"]), "end": _time(shift["end"])}
                       for shift in self.json["shifts"]], "start")

    @property
    def periods(self) -> Table:
        return _table([{**period, "from": _time(period["from"])}
                       for period in self.json["periods"]], "from")
