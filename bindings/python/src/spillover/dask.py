"""`run` and `compare` over many files, on a Dask cluster.

Each file is a task. A task depends only on its arguments and its file, so Dask can run it again when a worker dies. The
workers need this package, and must see the files under the same paths.
"""

import contextlib
import json
import os
import uuid
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from dask import delayed
from distributed import Client, LocalCluster, get_client

from ._auctions import comparison_of, request_to_compare
from ._errors import check_batch, warn_of
from ._jobs import Input, Paths, Request, expand
from ._json import Json
from ._model import ModelLike, loaded

__all__ = ["compare", "run"]

_MERGED_AT_ONCE = 8


def run(
    paths: Paths,
    out: str | os.PathLike[str],
    *,
    client: Client | None = None,
    model: ModelLike | None = None,
    strict: bool = True,
    **options: Any,
) -> Json:
    """Runs the auctions of some files, and writes each file's outcomes to a part in the folder `out`.

    Gives the `parts` in order, and how many auctions `ran` and were `refused`. A part is there whole or not at all, and
    the file _SUCCESS once all are. `client` is by default the current one, or else one of a new local cluster.
    """
    request = Request("run", options, loaded(model))
    inputs = _split(request, paths)
    folder = Path(out).absolute()
    folder.mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise FileExistsError(f"{folder} is not empty, and its files could be taken for outcomes of this run")
    parts = [str(folder / f"part-{number:06}.jsonl") for number in range(len(inputs))]
    shared = _for_tasks(request)
    states = [delayed(_write)(shared, path, part) for path, part in zip(inputs, parts)]
    reply = _finish(request, states, client)

    for left_by_dead_worker in folder.glob(".part-*"):
        left_by_dead_worker.unlink(missing_ok=True)
    (folder / "_SUCCESS").touch()
    result = {"parts": parts, "ran": reply["ran"], "refused": reply["refused"]}
    warn_of(reply)
    check_batch(reply, reply["refusals"], result, strict)
    return result


def compare(
    paths: Paths, *, client: Client | None = None, model: ModelLike | None = None, strict: bool = True, **options: Any
) -> Json:
    """Gives what `spillover.compare` does for the same files. `client` is as for `run`."""
    request = request_to_compare(options, model)
    inputs = _split(request, paths)
    shared = _for_tasks(request)
    tallies = [delayed(_step)(shared, "tally", path) for path in inputs]
    states = [tally["state"] for tally in tallies]
    if str(options.get("bidders")).lower() != "fixed" or options.get("advertisers") is not None:
        drawn = delayed(_step)(shared, "draw", counts=[delayed(_counts)(tally) for tally in tallies])
        states += [delayed(_sample)(shared, path, drawn, number) for number, path in enumerate(inputs)]
    return comparison_of(_finish(request, states, client), strict)


def _split(request: Request, paths: Paths) -> list[str]:
    absolute = [os.path.abspath(path) for path in expand(paths)]
    reply = json.loads(request.send(Input(paths=absolute), "split"))
    warn_of(reply)
    inputs: list[str] = reply["paths"]
    return inputs


def _for_tasks(request: Request) -> Any:
    """Dask runs a task on each of its threads, so a task takes no more of its own."""
    return _shared(replace(request, options={"threads": 1, **request.options}))


def _shared(request: Request) -> Any:
    """As one node of the graph, so that the model is sent once. Dask would look inside it if it were an argument."""
    return delayed(lambda: request, name="request")(dask_key_name=f"request-{uuid.uuid4().hex}")


def _finish(request: Request, states: list[Any], client: Client | None) -> Json:
    shared = _shared(replace(request, model=None))
    while len(states) > _MERGED_AT_ONCE:
        groups = [states[start:start + _MERGED_AT_ONCE] for start in range(0, len(states), _MERGED_AT_ONCE)]
        states = [delayed(_step)(shared, "merge", states=group)["state"] for group in groups]
    with _connected(client) as connected:
        reply: Json = connected.compute(delayed(_step)(shared, "finish", states=states)).result()
    return reply


@contextlib.contextmanager
def _connected(client: Client | None) -> Iterator[Client]:
    with contextlib.suppress(ValueError):
        client = client or get_client()
    if client is not None:
        yield client
        return

    # The library releases the GIL, so threads do. Processes would need the user's script to guard its main code.
    local = LocalCluster(processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with local, Client(local) as own:
        yield own


def _step(request: Request, job: str, path: str | None = None, **more: Any) -> Json:
    reply: Json = json.loads(request.send(Input(paths=[] if path is None else [path]), job, **more))
    return reply


def _write(request: Request, path: str, part: str) -> str:
    """Each try has a hidden file of its own, which takes the part's name once it is whole."""
    unfinished = Path(part).with_name(f".part-{uuid.uuid4().hex}")
    try:
        state: str = _step(request, "write", path, out=str(unfinished))["state"]
        unfinished.replace(part)
        return state
    finally:
        unfinished.unlink(missing_ok=True)


def _counts(tally: Json) -> Json:
    return {"ran": tally["ran"], "skipped": tally["skipped"]}


def _sample(request: Request, path: str, drawn: Json, number: int) -> str:
    state: str = _step(request, "sample", path, picks=drawn["picks"][number])["state"]
    return state
