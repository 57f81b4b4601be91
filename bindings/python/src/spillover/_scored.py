"""Runs an auction under a click model of the caller's own."""

from collections.abc import Callable, Iterable
from typing import Any

from ._auctions import Auction, propose, run
from ._json import Json
from ._model import ModelLike, loaded

Score = Callable[[list[list[str | None]]], Iterable[Iterable[float]]]

_ONLY_OF_RUN = {"pricing", "prices", "record"}


def run_scored(
    auction: Auction, score: Score, *, count: int = 32, rounds: int = 3, model: ModelLike | None = None, **options: Any
) -> Json:
    """Proposes up to `count` slates and has them scored, for up to `rounds` rounds, and then runs the auction on all.

    `score` gets a list of slates, each with an ad's id or None for every slot. It gives the click rate of every slot of
    each, as lists or an array. The other keywords are those of `run`, and `record=True` keeps the scored slates.
    The outcome is never truthful, since proposals follow the bids.
    """
    if rounds < 1:
        raise ValueError(f"rounds must be 1 or more, not {rounds}")
    model = loaded(model)
    of_page = {name: value for name, value in options.items() if name not in _ONLY_OF_RUN}
    slates = list(auction.get("slates") or [])
    listed = {**auction, "allocator": "listed", "slates": slates, "slatesIgnoreBids": False}
    for _ in range(rounds):
        batch = [slate["ads"] for slate in propose(listed, count=count, model=model, **of_page)["slates"]]
        if not batch:
            break
        rates = list(score([list(ads) for ads in batch]))
        if len(rates) != len(batch):
            raise ValueError(f"score was given {len(batch)} slates, but gave click rates for {len(rates)}")
        slates += [{"ads": ads, "clickRates": [float(rate) for rate in row]} for ads, row in zip(batch, rates)]
    outcome: Json = run(listed, model=model, **options)
    return outcome
