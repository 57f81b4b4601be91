"""Tables to and from pandas, which is imported only by those who pass a DataFrame."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ._jobs import Input
from ._json import Json, write

if TYPE_CHECKING:
    from pandas import DataFrame

_ROWS_AT_ONCE = 50_000
_OF_SLOTS = ["slot", "ad", "clickRate", "price"]
_OF_OUTCOMES = ["welfare", "revenue", "optimal", "truthful", "timedOut"]


def is_frame(value: object) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def input_of_frame(frame: "DataFrame", numbered: bool = False) -> Input:
    frame = _with_index(frame)
    parts = (frame.iloc[start:start + _ROWS_AT_ONCE] for start in range(0, len(frame), _ROWS_AT_ONCE))
    chunks = (zip(*(_cells(column) for _, column in part.items())) for part in parts)
    return _input(list(frame.columns), chunks, numbered)


def input_of_rows(rows: Sequence[Mapping[str, Any]], numbered: bool = False) -> Input:
    names = list({name: None for row in rows for name in row})
    cells = ([_none_if_nan(row.get(name)) for name in names] for row in rows)
    return _input(names, [cells], numbered)


def rows_of_frame(frame: "DataFrame") -> list[Json]:
    frame = _with_index(frame)
    names = [str(name) for name in frame.columns]
    return [dict(zip(names, cells)) for cells in zip(*(_cells(column) for _, column in frame.items()))]


def without_nan(row: Mapping[str, Any]) -> Json:
    return {name: _none_if_nan(cell) for name, cell in row.items()}


def frame_of_outcomes(outcomes: list[Json]) -> "DataFrame":
    """A row for each slot, with the columns of the command's CSV."""

    def rows(outcome: Json) -> Iterator[Json]:
        shared = {name: outcome[name] for name in [*_OF_OUTCOMES, "score", "explored"] if name in outcome}
        return ({**slot, **shared} for slot in outcome["slots"])

    return _frame(outcomes, rows, _OF_SLOTS + _OF_OUTCOMES)


def frame_of_explanations(explanations: list[Json]) -> "DataFrame":
    """A row for each ad."""
    return _frame(explanations, lambda explanation: explanation["ads"], ["ad", "bid", "reserve", "quality", "shown"])


def _frame(results: list[Json], rows_of: Any, first: list[str]) -> "DataFrame":
    """A refused auction has a row for each fault."""
    rows = []
    for result in results:
        faults = [{"error": f"{error['path']}: {error['message']}"} for error in result.get("errors", [])]
        rows += [{"auction": result["id"], **row} for row in faults or rows_of(result)]
    names = {name: None for row in [["auction", *first], *rows] for name in row}
    return sys.modules["pandas"].DataFrame(rows, columns=list(names))


def _with_index(frame: "DataFrame") -> "DataFrame":
    """A named index counts as a column."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(level=levels) if levels else frame


def _cells(column: Any) -> list[Any]:
    is_missing = column.isna().tolist()

    # A float32 stays one, for the JSON writer to give it its own digits.
    is_narrow = str(column.dtype).lower() in ("float32", "float16")
    values = list(column.array) if is_narrow else column.tolist()
    if not any(is_missing):
        return list(values)
    return [None if missing else value for value, missing in zip(values, is_missing)]


def _none_if_nan(value: Any) -> Any:
    return None if isinstance(value, float) and value != value else value


def _input(names: list[Any], chunks: Iterable[Iterable[Sequence[Any]]], numbered: bool) -> Input:
    """With `numbered`, a last column counts the rows from 0."""
    header = [str(name) for name in names] + (["#row"] if numbered else [])
    texts = [write(header, unknown=str)]
    count = 0
    for chunk in chunks:
        rows = list(chunk)
        if numbered:
            rows = [(*row, number) for number, row in enumerate(rows, count)]
        count += len(rows)
        if rows:
            texts.append(write(rows, unknown=str)[1:-1])
    return Input("frame", f"[{','.join(texts)}]".encode())
