"""Puts a function's arguments into the form of the library's jobs."""

import glob
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from . import _library
from ._json import Json, write_call
from ._model import Model

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]


@dataclass(frozen=True)
class Input:
    """`form` is auction, list or frame for `data`, or else paths."""

    form: str = "paths"
    data: bytes = b""
    paths: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Request:
    """A call of one of our functions, apart from its input."""

    verb: str
    options: Mapping[str, Any]
    model: Model | None = None

    def send(self, given: Input = Input(), job: str | None = None, **more: Any) -> bytes:
        call: Json = {"verb": self.verb, "job": job or self.verb, "options": self.options, **more}
        call.update(form=given.form, paths=given.paths)
        handle = _library.NO_HANDLE if self.model is None else self.model._handle
        return _library.job(write_call(call).encode(), given.data, handle)


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def expand(paths: Paths) -> list[str]:
    """A name that no file has may be a pattern, as in logs/*.csv."""
    found = []
    for path in [paths] if isinstance(paths, (str, os.PathLike)) else paths:
        name = os.fspath(path)
        matches = [name] if os.path.exists(name) else sorted(glob.glob(name, recursive=True))
        if not matches:
            raise FileNotFoundError(f"can't read {name!r}: there is no such file")
        found += matches
    return found
