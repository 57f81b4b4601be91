"""The functions that take a click log."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

from . import _frames
from ._errors import warn_of
from ._jobs import Input, Paths, Request, expand, is_path
from ._json import Json
from ._model import ModelLike, loaded

if TYPE_CHECKING:
    from pandas import DataFrame

Log = Paths | Iterable[Mapping[str, Any]]

_RATE = "clickRate"


def fit(log: "Log | DataFrame", **options: Any) -> Json:
    """Learns a click model from a log with a row for each shown ad: a DataFrame, a list of dicts, or files.

    Gives the command's report, with its `conclusion`, and the model file as `model`. Raises InvalidLog.
    """
    reply = json.loads(Request("fit", options).send(_input(_gathered(log))))
    warn_of(reply)
    return {**reply["result"], "model": reply["model"]}


@overload
def predict(log: Log, model: ModelLike, **options: Any) -> Json:
    ...


@overload
def predict(log: "DataFrame", model: ModelLike, **options: Any) -> "DataFrame":
    ...


def predict(log: Any, model: ModelLike, **options: Any) -> Any:
    """Gives each row of a log the `clickRate` that a model expects, or None if the row was skipped.

    A DataFrame gives a copy with that column, and with `pages`, `logLoss`, `perplexity` and `ratios` in its `attrs`.
    Anything else gives a dict of those four and the `rows`. The ratios are of predicted over observed clicks, by slot
    and by each column that `by` lists. Raises InvalidLog.
    """
    log = _gathered(log)
    given = _input(log, numbered=True)
    reply = json.loads(Request("predict", options, loaded(model)).send(given))
    warn_of(reply)
    scores = {name: reply[name] for name in ("pages", "logLoss", "perplexity", "ratios")}
    if given.form == "paths":
        return {**scores, "rows": [dict(zip([*reply["header"], _RATE], row)) for row in reply["rows"]]}
    rates = _rates_by_row(reply["rows"], len(log))
    if not _frames.is_frame(log):
        return {**scores, "rows": [{**row, _RATE: rate} for row, rate in zip(log, rates)]}
    predicted = log.assign(**{_RATE: rates})
    predicted.attrs.update(scores)
    return predicted


def _rates_by_row(numbered: list[list[Any]], count: int) -> list[Any]:
    """Where a row is a page, with lists for its slots, it gets a list of rates."""
    if len(numbered) == count and all(int(number) == row for row, (number, _) in enumerate(numbered)):
        return [rate for _, rate in numbered]
    lists: list[list[float | None]] = [[] for _ in range(count)]
    for number, rate in numbered:
        lists[int(number)].append(rate)
    return lists


def _gathered(log: Any) -> Any:
    """A DataFrame, or else a list."""
    if _frames.is_frame(log):
        return log
    if isinstance(log, Mapping):
        raise TypeError("a log is a list of dicts, one for each row; for a dict of columns, pass a DataFrame of it")
    return [log] if is_path(log) else list(log)


def _input(log: Any, numbered: bool = False) -> Input:
    if _frames.is_frame(log):
        return _frames.input_of_frame(log, numbered)
    if log and all(map(is_path, log)):
        return Input(paths=expand(log))
    if not all(isinstance(row, Mapping) for row in log):
        raise TypeError("expected a log as a DataFrame, a list of dicts, or the paths of files")
    return _frames.input_of_rows(log, numbered)
