import os
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Union

from . import _library
from ._errors import InvalidAuction, InvalidModel
from ._json import dumps

ModelLike = Union["Model", Mapping[str, Any], str, os.PathLike[str]]


class Model:
    """A model file, read once for many calls. It is safe to share between threads, and can be pickled."""

    def __init__(self, source: Mapping[str, Any] | str | os.PathLike[str] | bytes) -> None:
        """Takes a dict as `fit` gives it, a path, or the bytes of a file. Raises InvalidModel."""
        if isinstance(source, Mapping):
            source = dumps(source).encode()
        elif not isinstance(source, bytes):
            source = Path(source).read_bytes()
        self._stored = source
        try:
            self._handle = _library.load_model(self._stored)
        except InvalidAuction as refusal:
            raise InvalidModel(f"not a valid model file\n{refusal}", refusal.errors) from None
        weakref.finalize(self, _library.free_model, self._handle)

    def __reduce__(self) -> tuple[type["Model"], tuple[bytes]]:
        return Model, (self._stored,)


def loaded(model: ModelLike | None) -> Model | None:
    return model if model is None or isinstance(model, Model) else Model(model)
