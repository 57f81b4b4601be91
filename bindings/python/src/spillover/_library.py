"""Loads the C library and calls it. ctypes releases the GIL for each call."""

import ctypes
import functools
import json
import os
import platform
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._errors import exception_for

NO_HANDLE = 0

_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "spillover_job": (c_int, [c_uint64, c_uint64, c_char_p, c_size_t, c_char_p, c_size_t, POINTER(c_void_p)]),
    "spillover_model_load": (c_int, [c_char_p, c_size_t, POINTER(c_uint64), POINTER(c_void_p)]),
    "spillover_model_free": (None, [c_uint64]),
    "spillover_stop_new": (c_uint64, []),
    "spillover_stop": (None, [c_uint64]),
    "spillover_free": (None, [c_void_p]),
}

# Python handles Ctrl-C on its main thread, and not while that is in C. So the main thread's jobs run on this one.
_beside_main = ThreadPoolExecutor(max_workers=1, thread_name_prefix="spillover")


def job(call: bytes, data: bytes, model: int) -> bytes:
    """Gives the job's reply, or raises its failure."""
    library = _library()

    def work(stop: int) -> bytes:
        return _answer(library.spillover_job, model, stop, call, len(call), data, len(data))

    if threading.current_thread() is not threading.main_thread():
        return work(NO_HANDLE)
    stop = library.spillover_stop_new()
    try:
        return _beside_main.submit(work, stop).result()
    finally:
        library.spillover_stop(stop)


def load_model(text: bytes) -> int:
    handle = c_uint64()
    _answer(_library().spillover_model_load, text, len(text), ctypes.byref(handle))
    return handle.value


def free_model(handle: int) -> None:
    library, process = _load()
    if process == os.getpid():
        library.spillover_model_free(handle)


def _answer(function: Any, *arguments: Any) -> bytes:
    result = c_void_p()
    status = function(*arguments, ctypes.byref(result))
    try:
        text = ctypes.string_at(result) if result else b""
    finally:
        _library().spillover_free(result)
    if status != 0:
        raise exception_for(json.loads(text)) if text else MemoryError()
    return text


def _library() -> ctypes.CDLL:
    library, process = _load()
    if process != os.getpid():
        raise RuntimeError(
            "spillover can't run in a process that was forked after its first call. "
            "Use threads, which run in parallel here, or multiprocessing.get_context('spawn')."
        )
    return library


@functools.cache
def _load() -> tuple[ctypes.CDLL, int]:
    """The library, and the process that loaded it."""
    _check_processor()
    suffix = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
    library = ctypes.CDLL(str(Path(__file__).with_name(f"libspillover.{suffix}")))
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype = result
        function.argtypes = arguments
    return library, os.getpid()


def _check_processor() -> None:
    """Without this, the library would end the process."""
    about = Path("/proc/cpuinfo")
    if platform.machine() == "x86_64" and about.exists() and "avx2" not in about.read_text():
        raise RuntimeError("spillover needs a processor with AVX2.")
