"""Python's, NumPy's and pandas' values as the JSON that the server reads."""

from __future__ import annotations

import datetime
import decimal
import json
import uuid
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

# Well below the 32 MiB and the million lines that one post may have.
BATCH_BYTES = 4 << 20


def encode(value: object) -> bytes:
    return json.dumps(_plain(value), allow_nan=False).encode()


def batches(events: Any) -> Iterator[bytes]:
    """JSON lines, from a DataFrame, one mapping, or any number of them."""
    lines: list[bytes] = []
    size = 0
    for row in [events] if isinstance(events, Mapping) else _rows(events):
        if not isinstance(row, Mapping):
            raise TypeError(f"an event must be a dict, and this is a {type(row).__name__}")
        lines.append(encode(row))
        size += len(lines[-1]) + 1
        if size >= BATCH_BYTES:
            yield b"\n".join(lines)
            lines, size = [], 0
    if lines:
        yield b"\n".join(lines)


def _rows(table: Any) -> Iterable[Any]:
    if not hasattr(table, "itertuples"):
        return (row for row in table)
    # An index with a name, such as "time", is a column that the user has moved.
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    frame = table.reset_index(named) if named else table
    return (dict(zip(frame.columns, row)) for row in frame.itertuples(index=False, name=None))


def _is_missing(value: object) -> bool:
    return (value is None or type(value).__name__ in ("NAType", "NaTType")
            or (isinstance(value, float) and value != value))


def _plain(value: Any) -> object:
    if isinstance(value, Mapping):
        cells = ((str(key), _plain(cell)) for key, cell in value.items())
        return {key: cell for key, cell in cells if cell is not None}
    if isinstance(value, (list, tuple)) or hasattr(value, "itertuples"):
        return [_plain(each) for each in _rows(value)]
    if _is_missing(value):
        return None
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, (decimal.Decimal, uuid.UUID)):
        return str(value)
    if isinstance(value, float):
        # pandas turns a column of ids into floats as soon as one is missing.
        return int(value) if value.is_integer() else value
    if hasattr(value, "dtype"):
        # NumPy gives times in nanoseconds as bare integers.
        kind = value.dtype.kind
        return _plain((value.astype(f"{kind}8[us]") if kind in "mM" else value).tolist())
    return value
