"""JSON in which money keeps its digits."""

import json
import re
import uuid
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

Json = dict[str, Any]

_MONEY = frozenset(["price", "rightPrice", "bid", "reserve", "value", "duration", "maxDuration"])

# The json module can't write a Decimal as a number. So it writes one as marked text, which then loses its quotes.
_MARK = uuid.uuid4().hex
_MARKED = re.compile(f'"{_MARK}([^"]*)"')


def dumps(value: Any) -> str:
    """As json.dumps, but a Decimal is written as a number with all its digits, and NumPy's values are taken."""
    return write(value, unknown=_refuse)


def write(value: Any, unknown: Callable[[Any], Any], allow_nan: bool = True) -> str:
    def simplify(part: Any) -> Any:
        if isinstance(part, Decimal):
            return f"{_MARK}{part}" if part.is_finite() else float(part)
        if isinstance(part, Mapping):
            return dict(part)
        if isinstance(part, range):
            return list(part)
        if getattr(getattr(part, "dtype", None), "kind", None) == "f":
            # Through text, so that a float32 of 0.1 doesn't become 0.10000000149.
            return part.astype(str).astype(float).tolist()
        return part.tolist() if hasattr(part, "tolist") else unknown(part)

    text = json.dumps(value, default=simplify, separators=(",", ":"), allow_nan=allow_nan)
    return _MARKED.sub(r"\1", text) if _MARK in text else text


def write_call(call: Json) -> str:
    return write(call, unknown=_refuse, allow_nan=False)


def read_with_money(text: bytes) -> Json:
    """Amounts of money become Decimal, and other fractions float."""
    read: Json = _convert(json.loads(text, parse_float=Decimal))
    return read


def _convert(value: Any, name: str = "") -> Any:
    if name == "meta":
        return _as_given(value)
    if name == "bids":
        return {ad: Decimal(bid) for ad, bid in value.items()}
    if isinstance(value, dict):
        return {field: _convert(part, field) for field, part in value.items()}
    if isinstance(value, list):
        return [_convert(item) for item in value]
    if name in _MONEY and value is not None:
        return Decimal(value)
    return float(value) if isinstance(value, Decimal) else value


def _as_given(value: Any) -> Any:
    """A fraction in the user's own data is a float, unless that would lose digits."""
    if isinstance(value, dict):
        return {field: _as_given(part) for field, part in value.items()}
    if isinstance(value, list):
        return [_as_given(item) for item in value]
    fits_float = isinstance(value, Decimal) and Decimal(repr(float(value))) == value
    return float(value) if fits_float else value


def _refuse(value: Any) -> Any:
    raise TypeError(f"a value of type {type(value).__name__} has no form in JSON")
