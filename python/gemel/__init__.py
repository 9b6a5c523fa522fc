"""A client for the HTTP routes of a running ``gemel serve``."""

from ._answers import Forecast, Plan, Receipt, Roster
from ._client import Client, Twin
from ._http import GemelError, GemelWarning

__all__ = [
    "Client", "Forecast", "GemelError", "GemelWarning", "Plan", "Receipt", "Roster", "Twin",
]
