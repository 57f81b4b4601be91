"""The library's failures and warnings, as Python's."""

import inspect
import warnings
from typing import Any

from ._json import Json

_FAULTS_IN_MESSAGE = 20


class InvalidInput(ValueError):
    """Input was refused. `errors` has a dict for each fault."""

    def __init__(self, message: str, errors: list[Json]) -> None:
        super().__init__(message, errors)
        self.errors = errors

    def __str__(self) -> str:
        return _inert(self.args[0])


class InvalidAuction(InvalidInput):
    """Each of the `errors` has a `path` and a `message`.

    In a batch it also has its auction's `id`, `line` and perhaps `file`, and `result` is what `strict=False` returns.
    """

    id: str | None = None
    result: Any = None


class InvalidModel(InvalidInput):
    """Each of the `errors` has a `path` and a `message`."""


class InvalidLog(InvalidInput):
    """`errors` has the first hundred of `count` faults, each with a `message` and perhaps a `file` and a `line`."""

    count = 0


class SpilloverWarning(UserWarning):
    """Something is valid but probably not meant, or was read in a way that you should know of."""

    kind = "note"
    path: str | None = None


def exception_for(failure: Json) -> Exception:
    errors = failure["errors"]
    if failure["kind"] == "log":
        advice = "\nskip_bad_rows=True goes on without the bad rows" if failure["canSkip"] else ""
        of_log = InvalidLog(failure["message"] + advice, errors)
        of_log.count = failure["count"]
        return of_log
    if failure["kind"] == "input":
        of_auction = InvalidAuction(_describe(errors), errors)
        of_auction.id = failure.get("id")
        return of_auction
    kinds = {"call": ValueError, "file": OSError, "memory": MemoryError}
    return kinds.get(failure["kind"], RuntimeError)(_inert(_describe(errors)))


def warn_of(reply: Json) -> None:
    for note in reply["notes"]:
        _warn(SpilloverWarning(_inert(note)))
    for found in reply["warnings"]:
        warning = SpilloverWarning(_inert(_describe([found])))
        warning.kind = found["kind"]
        warning.path = found["path"]
        _warn(warning)


def check_batch(reply: Json, refusals: list[Json], result: Any, strict: bool) -> None:
    """Raises for a batch's refused auctions, or only warns of them."""
    if not refusals:
        return
    errors = [
        {name: value for name, value in {**refusal, **error}.items() if name != "errors"}
        for refusal in refusals
        for error in refusal["errors"]
    ]
    counted = f"{reply['refused']:,} of {reply['ran'] + reply['refused']:,} auctions refused"
    if strict:
        refused = InvalidAuction(f"{counted}; strict=False goes on without them\n{_describe(errors)}", errors)
        refused.id = refusals[0]["id"]
        refused.result = result
        raise refused
    warning = SpilloverWarning(_inert(f"{counted}, first {_describe(errors[:1])}"))
    warning.kind = "refused"
    _warn(warning)


def _describe(errors: list[Json]) -> str:
    lines = []
    for error in errors[:_FAULTS_IN_MESSAGE]:
        line = f"line {error['line']}" if "line" in error else None
        lines.append(": ".join(filter(None, [error.get("file"), line, error["path"], error["message"]])))
    if len(errors) > _FAULTS_IN_MESSAGE:
        lines.append(f"and {len(errors) - _FAULTS_IN_MESSAGE:,} more")
    return "\n".join(lines)


def _inert(text: str) -> str:
    """Spells out the characters of a user's text that could drive a terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else ascii(letter)[1:-1] for letter in text)


def _warn(warning: SpilloverWarning) -> None:
    """Names the user's line, not one of ours."""
    frame = inspect.currentframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)
