"""The functions that take auctions."""

import json
import os
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, overload

from . import _frames
from ._errors import InvalidAuction, check_batch, warn_of
from ._jobs import Input, Paths, Request, expand, is_path
from ._json import Json, dumps, read_with_money
from ._model import ModelLike, loaded

if TYPE_CHECKING:
    from pandas import DataFrame

Auction = Mapping[str, Any]
Batch = Paths | Iterable[Auction]


@overload
def run(auctions: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def run(auctions: Batch, *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> list[Json]:
    ...


@overload
def run(auctions: "DataFrame", *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> "DataFrame":
    ...


def run(auctions: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Chooses the slate and prices it.

    An auction gives its outcome, and a list of auctions or some files give a list. A DataFrame with a row for each ad
    gives one with a row for each slot. Prices are Decimal. `record=True` gives records in place of outcomes, for
    `verify`; those of a DataFrame come as a list.

    Raises InvalidAuction with all the faults. With `strict=False`, a batch has each refusal in its auction's place.
    """
    to_frame: Callable[[list[Json]], Any] = _frames.frame_of_outcomes
    if options.get("record"):
        to_frame = list
    return _for_each(Request("run", options, loaded(model)), auctions, strict, to_frame)


@overload
def price(records: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def price(records: Batch, *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> list[Json]:
    ...


def price(records: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Prices slates that have been shown. It takes records, as `run(..., prices="later", record=True)` gives them.

    They get the prices that they would have got at once. `ad="..."` prices only that ad's advertiser, and
    `time_limit_ms` is the time for each record's prices.
    """
    return _for_each(Request("price", options, loaded(model)), records, strict, list)


@overload
def propose(auctions: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def propose(
    auctions: "Batch | DataFrame", *, model: ModelLike | None = ..., strict: bool = ..., **options: Any
) -> list[Json]:
    ...


def propose(auctions: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Gives up to `count` slates for your own click model to score, 64 by default. It takes what `run` does.

    None is among the auction's `slates` yet. Add them there with their `clickRates`, and run it or propose again.
    """
    return _for_each(Request("propose", options, loaded(model)), auctions, strict, list)


@overload
def explain(auctions: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def explain(auctions: Batch, *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> list[Json]:
    ...


@overload
def explain(auctions: "DataFrame", *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> "DataFrame":
    ...


def explain(auctions: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Says why each ad won or lost. It takes what `run` does, and a DataFrame gives one with a row for each ad.

    `thresholds=True` finds each loser's least winning bid, and `ads=[...]` explains only those ads, with theirs.
    """
    return _for_each(Request("explain", options, loaded(model)), auctions, strict, _frames.frame_of_explanations)


@overload
def audit(auctions: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def audit(
    auctions: "Batch | DataFrame", *, model: ModelLike | None = ..., strict: bool = ..., **options: Any
) -> list[Json]:
    ...


def audit(auctions: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Looks for a bid at which an advertiser gains by lying. It takes what `run` does.

    Each report's `witnesses` is empty if none was found.
    """
    return _for_each(Request("audit", options, loaded(model)), auctions, strict, list)


@overload
def verify(records: Auction, *, model: ModelLike | None = ..., **options: Any) -> Json:  # type: ignore[misc]
    ...


@overload
def verify(records: Batch, *, model: ModelLike | None = ..., strict: bool = ..., **options: Any) -> list[Json]:
    ...


def verify(records: Any, *, model: ModelLike | None = None, strict: bool = True, **options: Any) -> Any:
    """Checks bills with a second, plain search. It takes records, as `run(..., record=True)` gives them.

    Each report's `verdict` is confirmed, wrong or unconfirmed, and its `faults` say what is wrong. `time_limit_ms` is
    the time for each record, and `sample=0.01` checks only that share of a batch.
    """
    return _for_each(Request("verify", options, loaded(model)), records, strict, list)


def compare(
    auctions: "Auction | Batch | DataFrame", *, model: ModelLike | None = None, strict: bool = True, **options: Any
) -> Json:
    """Replays auctions under `mechanisms`, such as ["rank:gsp", "exact:vcg"], and says what switching would change.

    `advertisers` gives each one's aim and budget: a path, a DataFrame or a list of rows. `bidders="fixed"` leaves out
    the other slow answers, in which bidders react. With `strict=False`, refused auctions are left out with a warning.
    """
    given = _input([auctions] if isinstance(auctions, Mapping) else auctions)
    return comparison_of(json.loads(request_to_compare(options, model).send(given)), strict)


def request_to_compare(options: Mapping[str, Any], model: ModelLike | None) -> Request:
    """The advertisers go as a path that holds on any worker, or as rows."""
    table: Any = options.get("advertisers")
    if is_path(table):
        table = os.path.abspath(table)
    elif _frames.is_frame(table):
        table = _frames.rows_of_frame(table)
    elif isinstance(table, (list, tuple)) and all(isinstance(row, Mapping) for row in table):
        table = [_frames.without_nan(row) for row in table]
    return Request("compare", {**options, "advertisers": table}, loaded(model))


def comparison_of(reply: Json, strict: bool) -> Json:
    warn_of(reply)
    result: Json | None = reply["result"]
    check_batch(reply, reply["refusals"], result, strict)
    if result is None:
        message = "there is no auction to compare on"
        raise InvalidAuction(message, [{"path": "", "message": message}])
    return result


def _for_each(request: Request, auctions: Any, strict: bool, to_frame: Callable[[list[Json]], Any]) -> Any:
    given = _input(auctions)
    reply = read_with_money(request.send(given))
    warn_of(reply)
    if given.form == "auction":
        return reply["result"]
    result = to_frame(reply["result"]) if given.form == "frame" else reply["result"]
    check_batch(reply, [each for each in reply["result"] if "errors" in each], result, strict)
    return result


def _input(auctions: Any) -> Input:
    if isinstance(auctions, Mapping):
        return Input("auction", dumps(auctions).encode())
    if _frames.is_frame(auctions):
        return _frames.input_of_frame(auctions)
    items = [auctions] if is_path(auctions) else list(auctions)
    if all(map(is_path, items)):
        return Input(paths=expand(items))
    if not all(isinstance(item, Mapping) for item in items):
        raise TypeError("expected an auction as a dict, a list of them, a DataFrame, or the paths of files")
    return Input("list", "\n".join(map(dumps, items)).encode())
